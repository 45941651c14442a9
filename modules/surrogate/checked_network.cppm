module nninf.surrogate:checked_network;

import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {

/// Calls an `ExternalNetwork`, with its groups side by side. It throws `network_failed` if that throws, or
/// gives a number that is not finite, or other shapes than the first time.
class CheckedNetwork {
 public:
  explicit CheckedNetwork(ExternalNetwork network);

  Tensor features(const Tensor& inputs);
  /// Zero if the network has none. Requires a call of `features`.
  [[nodiscard]] Tensor gradients(const Tensor& inputs, const Tensor& weights) const;
  [[nodiscard]] const Rows& widths() const { return widths_; }

 private:
  ExternalNetwork network_;
  Rows widths_;
};

Tensor columns_of(const Tensor& table, std::size_t first, std::size_t count);

}  // namespace nninf
