/// What blocks add to results. It is a part of their noise, which those in one block share.
module nninf.influence:offsets;

import nninf.standard;
import nninf.tensor_autodiff;
import :posterior;

namespace nninf {

/// The prior covariance of the results' offsets, at a gain of 1. Between labels it is 1 where they are equal.
/// Over time it is that of a straight line plus a random walk. Both are centred, so that the offsets sum to
/// 0, and the model's values are those of the average result's block.
Tensor offset_covariance(const Blocking& blocking);

}  // namespace nninf
