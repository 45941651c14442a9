export module nninf.acquisition:functions;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :criteria;

export namespace nninf {

/// The score of each row of `points`; lower is better. If `gradients` is not null, it also sets that to each
/// score's gradient, in the shape of `points`, which must then be few.
using Acquisition = std::function<Vector(const Tensor& points, Tensor* gradients)>;

/// Whether a point must not be chosen. May be empty.
using Exclusion = std::function<bool(std::span<const double>)>;

/// One for each of several outcomes.
using Posteriors = std::vector<std::shared_ptr<const Posterior>>;

Acquisition acquisition_of(std::shared_ptr<const Posterior> posterior, Criterion criterion);
Acquisition acquisition_of(Posteriors posteriors, JointCriterion criterion);
/// Either may be empty.
Acquisition sum_of(Acquisition first, Acquisition second);

// These give no gradients.

Acquisition distance_to(Vector target, Encoding encoding);
/// `acquisition`, but where an excluded point scores below `floor`, it is as far above instead.
Acquisition with_exclusion(Acquisition acquisition, Exclusion excluded, double floor);
/// `acquisition` within a box. Outside, its value at the nearest point of the box plus a penalty for the
/// distance. So its minimum over all points is the one that a search of the box finds.
Acquisition confined(Acquisition acquisition, Vector low, Vector high);

}  // namespace nninf
