/// Cheap fidelities as lenders.
module nninf.strategy:proxies;

import nninf.acquisition;
import nninf.influence;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

namespace nninf {

/// Fits one outcome at each level below that of `data`, with that level's surrogate, and up to `most_rows`
/// results. Each level borrows from the one before it, and `set` from the last. A level whose results show no
/// contrast is passed over, and its posterior is null.
Posteriors borrow_from_proxies(TrainingSet& set, const Dataset& data, std::size_t outcome,
                               const std::vector<Surrogate>& surrogates, std::size_t most_rows,
                               Random& random);

}  // namespace nninf
