/// How far a choice's descriptors are trusted, against its plain labels.
export module nninf.surrogate:facets;

import nninf.standard;
import nninf.tensor_autodiff;
import :hyperparameters;
import :inputs;

export namespace nninf {

/// Each facet's share of its choice's variance: a softmax of the hyperparameters, around a prior split. With
/// all of it in the label, the choice is a plain one.
class FacetShares {
 public:
  FacetShares(const ModelInputs& inputs, const Vector& hyper);
  static Hyperprior prior();

  /// What multiplies the facet's inputs, or the label's indicators.
  [[nodiscard]] double scale(std::size_t facet) const { return scales_[facet]; }
  /// From a gradient by the log of each scale, to one by the hyperparameters.
  [[nodiscard]] Vector gradient(const ModelInputs& inputs, Vector by_log_scales) const;

 private:
  Vector shares_;
  Vector scales_;
};

}  // namespace nninf
