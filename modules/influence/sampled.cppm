/// The paper's influence: I(x, z) = −∇θ g(x)ᵀ H⁺ ∇θ L(z) is how fast the prediction at x moves as the
/// observation z gains weight beside the mean loss. L is the squared loss.
export module nninf.influence:sampled;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :posterior;

export namespace nninf {

/// ∇θ L(z) = 2 (g(x) − y) ∇θ g(x), as one row for each observation.
Tensor loss_gradients(const Sequential& network, const Tensor& inputs, std::span<const double> targets);

/// μ(x) = g(x) and σ(x)² = the mean of (∇θ g(x)ᵀ ι)² over the rows ι = H⁺ ∇θ L(z) of `directions`.
/// Their gradient goes through ∇θ g(x) too.
std::vector<Prediction> sampled_predictions(const Sequential& network, const Tensor& directions,
                                            const Tensor& points, Posterior::Pullback* pullback = nullptr);

/// I(`point`, z) for each observation z.
Vector influences_on(std::span<const double> point, const Sequential& network, const PseudoInverse& inverse,
                     const Tensor& inputs, std::span<const double> targets);
/// I(x, z) for each observation z = (x, y).
Vector self_influences(const Sequential& network, const PseudoInverse& inverse, const Tensor& inputs,
                       std::span<const double> targets);

}  // namespace nninf
