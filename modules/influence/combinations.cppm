/// Surrogates made from others.
export module nninf.influence:combinations;

import :posterior;

export namespace nninf {

/// Spends `surrogate` on the good results. With q the worst of the best three tenths and s its gap to the
/// best, one that is worse than q by e counts as q + s log(1 + e / s). Its answers are only fit for a search.
Surrogate with_poor_results_compressed(Surrogate surrogate);

/// `rough` among listed points, unless `smooth` predicts nine results in ten closely from the others.
/// Elsewhere `smooth`.
Surrogate smooth_or_rough(Surrogate smooth, Surrogate rough);

/// For a surrogate whose σ pending points would not lower: they count as results of the median value.
Surrogate with_constant_liar(Surrogate surrogate);

}  // namespace nninf
