export module nninf.surrogate:user_network;

import nninf.standard;
import nninf.tensor_autodiff;
import :inputs;
import :layers;
import :sequential;

export namespace nninf {

/// The shape of a space's one array, or else a flat one.
Shape input_shape(const ModelInputs& inputs);
/// From points to what a user's network sees: one layer makes the model inputs, and the next turns those back
/// into the parameters' own units.
Sequential decoder_for(const ModelInputs& inputs, Shape output);

/// The network in the two files of docs/networks.md, after its decoder. `seed` draws a new head. Throws
/// unless the network fits the space, ends in one output and has a weight to train.
Sequential load_user_network(std::string_view layer_list, std::string_view weights, const ModelInputs& inputs,
                             std::uint64_t seed);

/// The root mean square of a layer's first tensor, or 1/√inputs if that is zero: the scale of its weights.
double weight_scale(const Layer& layer);

}  // namespace nninf
