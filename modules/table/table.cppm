export module nninf.table:table;

import nninf.error;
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
  std::vector<Diagnostic> warnings;  ///< about the reading; `Optimizer::add` warns of values out of range
};

enum class TableKind {
  results,     ///< a column for each parameter and each outcome
  candidates,  ///< a column for each setting
  earlier,     ///< results of a related campaign, which may lie outside the space, and lack columns
};

inline constexpr std::size_t max_table_bytes = std::size_t{256} << 20;

/// Reads a file's bytes in linear time. Rather than guess, it throws all of the problems, with their lines.
/// Of a workbook it reads the first sheet that has the columns.
Table read_table(std::string_view bytes, const Space& space, TableKind kind = TableKind::results);
/// One sheet of an .xlsx workbook, as text for the functions here. Its lines are the sheet's rows.
std::string sheet_as_csv(std::string_view workbook, std::string_view sheet);

struct TableOutline {
  std::vector<std::string> sheets;   ///< the visible ones of a workbook
  std::vector<std::string> columns;  ///< the names in the row that looks most like a header
};

/// For asking a person which columns are the outcomes.
TableOutline outline_of(std::string_view bytes);

/// Whether the rows with no result are too many to be running, and so are a list to choose from.
bool lists_candidates(std::size_t rows_with_result, std::size_t rows_without);

/// Further columns on either side of a table: for each side the names, and then a row for each of the
/// table's.
struct Margins {
  std::vector<std::vector<std::string>> left{};
  std::vector<std::vector<std::string>> right{};
};

/// UTF-8 that `read_table` reads back exactly, and in which no text is a formula to a spreadsheet.
/// Candidates have no columns for the outcomes.
std::string write_table(const std::vector<TableRow>& rows, const Space& space,
                        TableKind kind = TableKind::results, const Margins& margins = {});

/// Reads cells as a table's column of results: none for a pending one, and NaN for a failure. Their
/// positions, from 1, are the lines of the error and the warnings.
std::vector<std::optional<double>> read_results(const std::vector<std::string>& cells, const Outcome& outcome,
                                                std::vector<Diagnostic>& warnings);
/// Whether a column's name is like "Run", "Exp. no." or "#".
bool names_run_number(std::string_view name);

/// The header of a new table of results, in which a setting's name is followed by its unit.
std::string new_table(const Space& space);

/// One record, in which no text is a formula.
std::string csv_line(const std::vector<std::string>& cells);

/// Cells, each after its column's name.
using NamedCells = std::vector<std::pair<std::string, std::string>>;
/// For each of those lines, its cells in the named columns that the space does not use.
std::map<std::size_t, NamedCells> other_cells(std::string_view bytes, const Space& space, TableKind kind,
                                              const std::set<std::size_t>& lines);

struct NewRow {
  Params params{};
  NamedCells others{};  ///< each is written if the table has such a column
};

/// A column that follows from others, or is constant, and how to fill it in a new row.
struct Tie {
  std::size_t position = 0;
  std::string column;
  std::vector<std::string> leaders{};  ///< parameters, or the columns of earlier ties
  bool repeats = true;  ///< rows with the same leaders have the same cell, so it is copied from one
  std::function<std::optional<double>(const Params&)> formula{};  ///< for leaders that no row has
  std::function<std::string(std::size_t)> new_code{};  ///< or else the code for each new recipe, from 0
};

/// The bytes that add pending rows to a table of results, in its own columns, dialect and encoding. Throws if
/// they would not read back. `for_pasting`, they are UTF-8 with tabs between the cells.
std::string rows_to_append(std::string_view bytes, const Space& space, const std::vector<NewRow>& rows,
                           const std::vector<Tie>& ties, bool for_pasting);

/// The complete, failed and pending ones among `trials`.
std::vector<TableRow> rows_of(const std::vector<Trial>& trials, const Space& space);
std::vector<Experiment> experiments_of(std::vector<TableRow> rows);

struct ResultsTable {
  std::vector<Experiment> experiments{};  ///< for `Optimizer::add`
  std::vector<std::string> warnings{};
};

/// A results table, from the bytes of a text file or an .xlsx workbook. Throws, naming the line and the
/// cause.
ResultsTable read_csv(const Space& space, std::string_view bytes);
/// The same, and it sets `diagnostics` to the warnings.
ResultsTable read_csv(const Space& space, std::string_view bytes, std::vector<Diagnostic>& diagnostics);

/// The complete, failed and pending trials, as a table that `read_csv` reads back.
std::string to_csv(const Optimizer& optimizer);

/// Names of a table's columns.
struct DraftOptions {
  std::vector<std::string> maximize{};
  std::vector<std::string> minimize{};
  std::vector<std::string> include{};  ///< are settings, whatever they look like
  std::vector<std::string> ignore{};   ///< are not
  bool will_widen = false;  ///< another table brings more values, so this one is not all that there is to try
  std::vector<std::string> settings{};  ///< if any is named, only these and the included ones are settings
  std::vector<std::string> blocks{};    ///< are plates, days or the like, whatever they look like
};

struct Draft {
  Space space;
  std::vector<std::string> notes{};  ///< one for each parameter, then what else was assumed or left out
};

/// A space that fits a table of results, by the rules of docs/tables.md. Throws as `read_csv` would, or if
/// the table shows no setting. Given a sheet of factors, it reads that instead.
Draft draft_space(std::string_view bytes, const DraftOptions& options);
/// The same, and it sets `diagnostics` to its doubts, whose messages are also the last of the notes.
Draft draft_space(std::string_view bytes, const DraftOptions& options, std::vector<Diagnostic>& diagnostics);

/// Whether it has a row for each factor, with the columns name, and low and high or values; and none for an
/// outcome.
bool is_factor_sheet(std::string_view bytes, const DraftOptions& options);
/// Of the `options`, it takes only the outcomes.
Draft read_factors(std::string_view bytes, const DraftOptions& options);

struct TableDraft {
  Draft draft;  ///< without the doubts
  std::vector<Diagnostic> doubts{};
  std::vector<Tie> ties{};
};

/// It does not check that the rows can be read.
TableDraft draft_table(std::string_view bytes, const DraftOptions& options);
/// A drafted space, with the ranges and the lists that take in these rows too.
Space widened_to(const Space& space, const std::vector<TableRow>& rows);

/// `space`, with the descriptors of one choice from a table that has a row for each label, and notes on the
/// reading. If it `adds_labels`, the table's other rows become values of the choice too.
Draft with_descriptors(const Space& space, const std::string& choice, std::string_view bytes,
                       bool adds_labels);

}  // namespace nninf
