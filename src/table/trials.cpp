/// Between a table's rows and an optimizer's trials.
module;

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.study;
import :words;

namespace nninf {

std::vector<TableRow> rows_of(const std::vector<Trial>& trials, const Space& space) {
  require_numbers(space, "a table of results");
  std::vector<TableRow> rows;
  for (const Trial& trial : trials) {
    if (trial.state == Trial::State::cancelled || trial.state == Trial::State::retracted) continue;
    auto [params, value, error, values, errors, earlier] = experiment_of(trial, space);
    rows.push_back({std::move(params), value, error, std::move(values), std::move(errors)});
  }
  return rows;
}

std::vector<Experiment> experiments_of(std::vector<TableRow> rows) {
  std::vector<Experiment> experiments;
  experiments.reserve(rows.size());
  for (auto& [params, value, error, values, errors, earlier, line] : rows)
    experiments.push_back({std::move(params), value, error, std::move(values), std::move(errors), earlier});
  return experiments;
}

bool lists_candidates(std::size_t rows_with_result, std::size_t rows_without) {
  constexpr std::size_t least_candidates = 12;  // fewer are a usual batch
  return rows_without >= least_candidates && rows_without > 2 * rows_with_result;
}

bool names_run_number(std::string_view name) {
  std::string word = loose_name(name);
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == '.'; });
  for (const std::string_view ending : {"number", "no", "nr", "id", "#"}) {
    if (!word.ends_with(ending)) continue;
    if (word == ending) return true;
    word.erase(word.size() - ending.size());
    break;
  }
  return is_among(word, "run|runorder|entry|exp|expt|experiment|versuch|sample|trial|test");
}

ResultsTable read_csv(const Space& space, std::string_view bytes, std::vector<Diagnostic>& diagnostics) {
  Table table = read_table(bytes, space);
  diagnostics = std::move(table.warnings);
  return {.experiments = experiments_of(std::move(table.rows)), .warnings = messages_of(diagnostics)};
}

ResultsTable read_csv(const Space& space, std::string_view bytes) {
  std::vector<Diagnostic> ignored;
  return read_csv(space, bytes, ignored);
}

std::string to_csv(const Optimizer& optimizer) {
  return write_table(rows_of(optimizer.trials(), optimizer.space()), optimizer.space());
}

}  // namespace nninf
