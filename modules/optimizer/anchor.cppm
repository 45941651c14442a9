module nninf.optimizer:anchor;

import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

/// A user's network at its pre-trained weights θ₀. Other weights are θ₀ + τ ∘ u, where τ is the scale of
/// each layer's weights.
class Anchor {
 public:
  /// `network` comes from `load_user_network`.
  Anchor(Sequential network, const Encoding& encoding);

  [[nodiscard]] const Sequential& network() const { return network_; }
  [[nodiscard]] Sequential moved_by(const Vector& u) const;

  /// The gradients of `trained` by u. `points` is a Tensor or a Variable, as for `Tangents`.
  template <typename Points>
  [[nodiscard]] Tangents tangents(const Sequential& trained, const Points& points) const {
    Tangents result(trained, points);
    result.rescale(units_);
    return result;
  }
  /// The factor that gives them a length of about one over the space.
  [[nodiscard]] double tangent_scale() const { return tangent_scale_; }
  [[nodiscard]] std::size_t tangent_width() const { return tangent_width_; }

  /// Groups of features for a linear readout, each of length about one over the space. The first is
  /// `outputs`, which is g(x; θ₀). An image adds ever coarser copies of itself, since neighbouring pixels
  /// tend to act alike.
  [[nodiscard]] std::vector<autodiff::Variable> features(const autodiff::Variable& points,
                                                         const autodiff::Variable& outputs) const;
  [[nodiscard]] std::size_t feature_groups() const { return 1 + pyramid_.size(); }

 private:
  Sequential network_;
  Vector units_;  // τ, for each tensor of θ
  double tangent_scale_ = 1;
  std::size_t tangent_width_ = 0;
  std::vector<Layer> pyramid_;
  double output_centre_ = 0;
  Vector feature_scales_;
};

}  // namespace nninf
