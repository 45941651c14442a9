/// Results that are typed or pasted into a sheet.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.worksheet;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import :differences;

namespace nninf {
namespace {

Grid cells_in(std::string_view clipboard) {
  if (clipboard.ends_with('\n')) clipboard.remove_suffix(1);
  Grid cells{{""}};
  for (const char letter : clipboard) {
    if (letter == '\n') {
      cells.push_back({""});
    } else if (letter == '\t') {
      cells.back().emplace_back();
    } else if (letter != '\r') {
      cells.back().back() += letter;
    }
  }
  return cells;
}

/// A cell has no line.
Diagnostic placeless(Diagnostic diagnostic) {
  diagnostic.message = diagnostic.detail;
  diagnostic.line.reset();
  return diagnostic;
}

Outcome outcome_called(const Space& space, const std::string& name) {
  return outcomes_of(space)[outcome_named(space, name)];
}

}  // namespace

std::optional<double> typed_result(const Space& space, const std::string& outcome, const std::string& text,
                                   std::vector<Diagnostic>& warnings) {
  try {
    std::vector<Diagnostic> remarks;
    const std::optional<double> result =
        read_results({text}, outcome_called(space, outcome), remarks).front();
    for (Diagnostic& remark : remarks) warnings.push_back(placeless(std::move(remark)));
    return result;
  } catch (const Error& error) {
    throw refusal(placeless(error.diagnostic()));
  }
}

Return match_cells(const Optimizer& optimizer, const Logbook& logbook, std::string_view clipboard,
                   const std::vector<TrialId>& trials, const std::vector<std::string>& outcomes) {
  const Space& space = optimizer.space();
  Grid cells = cells_in(clipboard);
  const std::size_t width = std::ranges::max(cells, {}, [](const auto& row) { return row.size(); }).size();
  if (folded(cells[0][0]) == folded(outcomes.at(0))) cells.erase(cells.begin());
  if (cells.size() > trials.size() || width > outcomes.size()) {
    throw refusal(codes::too_large, "",
                  fmt::format("you pasted {} of {}, but from here there is room for {} of {}",
                              counted(cells.size(), "row"), counted(width, "cell"),
                              counted(trials.size(), "row"), counted(outcomes.size(), "result")));
  }
  Return found{.number_column = logbook.number_column};
  std::vector<Results> rows(cells.size());
  ResultPrecisions precisions;
  for (std::size_t k = 0; k < width; ++k) {
    std::vector<std::string> column;
    for (const std::vector<std::string>& row : cells) column.push_back(k < row.size() ? row[k] : "");
    const auto values = locating("in what you pasted, ", "", [&] {
      return read_results(column, outcome_called(space, outcomes[k]), found.warnings);
    });
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (values[i]) rows[i][outcomes[k]] = {values[i]};
    }
    precisions.emplace(outcomes[k],
                       ColumnPrecision());  // it learns nothing, so that any change is asked about
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Results held = results_of(optimizer.trial(trials[i]), space);
    const RowEdit edit{.trial = trials[i], .results = news_in(rows[i], held, precisions)};
    if (contradicts(edit.results, held)) {
      found.discrepancies.push_back(
          {trials[i], logbook.entries.at(trials[i]).number, changes_in_words(edit.results, held), edit});
    } else if (!edit.results.empty()) {
      found.fills.push_back(edit);
    } else if (!rows[i].empty()) {
      ++found.known;
    }
  }
  return found;
}

}  // namespace nninf
