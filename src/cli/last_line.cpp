module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../json/json.hpp"

module nninf.cli;

import nninf.error;
import nninf.space;
import nninf.text;
import :io;
import :last_line;

namespace nninf::cli {
namespace {

constexpr std::string_view error_suffix = "_stderr";
constexpr std::string_view separators = " \t,;";

struct Field {
  std::string name;
  std::string value;
};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// As C spells it, or Fortran: 1.2D-03, and 0.12-100, where a third digit takes the letter's place.
std::optional<double> number_in(std::string_view text) {
  if (const auto number = parse_number(text)) return number;
  std::string respelt(text);
  if (const std::size_t letter = text.find_first_of("dD"); letter != std::string_view::npos) {
    respelt[letter] = 'e';
    return parse_number(respelt);
  }
  const std::size_t sign = text.find_last_of("+-");
  const std::size_t point = text.find('.');
  const bool letter_dropped = point <= text.find_first_not_of("+-") + 1 && sign != std::string_view::npos &&
                              point < sign && sign + 4 == text.size() && text[sign + 1] != '0';
  return letter_dropped ? parse_number(respelt.insert(sign, "e")) : std::nullopt;
}

/// The length of the quoted text with which `text` begins.
std::size_t quoted_length(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != text.front()) end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

/// Quotes the numbers that JSON lacks, such as Python's NaN and -Infinity.
std::string as_strict_json(std::string_view rest) {
  std::string strict;
  while (!rest.empty()) {
    const std::size_t length = rest.front() == '"' ? quoted_length(rest) : rest.find_first_of("\"{}[]:, \t");
    const std::string_view word = rest.substr(0, std::max<std::size_t>(length, 1));
    const bool foreign =
        word.find_first_not_of("0123456789+-.eE") != std::string_view::npos && number_in(word);
    strict += foreign ? fmt::format("\"{}\"", word) : std::string(word);
    rest.remove_prefix(word.size());
  }
  return strict;
}

std::vector<Field> json_fields(std::string_view line) {
  if (trimmed(line.substr(1)).starts_with('\''))
    throw Error("JSON has its names in double quotes; in Python, print json.dumps(…)");
  const json::Json object = json::parse(as_strict_json(line), "it");
  std::vector<Field> fields;
  for (auto member = object.begin(); member != object.end(); ++member)
    fields.push_back({member.key(), member->is_string() ? json::text(*member, "") : json::dump(*member)});
  return fields;
}

/// Reads `name=value` pairs. A name is all that stands before its `=`, so "val loss" is never "loss".
class PairReader {
 public:
  PairReader(std::string_view line, const Space& space) : rest_(line) {
    for (const std::string& name : space.measured())
      known_.insert(known_.end(), {name, name + std::string(error_suffix)});
  }

  std::vector<Field> fields() {
    std::vector<Field> found;
    for (skip(separators); !rest_.empty(); skip(separators)) found.push_back(take_pair());
    return found;
  }

 private:
  void skip(std::string_view letters) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
  }

  /// Of the longest known name with which `text` begins before an `=`, or 0. It may hold any letter.
  [[nodiscard]] std::size_t known_length(std::string_view text) const {
    std::size_t length = 0;
    for (const std::string& name : known_) {
      if (text.starts_with(name) && trimmed(text.substr(name.size())).starts_with('='))
        length = std::max(length, name.size());
    }
    return length;
  }

  /// Text with no `=` is a name with no value, unless it may be the rest of a number, as in "1 500".
  Field take_pair() {
    const std::size_t end = std::min(rest_.find_first_of("=,;", known_length(rest_)), rest_.size());
    const std::string name(trimmed(rest_.substr(0, end)));
    rest_.remove_prefix(end);
    if (rest_.starts_with('=')) {
      rest_.remove_prefix(1);
      return {name, take_value()};
    }
    if (name.find_first_of("0123456789") == 0 || std::ranges::count(known_, name) > 0)
      throw Error(fmt::format("{} is not a name=value pair", in_quotes(name)));
    return {name, ""};
  }

  /// The comma of "1,5" stays in the value, which must not be read as 1.
  [[nodiscard]] bool ends_value(std::size_t at) const {
    const std::string_view after = rest_.substr(at + 1);
    if (rest_[at] == ',' && !after.empty() && is_digit(after.front())) return known_length(after) > 0;
    return separators.find(rest_[at]) != std::string_view::npos;
  }

