/// The table that `run` prints on stdout, a row at a time.
module nninf.cli:printed_table;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import nninf.table;

namespace nninf::cli {

/// The first results show which outcomes have standard errors, so the header and any failures wait for them.
class PrintedTable {
 public:
  /// Throws if stdout cannot be written.
  explicit PrintedTable(const Space& space);

  /// Requires that the trials are stored, so that a printed row is never lost.
  void add(const std::vector<Trial>& finished);
  /// Prints what still waits.
  void flush();

 private:
  void print_row(Trial trial) const;

  const Space& space_;
  std::vector<Trial> waiting_;
  std::optional<std::vector<std::string>> with_errors_;  // none until the header is printed
};

}  // namespace nninf::cli
