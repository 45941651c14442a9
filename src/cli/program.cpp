module;

#include <fmt/core.h>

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
import nninf.space;
import nninf.text;
import :io;
import :last_line;
import :process;
import :program;

namespace nninf::cli {
namespace {

constexpr std::string_view trial_placeholder = "trial";

std::string argument_of(const Value& value) {
  if (const auto* label = std::get_if<std::string>(&value)) return *label;
  if (const auto* number = std::get_if<double>(&value)) return number_text(*number);
  std::string list;
  for (const double number : std::get<std::vector<double>>(value))
    list += (list.empty() ? "" : ",") + number_text(number);
  return list;
}

bool starts_with_placeholder(std::string_view text, std::string_view name) {
  return text.starts_with('{') && text.substr(1).starts_with(name) &&
         text.substr(name.size() + 1).starts_with('}');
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

void check_placeholders(const std::vector<std::string>& words, const Space& space) {
  std::string command;
  for (const std::string& word : words) command += word + ' ';
  std::vector<std::string> strangers = names_in_braces(command);
  std::erase(strangers, trial_placeholder);
  for (const Parameter& parameter : space.parameters()) std::erase(strangers, parameter.name);

  std::vector<std::string> warnings;
  for (const Parameter& parameter : space.parameters()) {
    if (command.find('{' + parameter.name + '}') != std::string::npos) continue;
    warnings.push_back(fmt::format("the command never uses {{{}}}", parameter.name));
    if (!strangers.empty())
      throw Error(fmt::format("{{{}}} is not a parameter, and {}", strangers[0], warnings[0]));
  }
  warn(warnings);
}

std::vector<std::string> filled_in(const std::vector<std::string>& words, const Trial& trial) {
  std::vector<Params::Entry> entries = trial.params.entries();
  entries.emplace_back(std::string(trial_placeholder), static_cast<double>(trial.id));
  std::vector<std::string> filled;
  for (std::string_view rest : words) {
    std::string& word = filled.emplace_back();
    while (!rest.empty()) {
      const auto is_next = [&](const Params::Entry& entry) {
        return starts_with_placeholder(rest, entry.name);
      };
      const auto entry =
          rest.starts_with('{') ? std::find_if(entries.begin(), entries.end(), is_next) : entries.end();
      word += entry == entries.end() ? std::string(1, rest.front()) : argument_of(entry->value);
      rest.remove_prefix(entry == entries.end() ? 1 : entry->name.size() + 2);
    }
  }
  return filled;
}

std::variant<Reading, std::string> result_of(const Process& process, const Space& space) {
  const std::string_view complaint = trimmed(last_lines(process.errors(), 1));
  const std::string said = complaint.empty() ? "" : ": " + in_quotes(complaint);
  if (const auto fault = process.fault()) return *fault + said;
  const std::string_view line = trimmed(last_lines(process.output(), 1));
  if (line.empty()) return "it printed nothing" + said;
  try {
    return read_last_line(line, space);
  } catch (const Error& error) {
    return error.what() + (complaint.empty() ? "" : "; on stderr it said" + said);
  }
}

std::string last_words_of(const Process& process) {
  constexpr std::size_t lines = 20;  // enough for a short traceback
  const std::string_view words =
      last_lines(trimmed(process.errors()).empty() ? process.output() : process.errors(), lines);
  return words.empty() ? "" : "\nThe program's last output was:\n" + printable(words);
}

}  // namespace nninf::cli
