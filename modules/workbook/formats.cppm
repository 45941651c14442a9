/// A workbook stores percentages, dates and times as plain numbers. Their cells' styles tell them apart.
module nninf.workbook:formats;

import nninf.standard;
import :xml;

namespace nninf {

class NumberFormats {
 public:
  /// `styles` may be missing. Workbooks from early Macintoshes count their days from 1904.
  NumberFormats(Element styles, bool from_1904);

  /// The number as a person would type it into a cell of that style.
  [[nodiscard]] std::string typed(double number, std::size_t style) const;

  enum class Kind : char { plain, percent, date, time };

 private:
  std::vector<Kind> kinds_;  // by style
  bool from_1904_;
};

}  // namespace nninf
