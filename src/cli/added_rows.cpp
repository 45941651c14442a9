module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import :added_rows;
import :io;
import :remarks;

namespace nninf::cli {
namespace {

std::string line_of(const TableRow& row) { return fmt::format("line {}", row.line); }

/// Whether `Scope::strays` gives it too.
bool is_stray(const Diagnostic& warning) {
  return warning.code == codes::out_of_range || warning.code == codes::slip_of_units ||
         warning.code == codes::off_step || warning.code == codes::unknown_label ||
         warning.code == codes::broken_constraint;
}

/// The settings as a key.
std::string settings_key(const Params& params, const Scope& scope) {
  std::string key;
  const Params active = scope.active(params);
  for (const auto& [name, value] : active.entries()) key += name + '\0' + exact_text(value) + '\0';
  return key;
}

/// NaN for an outcome that failed.
OutcomeValues values_in(const TableRow& row, const Space& space) {
  return row.value ? OutcomeValues{{space.measured().front(), *row.value}} : row.values;
}

/// Whether both have failed, or they share an outcome and differ in none. A failure that was tried again has
/// been retracted.
bool agree(const OutcomeValues& values, const Trial& trial) {
  bool failed = true;
  bool share = false;
  for (const auto& [name, value] : values.entries()) {
    const std::optional<double> known = trial.values.find(name);
    if (known && known != value) return false;
    failed = failed && !std::isfinite(value);
    share = share || known.has_value();
  }
  return failed ? trial.state == Trial::State::failed || trial.state == Trial::State::retracted : share;
}

/// Tells a partial result the outcomes that its row has gained.
void tell_the_rest(Optimizer& optimizer, const Trial& trial, const TableRow& row) {
  std::vector<OutcomeValues::Entry> values;
  std::vector<OutcomeValues::Entry> errors;
  for (const auto& [name, value] : row.values.entries()) {
    if (trial.values.find(name) || !std::isfinite(value)) continue;
    values.emplace_back(name, value);
    if (const std::optional<double> error = row.standard_errors.find(name)) errors.emplace_back(name, *error);
  }
  if (!values.empty())
    optimizer.tell(trial.id, OutcomeValues(std::move(values)), OutcomeValues(std::move(errors)));
}

}  // namespace

std::vector<TrialId> add_rows(Optimizer& optimizer, const Scope& scope, const std::vector<TableRow>& rows,
                              const std::string& path) {
  std::vector<TrialId> ids = optimizer.add(experiments_of(rows));
  // The optimizer keeps only so many warnings, and sees no slip in a range that it has met before. So the
  // settings are judged here.
  Remarks remarks;
  for (const TableRow& row : rows) {
    for (const Diagnostic& stray : scope.strays_with_verdicts(row.params)) remarks.add(line_of(row), stray);
  }
  const bool some_stray = !remarks.all().empty();
  for (const Diagnostic& warning : optimizer.take_diagnostics()) {
    if (!warning.trial || ids.empty() || *warning.trial < ids.front()) {
      if (!(some_stray && warning.code == codes::more)) warn({warning.message}, path);
    } else if (!is_stray(warning)) {
      remarks.add(line_of(rows.at(*warning.trial - ids.front())),
                  warning);  // the reader knows a row by its line
    }
  }
  remarks.show(path);
  return ids;
}

std::set<TrialId> add_missing_rows(Optimizer& optimizer, const Scope& scope,
                                   const std::vector<TableRow>& rows, const std::string& path) {
  std::map<std::string, std::vector<Trial>> unmatched;  // each trial stands for one row, so replicates count
  for (Trial& trial : optimizer.trials()) {
    const std::string key = settings_key(trial.params, scope);
    unmatched[key].push_back(std::move(trial));
  }
  std::set<TrialId> ids;
  std::vector<TableRow> missing;
  Remarks remarks;
  for (const TableRow& row : rows) {
    const OutcomeValues values = values_in(row, optimizer.space());
    if (values.empty()) {
      remarks.add(line_of(row), "it has no result yet, so it is left out");
      continue;
    }
    std::vector<Trial>& alike = unmatched[settings_key(row.params, scope)];
    const auto match = std::ranges::find_if(alike, [&](const Trial& trial) { return agree(values, trial); });
    if (match == alike.end()) {
      missing.push_back(row);
      continue;
    }
    tell_the_rest(optimizer, *match, row);
    ids.insert(match->id);
    alike.erase(match);
  }
  for (const TableRow& row : missing) {
    const std::vector<Trial>& alike = unmatched[settings_key(row.params, scope)];
    const auto other = std::ranges::find(alike, Trial::State::complete, &Trial::state);
    if (other != alike.end()) {
      remarks.add(line_of(row),
                  fmt::format("trial {} has the same settings but another result; both count", other->id));
    }
  }
  remarks.show(path);
  const std::size_t known = ids.size();
  for (const TrialId id : add_rows(optimizer, scope, missing, path)) ids.insert(id);
  note(fmt::format("took {} from {}{}", counted(missing.size(), "row"), path,
                   known > 0 ? fmt::format("; the study had {} already", known) : ""));
  return ids;
}

}  // namespace nninf::cli
