module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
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
import :dates;
import :header;
import :mixtures;
import :names;
import :notes;
import :parameters;
import :profile;
import :roles;
import :words;

namespace nninf {
namespace {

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

/// Numbers may stand for a time, along which results drift.
Parameter block_for(const ColumnProfile& column) {
  constexpr std::size_t most_listed = 1000;  // a block takes any other too
  if (column.is_numeric && column.distinct() > 1) {
    Parameter numbers = real(column.name, column.numbers.front(), column.numbers.back());
    if (column.is_whole() && column.range() < 1e9 && std::abs(numbers.low) < 1e14)
      numbers.type = Parameter::Type::integer;
    return as_block(numbers);
  }
  Parameter labels = as_block(choice(column.name, {}));
  for (std::size_t code = 0; code < std::min(column.distinct(), most_listed); ++code)
    labels.values.push_back(column.value(code));
  return labels;
}

void doubt_labels(const ColumnProfile& column, std::vector<Diagnostic>& doubts) {
  std::unordered_map<std::string, std::size_t> by_bare_label;
  for (std::size_t code = 0; code < column.labels.size(); ++code) {
    const auto [entry, is_new] = by_bare_label.emplace(bare_label(column.labels[code]), code);
    if (is_new || entry->first.empty()) continue;
    const auto [rare, usual] = column.counts[code] <= column.counts[entry->second]
                                   ? std::pair(code, entry->second)
                                   : std::pair(entry->second, code);
    entry->second = usual;
    if (folded(column.labels[rare]) == folded(column.labels[usual]) && column.labels[rare].size() <= 2)
      continue;  // Co and CO
    doubts.push_back(on_column(codes::near_label, column.name,
                               fmt::format("{} in {} is taken for a label of its own; did you mean {}?",
                                           in_quotes(column.labels[rare]), in_quotes(column.name),
                                           in_quotes(column.labels[usual]))));
  }
  const auto mangled = std::find_if(column.labels.begin(), column.labels.end(), [](const std::string& label) {
    return looks_like_time(label) || looks_like_date(label);
  });
  if (mangled == column.labels.end()) return;
  doubts.push_back(
      on_column(codes::near_label, column.name,
                fmt::format("{} in {} is taken for a label, but a spreadsheet may have turned one such as "
                            "3:1 or 1/2 into {}; if so, format the column as text, and type it again",
                            in_quotes(*mangled), in_quotes(column.name), time_or_date(*mangled))));
}

Names left_out_notes(const Profile& profile, const Roles& roles) {
  std::vector<std::pair<std::string, Names>> by_reason;
  std::map<std::string, std::size_t> positions;
  for (const auto& [k, reason] : roles.left_out) {
    const ColumnProfile& column = profile.columns[k];
    if (column.name.empty() && column.distinct() == 0) continue;
    const auto [group, is_new] = positions.try_emplace(reason, by_reason.size());
    if (is_new) by_reason.emplace_back(reason, Names());
    by_reason[group->second].second.push_back(column.name.empty() ? fmt::format("column {}", k + 1)
                                                                  : in_quotes(column.name));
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

/// Whether two rows that agree in the settings have different results.
bool replicates_differ(const Profile& profile, const Places& settings, const ColumnProfile& outcome) {
  std::map<std::vector<std::size_t>, std::size_t> results;
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    const std::size_t result = outcome.codes[row];
    if (outcome.has(row) && results.emplace(profile.codes_in(settings, row), result).first->second != result)
      return true;
  }
  return false;
}

Constraint constraint_for(const Profile& profile, const Mixture& mixture, Names& notes,
                          std::vector<Diagnostic>& doubts) {
  Constraint constraint{.relation = Constraint::Relation::equal, .value = mixture.total};
  Names names;
  for (const std::size_t k : mixture.parts) {
    names.push_back(profile[k].name);
    constraint.terms.emplace_back(names.back(), 1);
  }
  notes.push_back(
      fmt::format("{}: a mixture that sums to {}", quoted_list(names), number_text(mixture.total)));
  if (mixture.is_doubtful) {
    doubts.push_back(
        on_column(codes::doubtful_mixture, names.front(),
                  fmt::format("{} are taken for a mixture, though so few rows could sum to {} by chance; if "
                              "they are none, take the constraint out of the drafted space",
                              quoted_list(names), number_text(mixture.total))));
  }
  return constraint;
}

/// A column that is named as a setting is no replicate of an outcome, nor its standard error.
Header header_for(std::string_view bytes, const Names& outcomes, const DraftOptions& options) {
  Header header = find_header(bytes, {}, outcomes, outcomes.size() == 1);
  if (header.record.cells.empty())
    throw refusal(codes::empty_table, "", "the table is empty, so no space can be drafted from it");
  for (const std::size_t k : named_settings(header, options)) {
    std::erase_if(header.standard_errors, [&](const auto& entry) { return entry.second == k; });
    for (Places& replicates : header.results) {
      if (replicates.size() > 1) std::erase(replicates, k);
    }
  }
  return header;
}

Objective objective_for(const Profile& profile, const Roles& roles, const Places& columns,
                        Objective objective, Names& notes) {
  const ColumnProfile& column = profile.columns[columns.front()];
  if (columns.size() == 1) objective.name = column.name;
  if (const std::optional<Range> range = range_by_name(column.hints, column.unit);
      range && is_percentage(column, *range)) {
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
    throw refusal(codes::missing, "maximize",
                  "no outcome is named, but a draft needs a column to maximize or to minimize");
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (trimmed(name).empty())
      throw refusal(codes::invalid_value, "", "an outcome's name is empty, but must be that of a column");
    if (!seen.insert(name).second)
      throw refusal(on_column(codes::repeated_name, name,
                              fmt::format("the outcome {} is named twice", in_quotes(name))));
  }
  return names;
}

}  // namespace

std::string description_of(const Parameter& parameter) {
  std::string text = in_quotes(parameter.name) + ": ";
  if (parameter.role == Parameter::Role::block) {
    text += "a block, which may shift the results, and is never chosen";
  } else if (parameter.type == Parameter::Type::boolean) {
    text += "true or false";
  } else if (!parameter.values.empty()) {
    text += (parameter.type == Parameter::Type::choice ? "one of " : "the levels ") +
            values_text(parameter.values);
  } else {
    text += fmt::format(
        "{} from {} to {}{}", parameter.type == Parameter::Type::integer ? "whole numbers" : "any number",
        number_text(parameter.low), number_text(parameter.high), parameter.log ? ", on a log scale" : "");
  }
  if (parameter.step > (parameter.type == Parameter::Type::integer ? 1 : 0))
    text += ", in steps of " + number_text(parameter.step);
  if (!parameter.unit.empty()) text += fmt::format(" ({})", parameter.unit);
  if (parameter.role == Parameter::Role::batch) text += ", the same for a whole batch";
  for (const auto& [name, values] : parameter.when)
    text += fmt::format(", only when {} is {}", in_quotes(name), values_text(values));
  return text;
}

TableDraft draft_table(std::string_view bytes, const DraftOptions& options) {
  const Names outcomes = outcome_names(options);
  const Header header = header_for(bytes, outcomes, options);
  const Profile profile = profile_of(header);
  if (profile.rows() < 2)
    throw refusal(
        codes::no_setting, "",
        "the table has fewer than two experiments, so it shows no ranges; add rows, or write a space file");
  Roles roles = roles_of(profile, header, options);
  const Names left_out = left_out_notes(profile, roles);
  if (roles.settings.empty()) {
    std::string text = "no column looks like a setting; name those to include";
    for (const std::string& note : left_out) text += "\n  " + note;
    throw refusal(codes::no_setting, "", text);
  }

  std::vector<Parameter> parameters = parameters_for(profile, roles);
  const double combinations = combinations_of(parameters);
  for (const std::size_t k : roles.blocks) parameters.push_back(block_for(profile[k]));
  Names notes;
  for (const Parameter& parameter : parameters) notes.push_back(description_of(parameter));
  std::vector<Diagnostic> doubts;
  for (auto& [column, doubt] : roles.doubts) doubts.push_back(std::move(doubt));
  for (const std::size_t k : roles.settings) doubt_labels(profile[k], doubts);
  std::vector<Constraint> constraints;
  for (const Mixture& mixture : roles.mixtures)
    constraints.push_back(constraint_for(profile, mixture, notes, doubts));
  std::vector<Objective> objectives;
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    const Objective named{.name = outcomes[k],
                          .goal = k < options.maximize.size() ? Goal::maximize : Goal::minimize};
    objectives.push_back(objective_for(profile, roles, header.results[k], named, notes));
  }
  const auto results =
      static_cast<std::size_t>(std::count(profile.has_result.begin(), profile.has_result.end(), true));
  if (!options.will_widen && !lists_candidates(results, profile.rows() - results) &&
      static_cast<double>(profile.different_rows(roles.settings).size()) >= combinations) {
    for (Objective& objective : objectives) objective.noisy = true;
    notes.emplace_back(
        "every combination is in the table, so results count as noisy, and suggestions are repeats");
  }
  notes.insert(notes.end(), left_out.begin(), left_out.end());
  return {{Space(std::move(parameters), std::move(constraints), std::move(objectives), {}), std::move(notes)},
          std::move(doubts),
          std::move(roles.ties)};
}

Space widened_to(const Space& space, const std::vector<TableRow>& rows) {
  std::vector<Parameter> parameters = space.parameters();
  for (Parameter& parameter : parameters) {
    std::set<Value> listed(parameter.values.begin(), parameter.values.end());
    for (const TableRow& row : rows) {
      if (parameter.type == Parameter::Type::boolean || !is_setting(parameter) ||
          !row.params.contains(parameter.name))
        continue;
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

Draft draft_space(std::string_view bytes, const DraftOptions& options, std::vector<Diagnostic>& diagnostics) {
  diagnostics.clear();
  if (is_factor_sheet(bytes, options)) return read_factors(bytes, options);
  auto [draft, doubts, ties] = draft_table(bytes, options);
  read_table(bytes, draft.space);  // for its refusals
  for (const Diagnostic& doubt : doubts) draft.notes.push_back(doubt.message);
  diagnostics = std::move(doubts);
  return std::move(draft);
}

Draft draft_space(std::string_view bytes, const DraftOptions& options) {
  std::vector<Diagnostic> ignored;
  return draft_space(bytes, options, ignored);
}

}  // namespace nninf
