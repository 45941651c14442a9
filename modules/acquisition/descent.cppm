export module nninf.acquisition:descent;

import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// Moves a point into the feasible set. False if it cannot.
using Projection = std::function<bool(std::span<double>)>;

/// Projected L-BFGS that hands out one point at a time, so that several descents can share each call
/// of the model. Solver libraries own their loop, and know only boxes.
class Descent {
 public:
  /// `start` is feasible. `first_step` is a length.
  Descent(std::span<const double> start, Projection project, double first_step);

  /// The point to evaluate next.
  [[nodiscard]] const Vector& trial() const { return trial_; }
  void report(double value, std::span<const double> gradient);
  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] const Vector& best() const { return best_; }

 private:
  struct Curvature {
    Vector step;
    Vector change;  // of the gradient
    double product;
  };

  void accept(double value, std::span<const double> gradient);
  void place_trial();
  [[nodiscard]] Vector feasible_part(std::span<const double> gradient) const;
  [[nodiscard]] Vector newton_direction() const;

  Projection project_;
  double first_step_;
  Vector best_;
  Vector trial_;
  Vector gradient_;
  Vector direction_;
  double value_ = 0;
  double length_ = 1;
  std::deque<Curvature> memory_;
  bool finished_ = false;
};

}  // namespace nninf
