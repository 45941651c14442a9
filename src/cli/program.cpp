module;

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.platform;
import nninf.report;
import nninf.space;
import nninf.text;
import :io;
import :last_line;
import :process;
import :program;

namespace nninf::cli {
namespace {

constexpr std::string_view trial_placeholder = "trial";

bool starts_with_placeholder(std::string_view text, std::string_view name) {
  return text.starts_with('{') && text.substr(1).starts_with(name) &&
         text.substr(name.size() + 1).starts_with('}');
}

/// The name in a word such as `--minutes={name}` or `MINUTES={name}`, or nothing.
std::string_view name_assigned_by(std::string_view word) {
  const std::size_t at = word.find("={");
  if (at == std::string_view::npos || at != word.find_first_of("= \t\n;{") || !word.ends_with('}')) return {};
  return word.substr(at + 2, word.size() - at - 3);
}

/// What stands in the braces of each `{word}`, but not of a shell's `${word}`.
std::vector<std::string> names_in_braces(std::string_view word) {
  const auto is_name_letter = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte == '_' || byte >= 0x80;
  };
  std::vector<std::string> names;
  for (std::size_t at = word.find('{'); at != std::string_view::npos; at = word.find('{', at + 1)) {
    const auto begin = word.begin() + at + 1;
    const auto end = std::find_if_not(begin, word.end(), is_name_letter);
    if (end != begin && end != word.end() && *end == '}' && !word.substr(0, at).ends_with('$'))
      names.emplace_back(begin, end);
  }
  return names;
}

/// The last `count` lines, without the blank ones at the end.
std::string_view last_lines(std::string_view text, std::size_t count) {
  text = trimmed(text);
  std::size_t start = text.size();
  for (; count > 0; --count) {
    start = text.substr(0, start).find_last_of("\r\n");
    if (start == std::string_view::npos) return text;
  }
  return text.substr(start + 1);
}

}  // namespace

void check_placeholders(const std::vector<std::string>& words, const Space& space, const Params& fixed) {
  std::string command;
  for (const std::string& word : words) command += word + ' ';
  std::vector<std::string> strangers = names_in_braces(command);
  std::erase(strangers, trial_placeholder);
  for (const Parameter& parameter : space.parameters()) std::erase(strangers, parameter.name);

  std::vector<std::string> warnings;
  for (const Parameter& parameter : space.parameters()) {
    if (command.find('{' + parameter.name + '}') != std::string::npos) continue;
    if (parameter.role == Parameter::Role::block) continue;
    const std::string unused = fmt::format("the command never uses {{{}}}", parameter.name);
    if (!strangers.empty())
      throw Error(fmt::format("{{{}}} is not a parameter, and {}", strangers[0], unused));
    if (!fixed.contains(parameter.name)) warnings.push_back(unused);
  }
  warn(warnings);
}

std::vector<std::string> filled_in(const std::vector<std::string>& words, const Space& space,
                                   const Params& params, TrialId id) {
  std::vector<std::pair<std::string_view, std::string>> texts;
  std::vector<std::string_view> inactive;
  for (const Parameter& parameter : space.parameters()) {
    const bool active = params.contains(parameter.name);
    texts.emplace_back(parameter.name,
                       active ? exact_text(spelled(params.at(parameter.name), parameter)) : "");
    if (!active) inactive.emplace_back(parameter.name);
  }
  texts.emplace_back(trial_placeholder, std::to_string(id));
  std::vector<std::string> filled;
  for (std::string_view rest : words) {
    if (!filled.empty() && std::ranges::count(inactive, name_assigned_by(rest)) > 0) continue;
    std::string& word = filled.emplace_back();
    while (!rest.empty()) {
      const auto is_next = [&](const auto& text) { return starts_with_placeholder(rest, text.first); };
      const auto text = rest.starts_with('{') ? std::ranges::find_if(texts, is_next) : texts.end();
      word += text == texts.end() ? std::string(1, rest.front()) : text->second;
      rest.remove_prefix(text == texts.end() ? 1 : text->first.size() + 2);
    }
  }
  return filled;
}

std::variant<Reading, std::string> result_of(const Process& process, const Space& space) {
  const std::string_view complaint = trimmed(last_lines(process.program().errors(), 1));
  const std::string said = complaint.empty() ? "" : ": " + in_quotes(complaint);
  if (const auto& fault = process.fault()) return *fault + said;
  const std::string_view line = trimmed(last_lines(process.program().output(), 1));
  if (line.empty()) return "it printed nothing" + said;
  try {
    return read_last_line(line, space);
  } catch (const Error& error) {
    return error.what() + (complaint.empty() ? "" : "; on stderr it said" + said);
  }
}

std::string last_words_of(const Process& process) {
  constexpr std::size_t lines = 20;  // enough for a short traceback
  const std::string_view words = last_lines(
      trimmed(process.program().errors()).empty() ? process.program().output() : process.program().errors(),
      lines);
  return words.empty() ? "" : "\nThe program's last output was:\n" + printable(words);
}

}  // namespace nninf::cli
