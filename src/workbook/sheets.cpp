module;

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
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

/// The UTF-16 unit of an escape such as "_x000D_", if `text` begins with one.
std::optional<char16_t> escape_at(std::string_view text) {
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  std::uint16_t unit = 0;
  return std::from_chars(&text[2], &text[6], unit, 16).ptr == &text[6] ? std::optional<char16_t>(unit)
                                                                       : std::nullopt;
}

/// Stored text escapes what XML cannot hold, and the underscore of what only looks like an escape.
std::string unescaped(std::string_view stored) {
  std::string text;
  while (!stored.empty()) {
    std::u16string units;
    for (; const auto unit = escape_at(stored); stored.remove_prefix(7)) units += *unit;
    text += from_utf16(units);
    if (stored.empty()) break;
    text += stored.front();
    stored.remove_prefix(1);
  }
  return text;
}

/// Valid UTF-8, with a space for each line break, so that a row's number stays its line's.
std::string on_one_line(std::string_view text) {
  std::string line;
  for (; !text.empty(); text.remove_prefix(1)) {
    if (!text.starts_with("\r\n")) line += text.front() == '\n' || text.front() == '\r' ? ' ' : text.front();
  }
  return excerpt(line, std::string::npos);
}

/// Its runs in any fonts, without the hints for pronouncing them.
std::string rich_text(Element text) {
  std::string joined = unescaped(text.child("t").text());
  for (const Element run : text.children("r")) joined += unescaped(run.child("t").text());
  return joined;
}

/// The part's path in the archive, for a relation's `target`, which is a URI that may be relative to
/// `folder`.
std::string resolved(const std::string& folder, std::string_view target) {
  std::string spelled = target.starts_with('/') ? "" : folder;
  for (; !target.empty(); target.remove_prefix(1)) spelled += target.front() == '\\' ? '/' : target.front();
  std::string path;
  for (std::size_t begin = 0, end = 0; begin < spelled.size(); begin = end + 1) {
    end = std::min(spelled.find('/', begin), spelled.size());
    const std::string step = spelled.substr(begin, end - begin);
    if (step == "..") {
      path.erase(path.find('/') == path.npos ? 0 : path.rfind('/'));
    } else if (!step.empty() && step != ".") {
      path += (path.empty() ? "" : "/") + step;
    }
  }
  return path;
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
      const std::string path = resolved(folder, relation.attribute("Target"));
      const std::string type = relation.attribute("Type");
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
    Place place;
    for (const Element row : part.child("sheetData").children("row")) {
      place = {row.attribute("r").empty() ? place.row + 1 : index_in(row.attribute("r"), max_sheet_rows), 0};
      for (const Element cell : row.children("c")) {
        place =
            cell.attribute("r").empty() ? Place{place.row, place.column + 1} : place_at(cell.attribute("r"));
        put(sheet, place,
            is_uncalculated(cell) ? fmt::format("{}={}", uncalculated_mark, cell.child("f").text())
                                  : text_of(cell));
      }
    }
    fill_merged(sheet, part.child("mergeCells").children("mergeCell"));
    return sheet;
  }

 private:
  static XmlDocument optional_part(Archive& archive, const std::string& path) {
    return XmlDocument(archive.contains(path) ? archive.unpack(path) : "");
  }

  /// Libraries that cannot calculate store nothing for a formula, or else 0 and a request to calculate it.
  [[nodiscard]] bool is_uncalculated(Element cell) const {
    if (!cell.child("f") || cell.child("is")) return false;
    const std::string value = cell.child("v").text();
    if (value.empty()) return awaits_calculation_ || !cell.child("v") || cell.attribute("t") != "str";
    return awaits_calculation_ && cell.attribute("t") != "s" && cell.attribute("t") != "b" &&
           parse_number(value) == 0;
  }

  [[nodiscard]] std::string text_of(Element cell) const {
    const std::string type = cell.attribute("t");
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
    return number ? formats_.typed(*number, index_in(cell.attribute("s"), max_cell_bytes)) : unescaped(value);
  }

  void spend(std::size_t bytes) {
    spent_ += bytes;
    if (spent_ > max_cell_bytes)
      throw refusal(codes::too_large, "",
                    "the workbook's cells take more than 256 MiB; name one sheet, or save it as CSV");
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
      const std::string name = range.attribute("ref");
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
    throw refusal(codes::unsupported, "",
                  "this is an archive, but not an .xlsx workbook; save the sheet as .xlsx or CSV");
  const XmlDocument book(archive.unpack(path));
  const Relations parts(archive, path);
  SheetReader reader(archive, parts, book.root());
  std::vector<Sheet> sheets;
  std::string names;
  for (const Element sheet : book.root().child("sheets").children("sheet")) {
    const std::string own = on_one_line(unescaped(sheet.attribute("name")));
    names += (names.empty() ? "" : ", ") + in_quotes(own);
    const bool is_visible = sheet.attribute("state").empty() || sheet.attribute("state") == "visible";
    if (name.empty() ? !is_visible : folded(own) != folded(name)) continue;
    const XmlDocument part(archive.unpack(parts.path(sheet.attribute("id"))));
    sheets.push_back(reader.read(own, part.root()));
  }
  if (sheets.empty()) {
    throw refusal(codes::unknown_name, "sheet",
                  fmt::format("the workbook has no {}; it has {}",
                              name.empty() ? "visible sheet" : "sheet " + in_quotes(name),
                              names.empty() ? "none" : excerpt(names, 1000)));
  }
  return sheets;
}

}  // namespace nninf
