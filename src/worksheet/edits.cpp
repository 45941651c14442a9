module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.worksheet;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;

namespace nninf {
namespace {

bool has_all_failed(const Results& results, const Space& space) {
  return results.size() == space.measured().size() && std::ranges::all_of(results, [](const auto& each) {
           return std::isnan(each.second.value.value_or(0));
         });
}

Experiment experiment_with(const Results& results) {
  std::vector<OutcomeValues::Entry> values;
  std::vector<OutcomeValues::Entry> errors;
  for (const auto& [name, reading] : results) {
    if (!reading.value) continue;
    values.emplace_back(name, *reading.value);
    if (reading.standard_error && !std::isnan(*reading.value))
      errors.emplace_back(name, *reading.standard_error);
  }
  return {.values = OutcomeValues(std::move(values)), .standard_errors = OutcomeValues(std::move(errors))};
}

Experiment experiment_at(const Params& params, const Results& results, const Scope& scope) {
  Experiment experiment = experiment_with(results);
  experiment.params = scope.active(params);
  experiment.earlier = scope.is_outside({.params = experiment.params});
  return experiment;
}

void annotate(LogEntry& entry, const NamedCells& notes) {
  for (const auto& note : notes) {
    const auto held = std::ranges::find(entry.notes, note.first, &NamedCells::value_type::first);
    (held == entry.notes.end() ? entry.notes.emplace_back() : *held) = note;
  }
  std::erase_if(entry.notes, [](const auto& note) { return note.second.empty(); });
}

void correct(Optimizer& optimizer, Logbook& logbook, const Trial& trial, const RowEdit& edit,
             const Scope& scope) {
  annotate(logbook.entries.at(trial.id), edit.notes);
  if (!edit.params && edit.results.empty()) return;
  const Space& space = optimizer.space();
  Results results = results_of(trial, space);
  if (!edit.results.empty() && has_all_failed(results, space))
    results.clear();  // it has not failed after all
  for (const auto& [name, reading] : edit.results) results.insert_or_assign(name, reading);
  std::erase_if(results, [](const auto& each) { return !each.second.value; });

  const bool is_pending = trial.state == Trial::State::pending;
  TrialId id = trial.id;
  if (!is_pending) optimizer.retract(id);
  if (edit.params || (results.empty() && !is_pending)) {
    if (is_pending) optimizer.cancel(id);
    id = optimizer.add({experiment_at(edit.params.value_or(trial.params), {}, scope)}).front();
    LogEntry entry = logbook.entries[trial.id];
    if (edit.params) entry.rounded.reset();
    logbook.entries.push_back(std::move(entry));
  }
  if (has_all_failed(results, space)) {
    optimizer.fail(id, trial.failure);
  } else if (!results.empty()) {
    const Experiment told = experiment_with(results);
    optimizer.tell(id, told.values, told.standard_errors);
  }
}

}  // namespace

Results results_of(const TableRow& row, const Space& space) {
  Results results;
  for (const std::string& name : space.measured()) {
    // A bare value is the first outcome's, but a failure is that of all.
    if (row.value && (name == space.measured().front() || !std::isfinite(*row.value))) {
      results[name] = {row.value, row.standard_error};
    } else if (const std::optional<double> value = row.values.find(name)) {
      results[name] = {value, row.standard_errors.find(name)};
    }
  }
  return results;
}

Results results_of(const Trial& trial, const Space& space) {
  return is_live(trial) ? results_of(rows_of({trial}, space).front(), space) : Results();
}

Logbook amend(Optimizer& optimizer, Logbook logbook, const std::vector<RowEdit>& edits) {
  const Scope scope(optimizer.space());
  std::vector<Experiment> additions;
  std::vector<LogEntry> entries;
  for (const RowEdit& edit : edits) {
    if (edit.trial) {
      correct(optimizer, logbook, optimizer.trial(*edit.trial), edit, scope);
    } else {
      additions.push_back(experiment_at(edit.params.value_or(Params()), edit.results, scope));
      annotate(entries.emplace_back(LogEntry{edit.number}), edit.notes);
    }
  }
  optimizer.add(additions);
  logbook.entries.insert(logbook.entries.end(), entries.begin(), entries.end());
  return completed(std::move(logbook), optimizer);
}

}  // namespace nninf