  std::string take_value() {
    skip(" \t");
    if (known_length(rest_) > 0) return "";
    std::size_t end = rest_.starts_with('"') || rest_.starts_with('\'') ? quoted_length(rest_) : 0;
    for (int depth = 0; end < rest_.size() && (depth > 0 || !ends_value(end)); ++end) {
      if (std::string_view("([{").find(rest_[end]) != std::string_view::npos) ++depth;
      if (std::string_view(")]}").find(rest_[end]) != std::string_view::npos) --depth;
    }
    return std::string(std::exchange(rest_, rest_.substr(end)).substr(0, end));
  }

  std::string_view rest_;
  std::vector<std::string> known_;
};

std::vector<Field> fields_in(std::string_view line, const Space& space) {
  if (number_in(line)) {
    if (const auto bare = bare_outcome(space)) return {{space.outcomes()[*bare], std::string(line)}};
    throw Error("a bare number cannot stand for several objectives; give JSON or name=value pairs for " +
                listed_outcomes(space));
  }
  if (line.starts_with('{')) return json_fields(line);
  if (line.find('=') != std::string_view::npos) return PairReader(line, space).fields();
  throw Error(space.measured().size() == 1
                  ? "it must be a finite number, JSON or name=value pairs"
                  : "it must be JSON or name=value pairs for " + listed_outcomes(space));
}

/// Removes the field from `fields`, and returns its value.
std::optional<std::string> take_field(std::vector<Field>& fields, const std::string& name) {
  std::optional<std::string> value;
  for (const Field& field : fields) {
    if (field.name != name) continue;
    if (value) {
      throw Error(fmt::format("{} is given as both {} and {}, but may be given only once", in_quotes(name),
                              in_quotes(*value), in_quotes(field.value)));
    }
    value = field.value;
  }
  std::erase_if(fields, [&](const Field& field) { return field.name == name; });
  return value;
}

bool is_null(std::string_view text) {
  return text.empty() || text == "null" || text == "None" || text == "NA";
}

void take_values(std::vector<Field>& fields, const Space& space, Reading& reading) {
  std::vector<OutcomeValues::Entry> values;
  for (const std::string& name : space.measured()) {
    const std::optional<std::string> text = take_field(fields, name);
    if (!text) continue;
    if (const std::optional<double> number = number_in(*text)) {
      values.emplace_back(name, *number);
    } else if (is_null(*text)) {
      reading.unmeasured.push_back(name);
    } else {
      throw Error(fmt::format("{} is {}, but must be a number or null", in_quotes(name), in_quotes(*text)));
    }
  }
  reading.values = OutcomeValues(std::move(values));
}

/// A bad one, such as the NaN that one sample gives, must not cost the result.
void take_standard_errors(std::vector<Field>& fields, const Space& space, Reading& reading) {
  std::vector<OutcomeValues::Entry> errors;
  for (const std::string& outcome : space.measured()) {
    const std::string name = outcome + std::string(error_suffix);
    const std::optional<std::string> text = take_field(fields, name);
    if (!text || is_null(*text) || !std::isfinite(reading.values.find(outcome).value_or(NAN))) continue;
    if (const double error = number_in(*text).value_or(NAN); std::isfinite(error) && error >= 0) {
      errors.emplace_back(outcome, error);
    } else {
      reading.warnings.push_back(
          fmt::format("{} is {}, but must be finite and at least 0; the result is kept without it",
                      in_quotes(name), in_quotes(*text)));
    }
  }
  reading.standard_errors = OutcomeValues(std::move(errors));
}

Reading reading_of(std::string_view line, const Space& space) {
  std::vector<Field> fields = fields_in(line, space);
  Reading reading{.line = std::string(line)};
  take_values(fields, space, reading);
  take_standard_errors(fields, space, reading);
  for (Field& field : fields) reading.other_names.push_back(std::move(field.name));
  for (const auto& [name, value] : reading.values.entries()) {
    if (std::isfinite(value)) return reading;
  }
  throw Error(fmt::format("it must give a finite number for {}{}",
                          space.measured().size() > 1 ? "one of " : "", listed_outcomes(space)));
}

}  // namespace

Reading read_last_line(std::string_view line, const Space& space) {
  try {
    return reading_of(line, space);
  } catch (const Error& error) {
    constexpr std::size_t longest = 600;  // so that a failure's cause has room for the rule too
    throw Error(fmt::format("its last line is \"{}\": {}", printable(excerpt(line, longest)), error.what()));
  }
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 10;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i)
    list += (i > 0 ? ", " : "") + in_quotes(names[i]);
  return names.size() > most ? fmt::format("{} and {} more", list, names.size() - most) : list;
}

}  // namespace nninf::cli
