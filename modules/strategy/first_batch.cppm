module nninf.strategy:first_batch;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// A design of `runs` valid points in random order: a Latin hypercube whose settings are nearly uncorrelated,
/// and whose points keep apart. With `replicates`, about one run in twelve repeats another. It is empty if
/// the runs are too few for a design, or they or the settings so many that a Sobol sequence does as well.
Tensor first_batch(const Encoding& encoding, std::size_t runs, bool replicates, Random& random);

}  // namespace nninf
