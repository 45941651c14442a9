/// Between a table's rows and an optimizer's trials.
module;

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.optimizer;
import nninf.space;

namespace nninf {

std::vector<TableRow> rows_of(const std::vector<Trial>& trials) {
  std::vector<TableRow> rows;
  for (const Trial& trial : trials) {
    if (trial.state == Trial::State::cancelled || trial.state == Trial::State::retracted) continue;
    rows.push_back({.params = trial.params, .value = trial.value, .standard_error = trial.standard_error});
    if (trial.state == Trial::State::failed) rows.back().value = std::numeric_limits<double>::quiet_NaN();
  }
  return rows;
}

std::vector<Experiment> experiments_of(std::vector<TableRow> rows) {
  std::vector<Experiment> experiments;
  experiments.reserve(rows.size());
  for (TableRow& row : rows) experiments.push_back({std::move(row.params), row.value, row.standard_error});
  return experiments;
}

ResultsTable read_csv(const Space& space, std::string_view bytes) {
  Table table = read_table(bytes, space);
  return {.experiments = experiments_of(std::move(table.rows)), .warnings = std::move(table.warnings)};
}

std::string to_csv(const Optimizer& optimizer) {
  return write_table(rows_of(optimizer.trials()), optimizer.space());
}

}  // namespace nninf
