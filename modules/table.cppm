/// Experiments as CSV, read the way people save it. docs/formats.md has the rules and the limits.
export module nninf.table;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

export namespace nninf {

struct TableRow {
  Params params{};
  std::optional<double> value{};  ///< none: pending; NaN: failed
  std::optional<double> standard_error{};
  OutcomeValues values{};  ///< in place of `value`, if the space has several outcomes
  OutcomeValues standard_errors{};
  bool earlier = false;  ///< it lies outside the space, so it is taken to be of an earlier one
  std::size_t line = 0;  ///< where the row begins in its file, from 1
};

struct Table {
  std::vector<TableRow> rows;
  std::vector<std::string> warnings;  ///< about the reading; `Optimizer::add` warns of values out of range
};

enum class TableKind {
  results,     ///< a column for each parameter and each outcome
  candidates,  ///< a column for each parameter
  earlier,     ///< results of a related campaign, whose labels and numbers may lie outside the space
};

inline constexpr std::size_t max_table_bytes = std::size_t{256} << 20;

/// Reads a file's bytes in linear time. Throws, naming the line and the cause, rather than guess.
Table read_table(std::string_view bytes, const Space& space, TableKind kind = TableKind::results);

/// UTF-8 that `read_table` reads back exactly, and in which no text is a formula to a spreadsheet.
/// Candidates have no columns for the outcomes.
std::string write_table(const std::vector<TableRow>& rows, const Space& space,
                        TableKind kind = TableKind::results);

/// The complete, failed and pending ones among `trials`.
std::vector<TableRow> rows_of(const std::vector<Trial>& trials, const Space& space);
std::vector<Experiment> experiments_of(std::vector<TableRow> rows);

struct ResultsTable {
  std::vector<Experiment> experiments{};  ///< for `Optimizer::add`
  std::vector<std::string> warnings{};
};

/// A results table, from a file's bytes as they were saved. Throws, naming the line and the cause.
ResultsTable read_csv(const Space& space, std::string_view bytes);

/// The complete, failed and pending trials, as a table that `read_csv` reads back.
std::string to_csv(const Optimizer& optimizer);

}  // namespace nninf
