export module nninf.influence:model;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :borrowing;
import :posterior;
import :extrapolation;

export namespace nninf {

/// The half-width of a normal distribution's central 95%, in σ.
inline constexpr double normal_95 = 1.96;

/// A posterior's answers in the units of the results, and for every result of a study. Through a warp a
/// prediction is skewed: it is given as its median, with a σ that covers the longer side.
class Model {
 public:
  /// `posterior` was fitted to the given `rows` of `points`. No answer leaves `range`.
  Model(std::shared_ptr<const Posterior> posterior, Rows rows, const Tensor& points, Range range = {});

  /// Scales σ to the leave-one-out errors of the isolated results, and widens it further beyond their reach,
  /// and beyond the levels of the `tried` points. Call it at most once.
  void calibrate(const Encoding& encoding, const Tensor& tried);
  /// Widens every interval for `detail` that the fit has missed, which is a deviation in the results' units.
  void allow_for(double detail) { detail_ = detail; }

  /// Those that it was fitted to, and how far each one's result lies above the fit.
  [[nodiscard]] const Rows& rows() const { return rows_; }
  [[nodiscard]] Vector residuals() const;

  /// With `noise`, σ is that of a new measurement rather than of the true value.
  [[nodiscard]] std::vector<Prediction> predict(const Tensor& points, bool noise) const;
  /// Their medians alone, which cost far less.
  [[nodiscard]] Vector medians(const Tensor& points) const;
  /// The central 95% of the same predictions.
  [[nodiscard]] std::vector<Range> intervals(const Tensor& points, bool noise) const;
  /// The median and that interval, from what the posterior predicts at `point`.
  [[nodiscard]] double value_of(double target) const;
  [[nodiscard]] Range interval_at(std::span<const double> point, Prediction target) const;
  /// The deviation of a measurement at `point` around its true value.
  [[nodiscard]] double scatter_at(std::span<const double> point) const;
  /// A row for each of `count` joint draws of the true values at a few hundred points, with those intervals.
  [[nodiscard]] Tensor draws(const Tensor& points, std::size_t count, Random& random) const;
  /// For each result: the prediction at `point` minus what it would be without that result.
  [[nodiscard]] Vector influence(std::span<const double> point) const;
  /// The same for the results of its lenders.
  [[nodiscard]] std::vector<Borrowing::Influences> influence_of_lenders(std::span<const double> point) const;
  [[nodiscard]] const std::shared_ptr<const Posterior>& posterior() const { return posterior_; }
  /// For each result: its prediction from the others, with noise.
  [[nodiscard]] std::vector<Prediction> leave_one_out() const;
  /// The same for only those results.
  [[nodiscard]] std::vector<Prediction> leave_one_out(const Rows& results) const;

 private:
  [[nodiscard]] double widening_at(double sigma) const;
  [[nodiscard]] std::vector<Prediction> targets_at(const Tensor& points, bool noise) const;
  [[nodiscard]] Range interval_of(Prediction target, double doubt) const;
  /// `doubt` is that of `TriedLevels`.
  [[nodiscard]] Prediction unwarped(Prediction target, double doubt = 0) const;

  std::shared_ptr<const Posterior> posterior_;
  Rows rows_;
  std::size_t results_;
  Tensor points_;  // kept only if the posterior lacks some
  Range range_;
  TriedLevels tried_;
  double detail_ = 0;

  struct Calibration {
    double allowance;       // for what tuning flatters
    double isolated_sigma;  // in targets
    double isolated_score;  // those results' typical error, in σ
  };
  std::optional<Calibration> calibration_;
};

}  // namespace nninf
