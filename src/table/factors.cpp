/// A sheet with a row for each factor, in the place of a space file.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :header;
import :matching;
import :notes;
import :numbers;
import :parameters;
import :records;
import :words;

namespace nninf {
namespace {

enum class Field : char { name, low, high, values, step, unit, scale, guess, tolerance, role, goal, formula };

/// Each field's headings, its own name first.
constexpr std::array<std::string_view, 12> headings{"name|factor|parameter|setting|variable",
                                                    "low|min|minimum|lower|from",
                                                    "high|max|maximum|upper|to",
                                                    "values|list|levels|options|choices",
                                                    "step|increment",
                                                    "unit|units",
                                                    "scale",
                                                    "guess",
                                                    "tolerance",
                                                    "role",
                                                    "goal",
                                                    "formula|rule"};

Names split_at(std::string_view text, std::string_view separator) {
  Names parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    if (const std::string_view part = trimmed(text.substr(start, end - start)); !part.empty())
      parts.emplace_back(part);
    start = end + separator.size();
  }
  return parts;
}

/// Whether a comma between the two is part of a chemical's name, as in "1,4-dioxane" and "N,N-dimethylurea".
bool joins_locants(std::string_view before, std::string_view after) {
  const auto is_locant = [](std::string_view word) {
    return word.size() == 1 || (!word.empty() && word.find_first_not_of("0123456789") == word.npos);
  };
  const std::string_view locants = after.substr(0, after.find('-'));
  return is_locant(before.substr(before.find_last_of("-( ") + 1)) && locants.size() < after.size() &&
         is_locant(locants.substr(0, locants.find(',')));
}

/// A bare comma comes last, since "1,4-dioxane" and "0,5" have one too.
Names items_in(std::string_view list) {
  for (const std::string_view separator : {";", "|", "\n", ", "}) {
    if (list.find(separator) != std::string_view::npos) return split_at(list, separator);
  }
  Names items = split_at(list, ",");
  for (std::size_t k = items.size(); k-- > 1;) {
    if (joins_locants(items[k - 1], items[k])) items[k - 1] += "," + std::exchange(items[k], "");
  }
  std::erase(items, "");
  return items;
}

struct FactorHeader {
  Header header;
  std::map<Field, std::size_t> columns{};
};

std::optional<FactorHeader> factor_header(std::string_view bytes) {
  constexpr std::size_t largest = std::size_t{4}
                                  << 20;  // beyond it, looking would only delay a table of results
  for (const std::string& name : bytes.size() <= largest ? split_at(headings.front(), "|") : Names()) {
    std::optional<FactorHeader> found;
    try {
      found = FactorHeader{find_header(bytes, {name}, {}, false)};
    } catch (const Error&) {
      continue;  // it has no such column
    }
    for (std::size_t column = 0; column < found->header.record.cells.size(); ++column) {
      for (std::size_t k = 0; k < headings.size(); ++k) {
        if (is_among(word_of(found->header.name(column)), headings[k]))
          found->columns.try_emplace(static_cast<Field>(k), column);
      }
    }
    const auto has = [&](Field field) { return found->columns.contains(field); };
    if (has(Field::name) && ((has(Field::low) && has(Field::high)) || has(Field::values))) return found;
  }
  return std::nullopt;
}

/// One row of the sheet, and what it adds to a space.
class FactorRow {
 public:
  FactorRow(const FactorHeader& sheet, const Record& record) : sheet_(sheet), record_(record) {}

  [[nodiscard]] std::string text(Field field) const {
    return sheet_.columns.contains(field)
               ? std::string(unguarded(trimmed(record_.cell(sheet_.columns.at(field)))))
               : "";
  }
  [[nodiscard]] bool has(Field field) const { return !text(field).empty(); }

  [[nodiscard]] Parameter parameter() const {
    // A list may also stand where the low end would.
    const bool is_listed =
        has(Field::values) || (!has(Field::high) && !has(Field::step) &&
                               items_in(text(Field::low)).size() > 1 && !number_in(text(Field::low)));
    if (has(Field::values) && (has(Field::low) || has(Field::high)))
      refuse(Field::values, "blank, since the row has a range");
    if (is_listed && has(Field::step)) refuse(Field::step, "blank, since the row has a list");
    Parameter found =
        is_listed ? listed(items_in(text(has(Field::values) ? Field::values : Field::low))) : ranged();
    found.unit = text(Field::unit);
    if (has(Field::tolerance)) found.tolerance = number(Field::tolerance);
    if (has(Field::guess))
      found.guess = found.type == Parameter::Type::choice ? Value(text(Field::guess)) : number(Field::guess);
    const std::string role = word_of(text(Field::role));
    if (!role.empty() && !is_among(role, "setting|batch|shared|block"))
      refuse(Field::role, "setting, batch or block");
    if (is_among(role, "batch|shared")) found.role = Parameter::Role::batch;
    if (role == "block") found.role = Parameter::Role::block;
    return found;
  }

  /// Its low and high are its limits.
  void add_outcome(std::vector<Objective>& objectives, std::vector<OutcomeConstraint>& limits) const {
    const std::string goal = word_of(text(Field::goal));
    const bool noisy = !has(Field::formula);
    Objective objective{.name = text(Field::name),
                        .noisy = noisy,
                        .target = number_in(goal),
                        .formula = text(Field::formula)};
    if (is_among(goal, "maximize|maximise|max")) objective.goal = Goal::maximize;
    if (objective.target) objective.goal = Goal::target;
    if (objective.goal != Goal::minimize || is_among(goal, "minimize|minimise|min")) {
      objectives.push_back(objective);
    } else if (goal != "limit" || (!has(Field::low) && !has(Field::high))) {
      refuse(Field::goal, "maximize, minimize, a number to aim at, or limit with a low or a high");
    }
    for (const auto& [end, relation] : {std::pair(Field::low, Constraint::Relation::at_least),
                                        {Field::high, Constraint::Relation::at_most}}) {
      if (has(end)) limits.push_back({objective.name, relation, number(end), noisy, {}, objective.formula});
    }
  }

