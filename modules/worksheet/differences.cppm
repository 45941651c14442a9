/// Which differences between a table and a study are news, and which a spreadsheet's rounding.
module nninf.worksheet:differences;

import nninf.space;
import nninf.standard;
import :edits;

namespace nninf {

/// How finely one column of a table is written.
class ColumnPrecision {
 public:
  /// Rounding to under two decimals counts as such only within a hundredth of `span`.
  explicit ColumnPrecision(double span = 0) : span_(span) {}
  void learn(double read);

  /// Whether `read` is `held`, perhaps as a spreadsheet keeps or shows it.
  [[nodiscard]] bool shows(double held, double read) const;

 private:
  double span_;
  int decimals_ = 0;
};

/// By outcome.
using ResultPrecisions = std::map<std::string, ColumnPrecision>;

/// Whether a spreadsheet has changed it by more than cutting it to the six digits or more that it shows by
/// default.
bool is_visibly_rounded(double held, double read);

/// The `read` results that are not among the `held`.
Results news_in(const Results& read, const Results& held, const ResultPrecisions& precisions);
/// Whether any of the `news` would replace a result.
bool contradicts(const Results& news, const Results& held);
/// "yield: 10 → 20" for each.
std::vector<std::string> changes_in_words(const Results& news, const Results& held);

}  // namespace nninf
