/// The C API's errors, as exceptions.
#pragma once

#include <nninf.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "json.hpp"

namespace nninf {
// So that these never clash with the module's own at link time.
inline namespace wrapper {

/// See docs/diagnostics.md.
struct Diagnostic {
  std::string code;
  std::string message;
  std::string detail{};
  std::string field{};
  std::optional<std::size_t> line{};
  std::string column{};
  std::optional<std::size_t> trial{};
};

/// A refused call. It has changed nothing.
class Error : public std::runtime_error {
 public:
  enum class Kind { invalid_input = NNINF_INVALID_INPUT, exhausted, storage, internal, stopped };

  Error(Diagnostic diagnostic, Kind kind)
      : std::runtime_error(diagnostic.message), diagnostic_(std::move(diagnostic)), kind_(kind) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
  Kind kind_;
};

}  // namespace wrapper

namespace detail {

inline Diagnostic diagnostic_in(const Json& json) {
  const auto whole = [&](const char* key) {
    return json[key].is_null ? std::nullopt : std::optional(json[key].whole());
  };
  return {json["code"].string(), json["message"].string(), json["detail"].string(), json["field"].string(),
          whole("line"),         json["column"].string(),  whole("trial")};
}

inline Error refusal(const char* code, const std::string& field, const std::string& message) {
  return {{code, message, message, field}, Error::Kind::invalid_input};
}

inline void check(nninf_error* error) {
  const std::unique_ptr<nninf_error, void (*)(nninf_error*)> owned(error, nninf_error_free);
  if (error != nullptr)
    throw Error(diagnostic_in(parsed(nninf_error_json(error))),
                static_cast<Error::Kind>(nninf_error_kind(error)));
}

/// What a function of the C API puts in its last argument.
template <class Function, class... Arguments>
std::string text_of(Function function, Arguments... arguments) {
  char* text = nullptr;
  check(function(arguments..., &text));
  return std::unique_ptr<char, void (*)(char*)>(text, nninf_free).get();
}

template <class Object, class Function, class... Arguments>
std::shared_ptr<Object> made_by(void (*free)(Object*), Function function, Arguments... arguments) {
  Object* object = nullptr;
  check(function(arguments..., &object));
  return {object, free};
}

}  // namespace detail
}  // namespace nninf
