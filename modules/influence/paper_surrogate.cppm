export module nninf.influence:paper_surrogate;

import nninf.standard;
import nninf.study;
import nninf.surrogate;
import :posterior;

export namespace nninf {

/// NN-INF's surrogate, as docs/paper.md gives it: a network trained by Adam, with a learned low-rank Hessian.
/// The network is `pretrained`, from `load_user_network`, or else the paper's dense one.
Surrogate paper_surrogate(const ModelInputs& inputs, const std::optional<Sequential>& pretrained,
                          const PaperOptions& settings, std::uint64_t seed);

}  // namespace nninf
