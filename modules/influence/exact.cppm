/// The posterior of an outcome that is computed, and so known everywhere.
export module nninf.influence:exact;

import nninf.space;
import nninf.standard;
import :posterior;

export namespace nninf {

/// Predicts `sign` times the outcome's formula, with a σ of `blur` in the results' deviations. A criterion
/// needs a little, to have a slope where it expects no gain.
std::shared_ptr<const Posterior> exact_posterior(const TrainingSet& set, const Encoding& encoding,
                                                 std::size_t outcome, double sign, double blur);

}  // namespace nninf
