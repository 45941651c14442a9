export module nninf.surrogate:tangents;

import nninf.standard;
import nninf.tensor_autodiff;
import :sequential;

export namespace nninf {

/// The per-sample gradients φ_i = ∇θ g(x_i) of a network with one output, from one backward pass.
/// A dense layer's share is kept as the two factors of an outer product, so that a sample takes
/// inputs + outputs numbers there, not inputs × outputs.
class Tangents {
 public:
  /// Every result can be differentiated by `inputs`.
  Tangents(const Sequential& network, const autodiff::Variable& inputs);
  /// For many rows: it keeps no record of the passes, so results are constants.
  Tangents(const Sequential& network, const Tensor& inputs);
  /// Those of a linear readout of `features`, which has a row for each sample. It has no `outputs` or `rows`.
  explicit Tangents(autodiff::Variable features);

  /// g(x_i), as a column.
  [[nodiscard]] const autodiff::Variable& outputs() const { return outputs_; }
  /// φ_i, as rows.
  [[nodiscard]] Tensor rows() const;
  /// φ_i · v_j for each row v_j of `directions`.
  [[nodiscard]] autodiff::Variable along(const Tensor& directions) const;
  /// φ_i · φ'_j.
  [[nodiscard]] autodiff::Variable inner(const Tangents& other) const;
  /// φ_i · φ_i, as a column.
  [[nodiscard]] autodiff::Variable squared_norms() const;
  /// How many numbers a sample takes.
  [[nodiscard]] std::size_t width() const;

  /// The samples of all the parts, as constants.
  static Tangents joined(const std::vector<Tangents>& parts);
  /// Changes the unit in which each tensor of θ is measured, which multiplies its share of φ.
  void rescale(std::span<const double> units);
  /// The same unit for all.
  void rescale(double unit);

 private:
  Tangents() = default;

  /// One tensor's share of φ_i is left_i ⊗ right_i, or left_i if there is no `right`.
  struct Share {
    autodiff::Variable left;
    autodiff::Variable right;
  };

  autodiff::Variable outputs_;
  std::vector<Share> shares_;
};

}  // namespace nninf
