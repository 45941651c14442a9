export module nninf.optimizer:history;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// What a method may know of a study: encoded points, with values turned so that lower is better.
class History {
 public:
  /// One row for each result, in the order told.
  [[nodiscard]] const Tensor& points() const { return points_; }
  [[nodiscard]] const Vector& values() const { return values_; }
  /// Each result's standard error, or 0 where none was given.
  [[nodiscard]] const Vector& errors() const { return errors_; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] const Tensor& pending() const { return pending_; }
  [[nodiscard]] const Tensor& failed() const { return failed_; }
  /// Whether exactly this point has a result, is pending or has failed. O(width).
  [[nodiscard]] bool contains(std::span<const double> point) const;

  void add_result(std::span<const double> point, double value, double error = 0);
  void add_pending(std::span<const double> point);
  void add_failed(std::span<const double> point);
  void erase_result(std::size_t row);
  /// Each removes the first row equal to `point`, which must be there.
  void erase_pending(std::span<const double> point);
  void erase_failed(std::span<const double> point);

 private:
  void append(Tensor& rows, std::span<const double> point);
  void erase(Tensor& rows, std::size_t row);

  Tensor points_;
  Vector values_;
  Vector errors_;
  Tensor pending_;
  Tensor failed_;
  std::unordered_map<std::uint64_t, std::size_t> counts_;  // by a point's hash
};

}  // namespace nninf
