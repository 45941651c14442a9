/// Whether some columns determine another, by a list or by a formula.
///
/// Evidence is −log of the chance that an unrelated column would fit as well.
module nninf.table:dependence;

import nninf.standard;
import :header;
import :profile;

namespace nninf {

/// Nothing if two of the `rows` agree in the leaders but not in the follower.
std::optional<double> lookup_evidence(const Profile& profile, const ColumnProfile& follower,
                                      const Places& leaders, const RowList& rows);

/// g(y) = offset + Σ slope · h(x), where g and h are each the identity or the logarithm. That covers other
/// units, coded levels, sums, products, ratios and powers. A column of labels may choose the offset, as a
/// base's molar mass sets the factor from its equivalents to its weight.
struct Formula {
  struct Form {
    bool log_y = false;
    bool log_x = false;
    std::optional<std::size_t> labels{};
  };

  Form form;
  Places terms{};
  std::vector<double> slopes{};
  std::vector<double> offsets{};  ///< by the label's code, or just one
  double unexplained = 1;         ///< share of the follower's variance
  double evidence = 0;

  [[nodiscard]] Places leaders() const;
  /// `x` has a number for each term.
  [[nodiscard]] double at(std::size_t label, const std::vector<double>& x) const;
};

/// Least squares on the few `candidates` that give the most evidence, after the cost of choosing them.
std::optional<Formula> fit_formula(const Profile& profile, const ColumnProfile& follower,
                                   const Places& candidates, Formula::Form form, const RowList& rows);

/// Pearson's, over those of the `rows` that have both: of their numbers, or else of their values' ranks.
double correlation(const ColumnProfile& a, const ColumnProfile& b, const RowList& rows, bool by_rank);

}  // namespace nninf
