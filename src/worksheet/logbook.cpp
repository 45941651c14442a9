module;

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.worksheet;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;

namespace nninf {
namespace {

std::string_view last_digits(std::string_view number) {
  return number.substr(number.find_last_not_of("0123456789") + 1);
}

/// "JS-100" after "JS-099".
std::string successor(std::string number) {
  const std::size_t first = number.size() - last_digits(number).size();
  for (std::size_t i = number.size(); i-- > first; number[i] = '0') {
    if (number[i] == '9') continue;
    ++number[i];
    return number;
  }
  return number.insert(first, "1");
}

void give_numbers(std::vector<LogEntry>& entries) {
  const auto count_in = [](std::string_view number) {
    return parse_number(last_digits(number)).value_or(-1);
  };
  std::string highest;
  for (const LogEntry& entry : entries) {
    if (count_in(entry.number) > count_in(highest)) highest = entry.number;
  }
  for (LogEntry& entry : entries) {
    if (entry.number.empty()) entry.number = highest = highest.empty() ? "0" : successor(highest);
  }
}

/// No search ends at so few digits by chance, so such a number was held, or is a bound.
bool is_short(const Value& value) {
  constexpr int digits = 9;
  const auto* number = std::get_if<double>(&value);
  return number != nullptr && parse_number(plain_number(*number, digits)) == *number;
}

/// Equal for a trial and its repeat, in any block and at any fidelity.
std::string recipe_key(const Params& params, const Space& space) {
  constexpr int digits = 12;
  std::string key;
  for (const Parameter& parameter : space.parameters()) {
    if (!is_setting(parameter) || !params.contains(parameter.name)) continue;
    const Value& value = params.at(parameter.name);
    const auto* number = std::get_if<double>(&value);
    key += (number != nullptr ? plain_number(*number, digits) : exact_text(value)) + '\0';
  }
  return key;
}

/// `params` with the settings of `twin`.
Params like(const Params& params, const Params& twin, const Space& space) {
  std::vector<Params::Entry> entries = params.entries();
  for (auto& [name, value] : entries) {
    const Parameter* parameter = find_parameter(space, name);
    if (parameter != nullptr && is_setting(*parameter) && twin.contains(name)) value = twin.at(name);
  }
  return Params(std::move(entries));
}

void round_suggestions(std::vector<LogEntry>& entries, TrialId first, const Optimizer& optimizer) {
  const Space& space = optimizer.space();
  const Scope scope(space);
  const std::vector<Trial> trials = optimizer.trials();
  std::map<std::string, TrialId> originals;
  std::map<TrialId, TrialId> repeats;
  std::map<std::vector<std::string>, std::vector<Trial>> by_held_names;
  for (const Trial& trial : trials) {
    const auto [original, is_new] = originals.emplace(recipe_key(trial.params, space), trial.id);
    if (trial.id < first || trial.reason.empty() || scope.is_outside(trial)) continue;
    if (!is_new) {
      repeats.emplace(trial.id, original->second);
      continue;
    }
    std::vector<std::string> held;
    for (const auto& [name, value] : trial.params.entries()) {
      if (is_short(value)) held.push_back(name);
    }
    by_held_names[held].push_back({trial.id, scope.active(trial.params)});
  }
  for (const auto& [names, batch] : by_held_names) {
    std::vector<Params::Entry> held;
    for (const std::string& name : names) held.emplace_back(name, trials[batch.front().id].params.at(name));
    const std::vector<Params> rounded = rounded_settings(optimizer, batch, Params(std::move(held)));
    for (std::size_t i = 0; i < batch.size(); ++i)
      entries[batch[i].id].rounded = like(trials[batch[i].id].params, rounded[i], space);
  }
  for (const auto& [id, original] : repeats)
    entries[id].rounded =
        like(trials[id].params, entries[original].rounded.value_or(trials[original].params), space);
}

/// A change of the space may have given the trial more parameters since it was rounded.
Trial as_handed_out(Trial trial, const LogEntry& entry, const Space& space) {
  if (entry.rounded) trial.params = like(trial.params, *entry.rounded, space);
  return trial;
}

}  // namespace

bool is_live(const Trial& trial) {
  return trial.state != Trial::State::cancelled && trial.state != Trial::State::retracted;
}

std::string number_column_of(const Logbook& logbook, const Space& space) {
  std::string name = logbook.number_column.empty() ? "experiment" : logbook.number_column;
  const auto is_alike = [&](const std::string& other) { return folded(other) == folded(name); };
  while (std::ranges::any_of(space.parameters(), is_alike, &Parameter::name) ||
         std::ranges::any_of(space.outcomes(), is_alike))
    name += " id";
  return name;
}

std::string number_key(std::string_view number) {
  std::string text(trimmed(number));
  std::ranges::replace(text, ',', '.');
  const std::optional<double> value = parse_number(text);
  return value ? number_text(*value) : folded(number);
}

Logbook completed(Logbook logbook, const Optimizer& optimizer) {
  const TrialId first = logbook.entries.size();
  logbook.entries.resize(optimizer.trials().size());
  give_numbers(logbook.entries);
  if (first < logbook.entries.size()) round_suggestions(logbook.entries, first, optimizer);
  return logbook;
}

std::vector<WorksheetRow> worksheet_rows(const Optimizer& optimizer, const Logbook& logbook,
                                         const std::set<TrialId>& doubted) {
  const Scope scope(optimizer.space());
  const std::vector<Outcome> outcomes = outcomes_in(optimizer);
  std::map<std::string, TrialId> firsts;
  std::multimap<TrialId, Trial> ordered;
  for (Trial& trial : optimizer.trials()) {
    const TrialId place = firsts.emplace(logbook.entries.at(trial.id).number, trial.id).first->second;
    if (is_live(trial)) ordered.emplace(place, std::move(trial));
  }
  std::vector<WorksheetRow> rows;
  std::optional<double> best;
  for (const auto& [place, trial] : ordered) {
    const LogEntry& entry = logbook.entries[trial.id];
    WorksheetRow row{as_handed_out(trial, entry, optimizer.space()), entry, scope.is_outside(trial),
                     scope.is_cheap(trial), standing_of(trial, outcomes) == Standing::infeasible};
    row.is_record =
        !row.is_outside && !row.is_cheap && !doubted.contains(trial.id) && is_new_best(trial, best, outcomes);
    if (row.is_record) best = trial.value;
    if (trial.value) row.loss = loss_of(*trial.value, outcomes.front());
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string write_worksheet(const Optimizer& optimizer, const Logbook& logbook) {
  const Space& space = optimizer.space();
  const std::vector<WorksheetRow> rows = worksheet_rows(optimizer, logbook);
  std::vector<std::string> columns;
  for (const WorksheetRow& row : rows) {
    for (const auto& [column, note] : row.entry.notes) {
      // A column of notes may since have become a parameter.
      const bool is_taken =
          find_parameter(space, column) != nullptr || std::ranges::count(space.measured(), column) > 0;
      if (!is_taken && std::ranges::count(columns, column) == 0) columns.push_back(column);
    }
  }
  std::vector<Trial> trials;
  Margins margins{{{number_column_of(logbook, space)}}, {columns}};
  for (const WorksheetRow& row : rows) {
    trials.push_back(row.trial);
    margins.left.push_back({row.entry.number});
    const std::map<std::string, std::string> notes(row.entry.notes.begin(), row.entry.notes.end());
    margins.right.emplace_back();
    for (const std::string& column : columns)
      margins.right.back().push_back(notes.contains(column) ? notes.at(column) : "");
  }
  return write_table(rows_of(trials, space), space, TableKind::results, margins);
}

}  // namespace nninf
