module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :drafting;
import :header;
import :notes;
import :words;

namespace nninf {
namespace {

/// A screen this large was designed on its levels. A smaller table is a start, to be searched between them.
constexpr std::size_t least_rows_for_screen = 100;

/// The values span decades, and crowd toward the low end as evenly spread ones would not.
bool is_spread_by_ratios(const ColumnProfile& column) {
  constexpr double least_ratio = 30;
  constexpr double highest_mean = 0.37;  // as a share of the range: just above that of 1, 10, 100
  const double low = column.numbers.front();
  const double high = column.numbers.back();
  const double mean = std::accumulate(column.numbers.begin(), column.numbers.end(), 0.0) /
                      static_cast<double>(column.distinct());
  return low > 0 && high >= least_ratio * low && mean - low <= highest_mean * (high - low);
}

/// 65.3, 66.3 and 66.7 between 30 and 110 are readings, not levels.
bool is_well_spaced(const ColumnProfile& column) {
  constexpr double least_gap = 0.02;   // of the range
  constexpr double least_ratio = 1.3;  // for levels that are spread by ratios
  const double range = column.numbers.back() - column.numbers.front();
  const auto are_close = [&](double a, double b) {
    return b - a < least_gap * range && !(a >= 0 && b >= least_ratio * a);
  };
  return std::adjacent_find(column.numbers.begin(), column.numbers.end(), are_close) == column.numbers.end();
}

bool is_boolean(const ColumnProfile& column) {
  if (column.labels.size() != 2) return false;
  const std::optional<double> first = flag_of(word_of(column.labels[0]));
  const std::optional<double> second = flag_of(word_of(column.labels[1]));
  return first && second && first != second;
}

bool is_switch(const ColumnProfile& column) { return column.numbers == std::vector<double>{0, 1}; }

Parameter range_for(const ColumnProfile& column, bool may_be_whole) {
  constexpr double least_span_with_unit = 20;  // 2.5 h is as good a setting as 2 h, and 82.5 °C hardly needed
  const double low = column.numbers.front();
  const double high = column.numbers.back();
  const bool is_physical = !column.unit.empty() || names_setting(column);
  const bool is_whole =
      may_be_whole && column.is_whole() && (!is_physical || high - low >= least_span_with_unit);
  return {.name = column.name,
          .type = is_whole ? Parameter::Type::integer : Parameter::Type::real,
          .low = low,
          .high = high,
          .log = is_spread_by_ratios(column)};
}

std::vector<Parameter> parameters_for(const Profile& profile, const Roles& roles, bool with_levels) {
  std::vector<Parameter> parameters;
  for (const std::size_t k : roles.settings) {
    const ColumnProfile& column = profile.columns[k];
    const auto mixture = std::find_if(roles.mixtures.begin(), roles.mixtures.end(), [&](const Mixture& each) {
      return std::count(each.parts.begin(), each.parts.end(), k) > 0;
    });
    const bool has_levels = with_levels && column.has_levels() &&
                            (column.distinct() > 2 || column.filled() >= least_rows_for_screen);
    if (!column.is_numeric) {
      parameters.push_back(is_boolean(column) ? boolean(column.name) : choice(column.name, column.labels));
    } else if (mixture != roles.mixtures.end()) {
      const auto is_whole = [&](std::size_t part) { return profile.columns[part].is_whole(); };
      parameters.push_back(range_for(
          column, mixture->is_exact && std::all_of(mixture->parts.begin(), mixture->parts.end(), is_whole)));
      parameters.back().log = false;
    } else if ((has_levels && is_well_spaced(column)) || is_switch(column) || column.distinct() == 1) {
      parameters.push_back(ordinal(column.name, column.numbers));
    } else {
      parameters.push_back(range_for(column, true));
    }
  }
  return parameters;
}

Condition condition_for(const ColumnProfile& parent, const ColumnProfile& child) {
  std::set<std::size_t> codes;
  for (std::size_t row = 0; row < child.codes.size(); ++row) {
    if (child.codes[row] != ColumnProfile::blank && parent.codes[row] != ColumnProfile::blank)
      codes.insert(parent.codes[row]);
  }
  Condition condition{.name = parent.name};
  for (const std::size_t code : codes) {
    if (parent.is_numeric) {
      condition.values.emplace_back(parent.numbers[code]);
    } else if (is_boolean(parent)) {
      condition.values.emplace_back(flag_of(word_of(parent.labels[code])) == 1 ? "true" : "false");
    } else {
      condition.values.emplace_back(parent.labels[code]);
    }
  }
  return condition;
}

double combinations_of(const std::vector<Parameter>& parameters) {
  double count = 1;
  for (const Parameter& parameter : parameters) {
    if (parameter.type == Parameter::Type::real) return std::numeric_limits<double>::infinity();
    if (parameter.type == Parameter::Type::boolean) count *= 2;
    if (parameter.type == Parameter::Type::integer) count *= parameter.high - parameter.low + 1;
    count *= static_cast<double>(std::max<std::size_t>(parameter.values.size(), 1));
  }
  return count;
}

std::string values_text(const std::vector<Value>& values) {
  Names texts;
  for (const Value& value : values) {
    const auto* label = std::get_if<std::string>(&value);
    texts.push_back(label != nullptr ? in_quotes(*label) : number_text(std::get<double>(value)));
  }
  constexpr std::size_t longest = 160;
  const std::string list = comma_list(texts);
  return list.size() <= longest ? list : fmt::format("the {} in the table", values.size());
}

std::string description_of(const Parameter& parameter) {
  std::string text = in_quotes(parameter.name) + ": ";
  if (parameter.type == Parameter::Type::boolean) {
    text += "true or false";
  } else if (!parameter.values.empty()) {
    text += (parameter.type == Parameter::Type::choice ? "one of " : "the levels ") +
            values_text(parameter.values);
  } else {
    text += fmt::format(
        "{} from {} to {}{}", parameter.type == Parameter::Type::integer ? "whole numbers" : "any number",
        number_text(parameter.low), number_text(parameter.high), parameter.log ? ", on a log scale" : "");
  }
  for (const auto& [name, values] : parameter.when)
    text += fmt::format(", only when {} is {}", in_quotes(name), values_text(values));
  return text;
}

void note_near_labels(const ColumnProfile& column, Names& notes) {
  std::unordered_map<std::string, std::size_t> by_bare_label;
  for (std::size_t code = 0; code < column.labels.size(); ++code) {
    const auto [entry, is_new] = by_bare_label.emplace(bare_label(column.labels[code]), code);
    if (is_new) continue;
    const auto [rare, usual] = column.counts[code] <= column.counts[entry->second]
                                   ? std::pair(code, entry->second)
                                   : std::pair(entry->second, code);
    notes.push_back(fmt::format("{} in {} is taken for a label of its own; did you mean {}?",
                                in_quotes(column.labels[rare]), in_quotes(column.name),
                                in_quotes(column.labels[usual])));
  }
}

Names left_out_notes(const Profile& profile, const Roles& roles) {
  std::vector<std::pair<std::string, Names>> by_reason;
  for (const auto& [k, reason] : roles.left_out) {
    const ColumnProfile& column = profile.columns[k];
    if (column.name.empty() && column.distinct() == 0) continue;
    auto group = std::find_if(by_reason.begin(), by_reason.end(),
                              [&](const auto& each) { return each.first == reason; });
    if (group == by_reason.end()) group = by_reason.insert(group, {reason, {}});
    group->second.push_back(column.name.empty() ? fmt::format("column {}", k + 1) : in_quotes(column.name));
  }
  Names notes;
  for (const auto& [reason, names] : by_reason)
    notes.push_back(fmt::format("left out {}: {}", comma_list(names), reason));
  return notes;
}

/// Nearly all of its results lie in `range`, and none looks like the next of a series that goes higher.
bool is_percentage(const ColumnProfile& column, Range range) {
  constexpr double least_share = 0.8;
  constexpr Range too_high_but_no_slip{110, 200};
  std::size_t inside = 0;
  for (std::size_t code = 0; code < column.distinct(); ++code) {
    const double number = column.numbers[code];
    if (number > too_high_but_no_slip.low && number < too_high_but_no_slip.high) return false;
    if (number >= range.low && number <= range.high) inside += column.counts[code];
  }
  return inside > 0 && column.numbers.back() > 1 &&
         static_cast<double>(inside) >= least_share * static_cast<double>(column.filled());
}

Objective objective_for(const Profile& profile, const Roles& roles, const Places& columns,
                        Objective objective, Names& notes) {
  const ColumnProfile& column = profile.columns[columns.front()];
  if (columns.size() == 1) objective.name = column.name;
  if (const std::optional<Range> range = range_by_name(column); range && is_percentage(column, *range)) {
    objective.range = *range;
    notes.push_back(fmt::format("{}: a percentage, so results outside {} to {} are suspect",
                                in_quotes(objective.name), range->low, range->high));
  }
  objective.noisy = columns.size() > 1 || replicates_differ(profile, roles.settings, column);
  if (objective.noisy) notes.push_back(in_quotes(objective.name) + ": noisy, since it has replicates");
  return objective;
}

Names outcome_names(const DraftOptions& options) {
  Names names = options.maximize;
  names.insert(names.end(), options.minimize.begin(), options.minimize.end());
  if (names.empty())
    throw Error("no outcome is named, but a draft needs a column to maximize or to minimize");
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (trimmed(name).empty()) throw Error("an outcome's name is empty, but must be that of a column");
    if (!seen.insert(name).second) throw Error(fmt::format("the outcome {} is named twice", in_quotes(name)));
  }
  return names;
}

}  // namespace

