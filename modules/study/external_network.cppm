/// A network that runs outside nninf, and what a study keeps of it.
export module nninf.study:external_network;

import nninf.standard;

export namespace nninf {

/// A row of numbers for each of some points.
struct Batch {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values{};  ///< one row after another
};

/// Any model, in any framework. Its inputs are the settings in the space's order and in their own units: an
/// array is flattened, and a choice has a 0 or 1 for each value. A row's features must depend on that row
/// alone. The functions are called one at a time, and must not call the optimizer. What they throw becomes an
/// `Error` of the call that needed them.
struct ExternalNetwork {
  /// Groups of features, such as the activations of a few layers. The results decide how much each counts.
  std::function<std::vector<Batch>(const Batch& inputs)> features{};
  /// The gradient by the inputs of Σ weights · features, where `weights` has the features' shapes. Optional.
  std::function<Batch(const Batch& inputs, const std::vector<Batch>& weights)> gradients{};
};

/// Tells one network from another: for each group, a random projection of its features at some fixed points.
struct Fingerprint {
  std::vector<std::vector<double>> groups{};
};

}  // namespace nninf
