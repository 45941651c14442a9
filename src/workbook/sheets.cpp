module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.workbook;

import nninf.error;
import nninf.text;
import :archive;
import :formats;
import :xml;

namespace nninf {
namespace {

constexpr std::size_t max_sheet_rows = 1'048'576;  // as in Excel
constexpr std::size_t max_sheet_columns = 16'384;
/// A shared string, a merge or a far column costs few bytes in the file, and many in memory.
constexpr std::size_t max_cell_bytes = std::size_t{256} << 20;

struct Place {
  std::size_t row = 0;     // from 1
  std::size_t column = 0;  // from 1
};

std::size_t index_in(std::string_view text, std::size_t most) {
  const double number = text.empty() ? 0 : parse_number(text).value_or(-1);
  if (!(number >= 0 && number <= static_cast<double>(most)))
    refuse_as_damaged(fmt::format("{} is not a number from 0 to {}", in_quotes(text), most));
  return static_cast<std::size_t>(number);
}

/// "B7".
Place place_at(std::string_view name) {
  Place place;
  std::size_t at = 0;
  for (; at < std::min<std::size_t>(name.size(), 3) && name[at] >= 'A' && name[at] <= 'Z'; ++at)
    place.column = 26 * place.column + static_cast<std::size_t>(name[at] - 'A' + 1);
  place.row = index_in(name.substr(at), max_sheet_rows);
  if (place.row == 0 || place.column == 0 || place.column > max_sheet_columns)
    refuse_as_damaged(in_quotes(name) + " is not the name of a cell");
  return place;
}

/// Valid UTF-8, with a space for each line break, so that a row's number stays its line's.
std::string on_one_line(std::string_view stored) {
  std::string text;
  while (!stored.empty()) {
    const bool is_escaped_return = stored.starts_with("_x000D_");
    if (!is_escaped_return && stored.front() != '\r') text += stored.front() == '\n' ? ' ' : stored.front();
    stored.remove_prefix(is_escaped_return ? 7 : 1);
  }
  return excerpt(text, std::string::npos);
}

/// Its runs in any fonts, without the hints for pronouncing them.
std::string rich_text(Element text) {
  std::string joined = text.child("t").text();
  for (const Element run : text.children("r")) joined += run.child("t").text();
  return joined;
}

bool is_set(std::string_view flag) { return flag == "1" || flag == "true"; }

/// The parts to which one part refers.
class Relations {
 public:
  Relations(Archive& archive, const std::string& part) {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    const std::string list = folder + "_rels/" + part.substr(folder.size()) + ".rels";
    if (!archive.contains(list)) return;
    const XmlDocument document(archive.unpack(list));
    for (const Element relation : document.root().children("Relationship")) {
      const std::string target(relation.attribute("Target"));
      const std::string path = target.starts_with('/') ? target.substr(1) : folder + target;
      const std::string_view type = relation.attribute("Type");
      paths_.emplace(relation.attribute("Id"), path);
      paths_.emplace(type.substr(type.rfind('/') + 1), path);
    }
  }

  /// By the relation's id, or its type's last word. Empty if there is none.
  [[nodiscard]] std::string path(std::string_view key) const {
    const auto found = paths_.find(std::string(key));
    return found == paths_.end() ? "" : found->second;
  }

 private:
  std::map<std::string, std::string> paths_;
};

class SheetReader {
 public:
  SheetReader(Archive& archive, const Relations& parts, Element book)
      : formats_(optional_part(archive, parts.path("styles")).root(),
                 is_set(book.child("workbookPr").attribute("date1904"))),
        awaits_calculation_(is_set(book.child("calcPr").attribute("fullCalcOnLoad"))) {
    const XmlDocument shared = optional_part(archive, parts.path("sharedStrings"));
    for (const Element text : shared.root().children("si")) shared_.push_back(rich_text(text));
  }

  Sheet read(std::string name, Element part) {
    Sheet sheet{std::move(name)};
    std::vector<std::pair<Place, Element>> formulas;
    Place place;
    for (const Element row : part.child("sheetData").children("row")) {
      place = {row.attribute("r").empty() ? place.row + 1 : index_in(row.attribute("r"), max_sheet_rows), 0};
      for (const Element cell : row.children("c")) {
        place =
            cell.attribute("r").empty() ? Place{place.row, place.column + 1} : place_at(cell.attribute("r"));
        put(sheet, place, text_of(cell));
        if (cell.child("f")) formulas.emplace_back(place, cell);
      }
    }
    // Libraries that cannot calculate store nothing for a formula, or else 0 for every one.
    const bool all_zero =
        awaits_calculation_ && std::all_of(formulas.begin(), formulas.end(),
                                           [](auto& each) { return each.second.child("v").text() == "0"; });
    for (const auto& [at, cell] : formulas) {
      if (all_zero || (cell.child("v").text().empty() && cell.attribute("t") != "str"))
        put(sheet, at, '=' + cell.child("f").text());
    }
    fill_merged(sheet, part.child("mergeCells").children("mergeCell"));
    return sheet;
  }

