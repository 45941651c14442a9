export module nninf.optimizer:user_network;

import nninf.space;
import nninf.surrogate;
import :options;

export namespace nninf {

/// `options.network` as a function of encoded points: a first layer turns them back into the parameters'
/// own units. Throws unless it fits the space, ends in one output and has a weight to train.
Sequential load_user_network(const Encoding& encoding, const Options& options);

/// The root mean square of a layer's first tensor, or 1/√inputs if that is zero: the scale of its weights.
double weight_scale(const Layer& layer);

}  // namespace nninf