 private:
  [[noreturn]] void refuse(Field field, std::string_view rule) const {
    const std::string name = split_at(headings.at(static_cast<std::size_t>(field)), "|").front();
    throw refusal(on_column(codes::invalid_cell, name,
                            fmt::format("{} is {}, but must be {}", name, in_quotes(text(field)), rule)));
  }

  /// Nothing for "1,250" either, which may be a thousand times as much.
  static std::optional<double> number_in(std::string_view cell) {
    const Readings readings = readings_of(cell);
    if (readings.ambiguous())
      return cell.find(',') == std::string_view::npos ? readings.with_point : std::nullopt;
    return readings.with_point ? readings.with_point : readings.with_comma;
  }

  [[nodiscard]] double number(Field field) const {
    if (const std::optional<double> found = number_in(text(field))) return *found;
    refuse(field, "a plain number, such as 1250 or 1.25");
  }

  [[nodiscard]] Parameter ranged() const {
    const std::string scale = word_of(text(Field::scale));
    if (!scale.empty() && !is_among(scale, "linear|log")) refuse(Field::scale, "linear or log");
    Parameter found = real(text(Field::name), number(Field::low), number(Field::high),
                           {.log = scale == "log", .step = has(Field::step) ? number(Field::step) : 0});
    const auto is_whole = [](double value) { return value == std::trunc(value); };
    if (found.step > 0 && is_whole(found.step) && is_whole(found.low) && is_whole(found.high))
      found.type = Parameter::Type::integer;
    return found;
  }

  [[nodiscard]] Parameter listed(const Names& items) const {
    std::vector<double> numbers;
    for (const std::string& item : items) {
      if (const std::optional<double> found = number_in(item)) numbers.push_back(*found);
    }
    return numbers.size() == items.size() ? ordinal(text(Field::name), numbers)
                                          : choice(text(Field::name), items);
  }

  const FactorHeader& sheet_;
  const Record& record_;
};

}  // namespace

bool is_factor_sheet(std::string_view bytes, const DraftOptions& options) {
  const std::optional<FactorHeader> sheet = factor_header(bytes);
  const auto is_column = [&](const std::string& outcome) {
    return Matcher({outcome}, 0, 1).match(sheet->header.record.cells).front().found();
  };
  return sheet && std::none_of(options.maximize.begin(), options.maximize.end(), is_column) &&
         std::none_of(options.minimize.begin(), options.minimize.end(), is_column);
}

Draft read_factors(std::string_view bytes, const DraftOptions& options) {
  const std::optional<FactorHeader> sheet = factor_header(bytes);
  if (!sheet)
    throw refusal(codes::missing_column, "",
                  "a sheet of factors needs the columns name, and low and high or values");
  std::vector<Parameter> parameters;
  std::vector<Constraint> constraints;
  std::vector<std::size_t> lines_of_constraints;
  std::vector<Objective> objectives;
  std::vector<OutcomeConstraint> limits;
  for (const std::string& name : options.maximize) objectives.push_back({name, Goal::maximize, true});
  for (const std::string& name : options.minimize) objectives.push_back({name, Goal::minimize, true});
  const auto on_its_line = [](std::size_t line, const auto& work) {
    try {
      work();
    } catch (const Error& error) {
      throw refusal(on_line(line, error.diagnostic()));
    }
  };
  const Objective stand_in{.name = "\x01"};  // which no factor is named
  RecordReader reader = sheet->header.body;
  for (Record record; reader.next(record);) {
    const FactorRow row(*sheet, record);
    if (std::all_of(record.cells.begin(), record.cells.end(),
                    [](const std::string& cell) { return trimmed(cell).empty(); }) ||
        row.text(Field::name).starts_with('#'))
      continue;
    on_its_line(record.line, [&] {
      const auto is_filled = [](const std::string& cell) { return !trimmed(cell).empty(); };
      const std::size_t width = std::min(sheet->header.record.cells.size(), record.cells.size());
      if (std::any_of(record.cells.begin() + static_cast<std::ptrdiff_t>(width), record.cells.end(),
                      is_filled))
        throw refusal(
            codes::malformed, "",
            "it has more cells than the header; put a list in quotes, or semicolons between its values");
      if (row.has(Field::goal)) return row.add_outcome(objectives, limits);
      if (row.has(Field::formula)) {
        lines_of_constraints.push_back(record.line);
        return constraints.push_back(constraint_of(row.text(Field::formula)));
      }
      Parameter alone = parameters.emplace_back(row.parameter());
      alone.role = Parameter::Role::setting;
      static_cast<void>(Space({alone}, {}, stand_in));
    });
  }
  for (std::size_t k = 0; k < constraints.size(); ++k)
    on_its_line(lines_of_constraints[k],
                [&] { static_cast<void>(Space(parameters, {constraints[k]}, stand_in)); });
  if (objectives.empty())
    throw refusal(codes::missing, "maximize",
                  "no outcome is named, but a sheet of factors needs one to maximize or to minimize, or a "
                  "row with a goal");
  Names notes;
  for (const Parameter& parameter : parameters) notes.push_back(description_of(parameter));
  for (const Constraint& constraint : constraints) notes.push_back("the rule " + constraint.formula);
  notes.emplace_back("results count as noisy, so a run may be repeated");
  return {Space(std::move(parameters), std::move(constraints), std::move(objectives), std::move(limits)),
          std::move(notes)};
}

}  // namespace nninf
