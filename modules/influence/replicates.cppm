/// The results at one point as one mean with a count.
///
/// Replicates that agree closely may be readings of one sample, which say nothing of how samples differ. So
/// the mean of n has the variance s² / n + λ / max(1, n / 5): s² is the scatter within points, and λ the
/// noise that the marginal likelihood finds between them. More than five are taken to be of several samples.
export module nninf.influence:replicates;

import nninf.standard;
import nninf.tensor_autodiff;
import :posterior;

export namespace nninf {

/// The rows of each different point, in the order of their first rows.
std::vector<Rows> rows_by_point(const Tensor& points);

/// Fits `surrogate` to the means, if replicates are the rule. The posterior still answers for each result.
std::shared_ptr<const Posterior> fit_to_means(const Surrogate& surrogate, const TrainingSet& set,
                                              Random& random);

}  // namespace nninf
