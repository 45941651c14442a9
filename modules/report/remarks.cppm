/// Saying once what holds for many rows or trials.
export module nninf.report:remarks;

import nninf.standard;

export namespace nninf {

/// A remark, and where it or one like it was made.
struct Remark {
  std::string text;                 ///< as at the first place
  std::vector<std::string> places;  ///< such as "line 7"

  /// Whether it points to a likely slip of units.
  [[nodiscard]] bool is_slip() const;
};

/// Gathers the remarks that differ only in the number that they complain of. A likely slip stays apart.
class RemarkList {
 public:
  void add(std::string place, const std::string& text);
  /// In the order of their first places.
  [[nodiscard]] const std::vector<Remark>& all() const { return remarks_; }

 private:
  std::vector<Remark> remarks_;
  std::map<std::string, std::size_t> positions_;  // by what is alike
};

/// "line 2", or "lines 2, 5, 9". Requires a place.
std::string text_of(std::vector<std::string> places);

}  // namespace nninf
