export module nninf.surrogate:kernel;

import nninf.standard;
import nninf.tensor_autodiff;
import :branch_network;
import :features;
import :hyperparameters;
import :inputs;

export namespace nninf {

/// What is believed of some points before any result, a row for each; or weights on those numbers.
struct PriorRows {
  Vector mean{};
  Vector variance{};      ///< φᵀ φ
  Tensor similarities{};  ///< k = J φ, with each training point
};

/// The tangent kernel of the branch network and any given features, between training points and others.
class Kernel {
 public:
  /// From weights on the rows to the gradient of their sum by the points.
  using Pullback = std::function<Tensor(const PriorRows& weights)>;

  Kernel(const ModelInputs& inputs, const Frame& frame, const Hyperparameters& hyper,
         std::shared_ptr<const FeatureTable> training);

  [[nodiscard]] const Tensor& points() const { return training_->points; }
  /// J Jᵀ.
  [[nodiscard]] const Tensor& gram() const { return gram_.value; }
  /// The prior mean at each training point.
  [[nodiscard]] const Vector& means() const { return training_->means; }
  /// The gradient of Σ weights ∘ `gram` by the log hyperparameters. Requires symmetric weights.
  [[nodiscard]] Hyperparameters hyper_gradient(const Tensor& weights) const;

  /// If `pullback` is not null, it is set to a function that refers to this kernel.
  [[nodiscard]] PriorRows at(const Tensor& points, Pullback* pullback = nullptr) const;
  /// φ(p)ᵀ φ(q) for every two of the points.
  [[nodiscard]] Tensor among(const Tensor& points) const;
  [[nodiscard]] std::size_t rows_per_pass() const { return training_->map.rows_per_pass; }

 private:
  BranchNetwork network_;
  std::shared_ptr<const FeatureTable> training_;
  Vector feature_gains_;
  Activations activations_;
  Similarity gram_;
};

}  // namespace nninf
