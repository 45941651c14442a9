/// What a slipped decimal point leaves in a number.
module nninf.influence:slips;

import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// Whether `value` has fewer decimal places than the `others`, and a tenth of it is far more like them than
/// it is. Where the results lie plays no part. Requires at least two others.
bool looks_slipped(double value, const Vector& others);

}  // namespace nninf
