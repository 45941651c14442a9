/// The rows to choose among: those of `--candidates`, or the untried ones among the results.
module nninf.cli:candidates;

import nninf.space;
import nninf.standard;
import nninf.table;
import :campaign;
import :table_file;

namespace nninf::cli {

class Candidates {
 public:
  /// A table of their own needs no column for a `fixed` parameter, nor for one that this makes inactive. Rows
  /// outside the space are passed over, with a warning. Throws if no row is left.
  Candidates(const Campaign& campaign, const std::string& path, const Params& fixed);

  [[nodiscard]] const std::vector<Params>& settings() const { return settings_; }
  [[nodiscard]] const std::string& path() const { return file_.path(); }
  /// Of the first row that has these settings, as far as it has them. No line is given twice while another
  /// fits.
  [[nodiscard]] std::vector<std::size_t> lines_of(const std::vector<Params>& chosen) const;
  /// What else those lines hold, such as a well or a vendor.
  [[nodiscard]] std::vector<NamedCells> other_cells_of(const std::vector<std::size_t>& lines) const;

 private:
  TableFile file_;
  TableKind kind_;
  Space columns_;
  std::vector<Params> settings_;
  std::vector<std::size_t> lines_;
};

}  // namespace nninf::cli