 private:
  static XmlDocument optional_part(Archive& archive, const std::string& path) {
    return XmlDocument(archive.contains(path) ? archive.unpack(path) : "");
  }

  [[nodiscard]] std::string text_of(Element cell) const {
    const std::string_view type = cell.attribute("t");
    if (type == "inlineStr") return rich_text(cell.child("is"));
    std::string value = cell.child("v").text();
    if (value.empty()) return value;
    if (type == "b") return is_set(value) ? "TRUE" : "FALSE";
    if (type == "s") {
      const std::size_t index = index_in(value, max_cell_bytes);
      if (index >= shared_.size()) refuse_as_damaged("a cell refers to a text that it lacks");
      return shared_[index];
    }
    const std::optional<double> number = type.empty() || type == "n" ? parse_number(value) : std::nullopt;
    return number ? formats_.typed(*number, index_in(cell.attribute("s"), max_cell_bytes)) : value;
  }

  void spend(std::size_t bytes) {
    spent_ += bytes;
    if (spent_ > max_cell_bytes)
      throw Error("the workbook's cells take more than 256 MiB; name one sheet, or save it as CSV");
  }

  void put(Sheet& sheet, Place place, std::string_view text) {
    if (text.empty()) return;
    if (place.row == 0) refuse_as_damaged("it has a row 0");
    std::vector<std::string>& cells = sheet.rows[place.row];
    spend(text.size() + (std::max(place.column, cells.size() + 1) - cells.size()) * sizeof(std::string));
    if (cells.size() < place.column) cells.resize(place.column);
    cells[place.column - 1] = on_one_line(text);
  }

  /// Only rows that hold something else are filled, so a title across the sheet stays one cell.
  void fill_merged(Sheet& sheet, const std::vector<Element>& ranges) {
    for (const Element range : ranges) {
      const std::string_view name = range.attribute("ref");
      const Place first = place_at(name.substr(0, name.find(':')));
      const Place last = place_at(name.substr(name.find(':') + 1));
      auto row = sheet.rows.find(first.row);
      if (row == sheet.rows.end() || row->second.size() < first.column) continue;
      spend(row->second.size());
      const std::string text = row->second[first.column - 1];
      const bool is_alone =
          std::count(row->second.begin(), row->second.end(), "") + 1 == std::ssize(row->second);
      if (text.empty() || (is_alone && first.row == last.row)) continue;
      for (; row != sheet.rows.end() && row->first <= last.row && first.column <= last.column; ++row) {
        for (std::size_t column = first.column; column <= last.column; ++column)
          put(sheet, {row->first, column}, text);
      }
    }
  }

  NumberFormats formats_;
  bool awaits_calculation_;
  std::vector<std::string> shared_;
  std::size_t spent_ = 0;
};

}  // namespace

bool is_workbook(std::string_view bytes) { return bytes.starts_with("PK\3\4"); }

std::vector<Sheet> read_workbook(std::string_view bytes, std::string_view name) {
  Archive archive(bytes);
  const std::string path = Relations(archive, "").path("officeDocument");
  if (!path.ends_with(".xml") || path.starts_with("word/") || path.starts_with("ppt/"))
    throw Error("this is an archive, but not an .xlsx workbook; save the sheet as .xlsx or CSV");
  const XmlDocument book(archive.unpack(path));
  const Relations parts(archive, path);
  SheetReader reader(archive, parts, book.root());
  std::vector<Sheet> sheets;
  std::string names;
  for (const Element sheet : book.root().child("sheets").children("sheet")) {
    const std::string own = on_one_line(sheet.attribute("name"));
    names += (names.empty() ? "" : ", ") + in_quotes(own);
    const bool is_visible = sheet.attribute("state").empty() || sheet.attribute("state") == "visible";
    if (name.empty() ? !is_visible : folded(own) != folded(name)) continue;
    const XmlDocument part(archive.unpack(parts.path(sheet.attribute("id"))));
    sheets.push_back(reader.read(own, part.root()));
  }
  if (sheets.empty()) {
    throw Error(fmt::format("the workbook has no {}; it has {}",
                            name.empty() ? "visible sheet" : "sheet " + in_quotes(name),
                            names.empty() ? "none" : excerpt(names, 1000)));
  }
  return sheets;
}

}  // namespace nninf
