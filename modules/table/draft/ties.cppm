/// Columns that follow from the settings: copies in other units, amounts as weighed, sums and ratios, a
/// label's properties, and the codes of recipes.
module nninf.table:ties;

import nninf.standard;
import :dependence;
import :header;
import :profile;
import :table;

namespace nninf {

/// How a column follows from others.
struct Link {
  Places leaders;
  double log_odds = 0;               ///< that it is no accident
  bool is_lookup = false;            ///< rows with the same leaders have the same value
  std::optional<Formula> formula{};  ///< if it is close enough to fill a new row
  bool is_code = false;
};

class LinkFinder {
 public:
  /// `rows` are the different experiments, and `rivals` the pairs of columns that will be tried. `profile`
  /// must outlive it.
  LinkFinder(const Profile& profile, RowList rows, double rivals);

  /// The likeliest link to just one of the `leaders`.
  [[nodiscard]] std::optional<Link> to_one(const ColumnProfile& column, const Places& leaders) const;
  /// The closest formula in any of them, however loose, unless it may well be an accident.
  [[nodiscard]] std::optional<Formula> best_formula(const ColumnProfile& column, const Places& leaders) const;
  /// That formula, if it is so close that the column was worked out by it, or weighed out.
  [[nodiscard]] std::optional<Link> by_formula(const ColumnProfile& column, const Formula& formula) const;
  /// If the column only names the combinations of some of the `others`.
  [[nodiscard]] std::optional<Link> as_code(const ColumnProfile& column, const Places& others) const;
  /// At most a few hundred of the rows, which is enough for a fit.
  [[nodiscard]] const RowList& sample() const { return sample_; }

 private:
  [[nodiscard]] std::optional<Link> between(const ColumnProfile& column, const ColumnProfile& leader) const;
  [[nodiscard]] double prior_of(const ColumnProfile& column, const Places& leaders) const;

  const Profile& profile_;
  RowList rows_;
  RowList sample_;
  double log_rivals_;
};

/// Levels such as −1, 0 and 1, or 1, 2 and 3 under a mere letter, or "low" and "high", in the place of a
/// quantity.
bool looks_coded(const ColumnProfile& column);
/// For `rows_to_append`.
Tie tie_of(const Profile& profile, const ColumnProfile& column, const Link& link);

}  // namespace nninf
