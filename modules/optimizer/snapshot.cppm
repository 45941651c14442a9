export module nninf.optimizer:snapshot;

import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :answers;
import :optimizer;

export namespace nninf {

/// A result with the value by which each outcome is judged: the model's if it is noisy, or else the measured.
struct RatedResult {
  TrialId id = 0;
  Vector values{};
};

/// A copy of a study as it stands, with more of its workings than users get. Nothing that is done to it
/// reaches the original, its subscribers or its file. It is for one thread, and cannot be saved.
/// An outcome is a position in `Space::outcomes`.
class Snapshot {
 public:
  explicit Snapshot(const Optimizer& original);

  /// Its asks make only new trials: those that the original would make next.
  [[nodiscard]] Optimizer& optimizer() { return copy_; }
  [[nodiscard]] const Optimizer& optimizer() const { return copy_; }
  [[nodiscard]] const Encoding& encoding() const;

  /// Whether noise is declared or evident, so that the model judges its results.
  [[nodiscard]] bool is_noisy(std::size_t outcome) const;
  /// Whether the point has a result, is pending or has failed.
  [[nodiscard]] bool has_tried(std::span<const double> point) const;
  /// In the order told.
  [[nodiscard]] std::vector<RatedResult> feasible_results() const;
  /// What keeps `Optimizer::nearest_to_feasible` from being feasible.
  [[nodiscard]] std::string shortfall() const;

  /// The medians of `Optimizer::predict`, at encoded points.
  [[nodiscard]] Vector medians(const Tensor& points, std::size_t outcome) const;
  /// A row for each of `count` joint draws of the true values there.
  [[nodiscard]] Tensor draws(const Tensor& points, std::size_t outcome, std::size_t count) const;
  /// The model's deviation of one measurement, at an encoded point.
  [[nodiscard]] double scatter_at(std::span<const double> point, std::size_t outcome) const;
  /// As `Optimizer::leave_one_out`, but of more than `most` results, for a random sample of so many.
  [[nodiscard]] std::vector<HeldOut> leave_one_out(std::size_t outcome, std::size_t most) const;

 private:
  static Optimizer copied(const Optimizer& original);

  Optimizer copy_;
};

}  // namespace nninf
