/// The layers that networks are made of. Weights have PyTorch's layout.
export module nninf.surrogate:layers;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// Where a forward pass used a weight tensor. For sample i, the gradient by that tensor is the outer
/// product of row i of the gradient by `at` and row i of `input`; with no `input`, just the former.
struct Probe {
  autodiff::Variable at{};
  autodiff::Variable input{};
};

/// A map from one row per sample to one row per sample.
struct Layer {
  using Weights = std::vector<autodiff::Variable>;
  /// Also appends one probe for each weight tensor.
  using Apply = std::function<autodiff::Variable(const autodiff::Variable& input, const Weights& weights,
                                                 std::vector<Probe>& probes)>;

  Shape output{};  ///< of one sample
  Apply apply{};
  Weights weights{};
  bool frozen = false;  ///< its weights are no part of θ
};

/// A sliding window. Each member is {vertical, horizontal}.
struct Window {
  using Pair = std::array<std::size_t, 2>;

  Pair size{1, 1};
  Pair stride{1, 1};
  Pair padding{0, 0};
  Pair dilation{1, 1};
};

/// Each takes the shape of one input sample, and throws if the other arguments do not fit it.
namespace layers {

/// `weight` is outputs × inputs.
Layer linear(const Shape& input, Tensor weight, const std::optional<Tensor>& bias);
/// With weights and biases uniform within ±1/√inputs.
Layer linear(const Shape& input, std::size_t outputs, Random& random);
/// "relu", "tanh", "silu", "sine", "sigmoid" or "identity".
Layer activation(const Shape& input, std::string_view name);
Layer flatten(const Shape& input);

/// The rest take channels × height × width. `weight` is filters × channels × height × width, and
/// gives the window its size.
Layer convolution(const Shape& input, const Tensor& weight, const std::optional<Tensor>& bias, Window window);
/// Pooling requires a window with no padding.
Layer max_pool(const Shape& input, const Window& window);
Layer average_pool(const Shape& input, const Window& window);

}  // namespace layers

/// The product of the lengths.
std::size_t element_count(const Shape& shape);

}  // namespace nninf
