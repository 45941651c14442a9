/// Saying once what holds for many rows or trials.
export module nninf.report:remarks;

import nninf.error;
import nninf.standard;

export namespace nninf {

/// A remark, and where it or one like it was made.
struct Remark {
  std::string text;                 ///< as at the first place
  std::vector<std::string> places;  ///< such as "line 7"
  bool is_slip = false;             ///< it points to a likely slip of units
};

/// Gathers the remarks that differ only in the number that they complain of. A likely slip stays apart.
class RemarkList {
 public:
  /// Its detail is the text.
  void add(std::string place, const Diagnostic& remark);
  void add(std::string place, const std::string& text) { add(std::move(place), Diagnostic{.detail = text}); }
  /// In the order of their first places.
  [[nodiscard]] const std::vector<Remark>& all() const { return remarks_; }

 private:
  std::vector<Remark> remarks_;
  std::map<std::string, std::size_t> positions_;  // by what is alike
};

/// "line 2", or "lines 2, 5, 9". Requires a place.
std::string text_of(std::vector<std::string> places);

}  // namespace nninf
