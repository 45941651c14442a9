/// Networks from files: a JSON list of layers, and weights as safetensors. See docs/networks.md.
export module nninf.surrogate:network_file;

import nninf.standard;
import nninf.tensor_autodiff;
import :sequential;

export namespace nninf {

using NamedTensors = std::map<std::string, Tensor>;

/// The floating-point tensors of a safetensors file. Throws if it is damaged or a value is not finite.
NamedTensors read_safetensors(std::string_view bytes);

/// `input` is the shape of a sample, unless the list gives another of the same size. `random` draws the
/// weights of a new head. Throws, naming the layer, if one is unsupported or does not fit.
Sequential read_network(std::string_view layer_list, const NamedTensors& tensors, const Shape& input,
                        Random& random);

}  // namespace nninf
