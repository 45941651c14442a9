/// A table as a command reads it and adds to it. Messages name the file.
module nninf.cli:table_file;

import nninf.space;
import nninf.standard;
import nninf.table;

namespace nninf::cli {

class TableFile {
 public:
  TableFile() = default;
  /// Reads the file, or stdin for "-". `sheet` may name one of a workbook's.
  explicit TableFile(std::string path, const std::string& sheet = "");
  /// An empty table of results, whose file the first `append` creates.
  static TableFile to_create(std::string path, const Space& space);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// The file's own, or the named sheet's as text.
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  [[nodiscard]] bool is_workbook() const { return is_workbook_; }

  /// Shows the warnings.
  [[nodiscard]] Table read(const Space& space, TableKind kind) const;
  /// Shows what was assumed, and warns of each doubt.
  Space draft(const DraftOptions& options);
  /// Whether the draft left the column out because it follows from another, or is constant.
  [[nodiscard]] bool is_follower(std::string_view column) const;

  /// All of the rows or none. Throws if the file has changed since it was read. A workbook is left alone, and
  /// its rows are printed for pasting.
  void append(const Space& space, const std::vector<NewRow>& rows) const;

 private:
  std::string path_;
  std::string bytes_;
  bool is_workbook_ = false;
  bool exists_ = true;
  std::vector<Tie> ties_;
};

}  // namespace nninf::cli
