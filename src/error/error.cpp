module;

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.error;

namespace nninf {
namespace {

codes::Code code_of(Error::Kind kind) {
  if (kind == Error::Kind::exhausted) return codes::exhausted;
  if (kind == Error::Kind::stopped) return codes::stopped;
  return kind == Error::Kind::storage ? codes::storage : codes::invalid_input;
}

}  // namespace

Error::Error(const std::string& message, Kind kind)
    : Error(diagnostic_of(code_of(kind), "", message), kind, {}) {}

Error::Error(Diagnostic whole, Kind kind, std::vector<Diagnostic> problems)
    : std::runtime_error(whole.message), kind_(kind) {
  problems.insert(problems.begin(), std::move(whole));
  diagnostics_ = std::make_shared<const std::vector<Diagnostic>>(std::move(problems));
}

const Diagnostic& Error::diagnostic() const noexcept { return diagnostics_->front(); }

std::vector<Diagnostic> Error::problems() const {
  return {diagnostics_->begin() + (diagnostics_->size() > 1 ? 1 : 0), diagnostics_->end()};
}

std::string path_in(std::string_view name) {
  return std::string(name.find_first_of(" \"") == std::string_view::npos ? name : "");
}

Diagnostic diagnostic_of(codes::Code code, std::string_view field, std::string message) {
  return {.code = std::string(code),
          .message = message,
          .detail = std::move(message),
          .field = std::string(field)};
}

Error refusal(codes::Code code, std::string_view field, std::string message, Error::Kind kind) {
  return refusal(diagnostic_of(code, field, std::move(message)), kind);
}

Error refusal(Diagnostic diagnostic, Error::Kind kind) { return {std::move(diagnostic), kind, {}}; }

Diagnostic within(std::string_view place, std::string_view path, Diagnostic diagnostic) {
  diagnostic.message.insert(0, place);
  if (!path.empty() && !diagnostic.field.empty() && !diagnostic.field.starts_with('['))
    diagnostic.field.insert(0, ".");
  diagnostic.field.insert(0, path);
  return diagnostic;
}

Error within(std::string_view place, std::string_view path, const Error& error) {
  std::vector<Diagnostic> problems = error.problems();
  if (problems.size() == 1) problems.clear();
  return {within(place, path, error.diagnostic()), error.kind(), std::move(problems)};
}

Error in_element(std::string_view list, std::size_t index, const Error& error) {
  const std::string path = std::string(list) + '[' + std::to_string(index) + ']';
  return within(path + ": ", path, error);
}

Diagnostic on_trial(std::size_t id, Diagnostic diagnostic) {
  diagnostic.trial = id;
  return within("trial " + std::to_string(id) + ": ", "", std::move(diagnostic));
}

Diagnostic on_line(std::size_t line, Diagnostic diagnostic) {
  diagnostic.line = line;
  return within("line " + std::to_string(line) + ": ", "", std::move(diagnostic));
}

std::vector<std::string> messages_of(const std::vector<Diagnostic>& diagnostics) {
  std::vector<std::string> messages;
  for (const Diagnostic& diagnostic : diagnostics) messages.push_back(diagnostic.message);
  return messages;
}

}  // namespace nninf