Draft draft_table(std::string_view bytes, const DraftOptions& options, Followers& followers) {
  const Names outcomes = outcome_names(options);
  const Header header = find_header(bytes, {}, outcomes, outcomes.size() == 1);
  if (header.record.cells.empty()) throw Error("the table is empty, so no space can be drafted from it");
  const Profile profile = profile_of(header);
  if (profile.has_result.size() < 2)
    throw Error(
        "the table has fewer than two experiments, so it shows no ranges; add rows, or write a space file");
  const Roles roles = roles_of(profile, header, options);
  const Names left_out = left_out_notes(profile, roles);
  if (roles.settings.empty()) {
    std::string text = "no column looks like a setting; name those to include";
    for (const std::string& note : left_out) text += "\n  " + note;
    throw Error(text);
  }

  const std::size_t rows = profile.has_result.size();
  const auto results =
      static_cast<std::size_t>(std::count(profile.has_result.begin(), profile.has_result.end(), true));
  const double tried = lists_candidates(results, rows - results)
                           ? 0
                           : static_cast<double>(different_rows(profile, roles.settings).size());
  std::vector<Parameter> parameters = parameters_for(profile, roles, true);
  if (rows < least_rows_for_screen && 2 * tried > combinations_of(parameters))
    parameters = parameters_for(profile, roles, false);

  Names notes;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const ColumnProfile& column = profile.columns[roles.settings[i]];
    if (roles.parents.contains(column.position))
      parameters[i].when = {condition_for(profile.columns[roles.parents.at(column.position)], column)};
    notes.push_back(description_of(parameters[i]));
  }
  for (const std::size_t k : roles.settings) note_near_labels(profile.columns[k], notes);
  std::vector<Constraint> constraints;
  for (const Mixture& mixture : roles.mixtures) {
    Names names;
    constraints.push_back({.relation = Constraint::Relation::equal, .value = mixture.total});
    for (const std::size_t k : mixture.parts) {
      names.push_back(profile.columns[k].name);
      constraints.back().terms.emplace_back(names.back(), 1);
    }
    notes.push_back(
        fmt::format("{}: a mixture that sums to {}", quoted_list(names), number_text(mixture.total)));
  }
  std::vector<Objective> objectives;
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    const Objective named{.name = outcomes[k],
                          .goal = k < options.maximize.size() ? Goal::maximize : Goal::minimize};
    objectives.push_back(objective_for(profile, roles, header.results[k], named, notes));
  }
  if (!options.will_widen && tried >= combinations_of(parameters)) {
    for (Objective& objective : objectives) objective.noisy = true;
    notes.emplace_back(
        "every combination is in the table, so results count as noisy, and suggestions are repeats");
  }
  notes.insert(notes.end(), left_out.begin(), left_out.end());
  followers = roles.followers;
  return {Space(std::move(parameters), std::move(constraints), std::move(objectives), {}), std::move(notes)};
}

Space widened_to(const Space& space, const std::vector<TableRow>& rows) {
  std::vector<Parameter> parameters = space.parameters();
  for (Parameter& parameter : parameters) {
    std::set<Value> listed(parameter.values.begin(), parameter.values.end());
    for (const TableRow& row : rows) {
      if (parameter.type == Parameter::Type::boolean || !row.params.contains(parameter.name)) continue;
      const Value& value = row.params.at(parameter.name);
      if (!parameter.values.empty()) {
        if (parameter.descriptors.empty() && listed.insert(value).second) parameter.values.push_back(value);
        continue;
      }
      const double number = std::get<double>(value);
      parameter.low = std::min(parameter.low, number);
      parameter.high = std::max(parameter.high, number);
      parameter.log = parameter.log && number > 0;
      if (number != std::trunc(number)) parameter.type = Parameter::Type::real;
    }
  }
  return {std::move(parameters), space.constraints(), space.objectives(), space.outcome_constraints()};
}

Draft draft_space(std::string_view bytes, const DraftOptions& options) {
  Followers ignored;
  Draft draft = draft_table(bytes, options, ignored);
  read_table(bytes, draft.space);  // for its refusals
  return draft;
}

}  // namespace nninf
