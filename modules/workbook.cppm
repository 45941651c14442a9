/// The cells of an Office Open XML workbook (.xlsx). docs/tables.md has the rules and the limits.
export module nninf.workbook;

import nninf.standard;

export namespace nninf {

/// Stands before a formula that has no stored value, which sets it apart from text that begins with "=".
inline constexpr std::string_view uncalculated_mark = "#UNCALCULATED ";

struct Sheet {
  std::string name;
  /// By row number, from 1. A cell is the text that a person would type for it, on one line: "45%",
  /// "2024-03-01", "TRUE", or a formula's stored value. A merged cell fills its range.
  std::map<std::size_t, std::vector<std::string>> rows{};
};

/// Whether the bytes begin as a workbook's do.
bool is_workbook(std::string_view bytes);
/// The sheet of that name, or with no name every visible one. Throws if there is none, or if the file is
/// damaged or past a limit.
std::vector<Sheet> read_workbook(std::string_view bytes, std::string_view name = {});

}  // namespace nninf
