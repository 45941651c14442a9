/// Whether a column was set before its experiment, or measured after it.
///
/// A setting is known ahead, takes planned values, and owes nothing to the other settings. A measurement is
/// known late, differs from run to run, and depends on the settings, as the outcome does. Each sign of either
/// adds a term to the log odds that the column was measured.
module nninf.table:measurement;

import nninf.standard;
import :header;
import :profile;

namespace nninf {

struct Odds {
  double log = 0;
  std::string sign{};  ///< the strongest that it was measured, as a clause
  double strongest = 0;

  void add(double weight, bool holds, std::string_view clause = {});
};

class MeasurementJudge {
 public:
  /// `candidates` are the columns that may be settings, in order. `profile` must outlive it.
  MeasurementJudge(const Profile& profile, const Places& candidates);

  /// From its name, its place and its blanks. A conditional setting is blank for a reason.
  [[nodiscard]] Odds at_sight(const ColumnProfile& column, bool is_conditional) const;
  /// With those, how it stands to the outcome and to known `settings`, which leave a share `unexplained` of
  /// it.
  [[nodiscard]] Odds beside(const ColumnProfile& column, bool is_conditional, const Places& settings,
                            double unexplained, const RowList& rows) const;

 private:
  [[nodiscard]] bool stands_after_outcome(const ColumnProfile& column) const;
  /// The settings, of which it is none, take a few levels each: 1 if so, and 2 if they are balanced too.
  [[nodiscard]] int design_of(const Places& settings) const;

  const Profile& profile_;
  std::size_t first_candidate_ = 0;
  std::size_t first_outcome_ = 0;
  std::size_t first_result_ = 0;  // the outcome, or a column that is named like one
  bool factors_are_marked_ = false;
};

/// The share of the rows with a result in which the column is blank.
double blank_share(const Profile& profile, const ColumnProfile& column);

}  // namespace nninf
