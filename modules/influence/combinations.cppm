/// Surrogates made from others.
export module nninf.influence:combinations;

import :posterior;

export namespace nninf {

/// Spends `surrogate` on the good results. With q the worst of the best three tenths and s its gap to the
/// best, one that is worse than q by e counts as q + s log(1 + e / s). Its answers are only fit for a search.
Surrogate with_poor_results_compressed(Surrogate surrogate);

/// For a surrogate whose σ pending points would not lower: they count as results of the median value.
Surrogate with_constant_liar(Surrogate surrogate);

/// The marginal likelihood favours a warp that resolves a search's cluster of near-best results, however
/// badly it then predicts the rest. So this takes `linear` instead, if that halves the leave-one-out error in
/// the results' own units.
Surrogate unless_linear_predicts_better(Surrogate warped, Surrogate linear);

}  // namespace nninf
