module;

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.space;
import nninf.table;
import nninf.text;
import :io;
import :printed_table;

namespace nninf::cli {

PrintedTable::PrintedTable(const Space& space) : space_(space) { check_stdout(); }

void PrintedTable::add(const std::vector<Trial>& finished) {
  if (with_errors_) {
    for (const Trial& trial : finished) print_row(trial);
    return;
  }
  waiting_.insert(waiting_.end(), finished.begin(), finished.end());
  if (std::ranges::any_of(finished, [](const Trial& trial) { return !trial.values.empty(); })) flush();
}

void PrintedTable::flush() {
  if (with_errors_) return;
  with_errors_ = space_.measured();
  std::erase_if(*with_errors_, [&](const std::string& name) {
    return std::ranges::none_of(
        waiting_, [&](const Trial& trial) { return trial.standard_errors.find(name).has_value(); });
  });
  print(write_table(rows_of(std::exchange(waiting_, {}), space_), space_));
}

void PrintedTable::print_row(Trial trial) const {
  const std::vector<std::string>& columns = *with_errors_;
  std::vector<OutcomeValues::Entry> errors;
  for (const auto& [name, error] : trial.standard_errors.entries()) {
    if (std::ranges::count(columns, name) > 0) {
      errors.emplace_back(name, error);
    } else {
      warn(
          {fmt::format("trial {}: the standard error of {} is {}; it counts, but the printed table began "
                       "without a column for it",
                       trial.id, in_quotes(name), number_text(error))});
    }
  }
  trial.standard_errors = OutcomeValues(std::move(errors));
  trial.standard_error = trial.standard_errors.find(space_.measured().front());

  // The writer takes its columns from its rows, so a row that has them all goes first, and is cut off.
  std::vector<OutcomeValues::Entry> all;
  for (const std::string& name : columns) all.emplace_back(name, 0);
  const TableRow pattern{.params = trial.params, .standard_errors = OutcomeValues(std::move(all))};
  print(write_table({pattern, rows_of({trial}, space_).front()}, space_)
            .substr(write_table({pattern}, space_).size()));
}

}  // namespace nninf::cli
