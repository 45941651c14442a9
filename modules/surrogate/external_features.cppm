export module nninf.surrogate:external_features;

import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :features;
import :inputs;
import :sequential;

export namespace nninf {

/// An `ExternalNetwork` over the points of one space. It checks every reply, and throws `network_failed` for
/// a bad one. Thread-safe, and cheap to copy: copies share what they have computed.
class ExternalFeatures {
 public:
  /// Runs the network once, on the reference points.
  ExternalFeatures(ExternalNetwork network, const ModelInputs& inputs);

  /// The features of these points will be computed only once.
  void expect(const Tensor& points) const;

  /// Its groups, and an image's pyramid, as for an imported network.
  [[nodiscard]] FeatureMap map() const;
  /// The same groups under a new linear layer, which is all that can be trained.
  [[nodiscard]] Sequential with_head(std::uint64_t seed) const;

  [[nodiscard]] Fingerprint fingerprint() const;
  /// Whether that is its own, but for the rounding of another device or precision.
  [[nodiscard]] bool matches(const Fingerprint& stored) const;

 private:
  class Passes;
  /// All groups side by side, on the tape, where they can be differentiated once.
  [[nodiscard]] autodiff::Variable at(const autodiff::Variable& points) const;

  Sequential decoder_;
  Encoding encoding_;
  std::shared_ptr<Passes> passes_;
};

}  // namespace nninf
