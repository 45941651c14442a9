/// Reverse-mode differentiation of whole tensors.
export module nninf.tensor_autodiff:variable;

import nninf.standard;
import :tensor;

export namespace nninf::autodiff {

/// An immutable matrix that remembers how it was computed. Cheap to copy, and thread-safe.
class Variable {
 public:
  /// Given the gradient by `result`, the gradient by its operand number `which`. It is computed from
  /// variables, so a backward pass can be differentiated in turn.
  using Derivative =
      std::function<Variable(const Variable& result, const Variable& upstream, std::size_t which)>;

  /// No value.
  Variable() = default;
  /// A value with no past: an input, a weight or a constant.
  explicit Variable(Tensor value);
  /// The result of a primitive.
  Variable(Tensor value, std::vector<Variable> operands, Derivative derivative);

  explicit operator bool() const { return static_cast<bool>(node_); }
  [[nodiscard]] const Tensor& value() const;
  [[nodiscard]] std::size_t rows() const { return value().rows(); }
  [[nodiscard]] std::size_t columns() const { return value().columns(); }
  [[nodiscard]] const Variable& operand(std::size_t which) const;

 private:
  friend class BackwardPass;
  struct Node;
  std::shared_ptr<const Node> node_;
};

/// An output, with the weight of each of its elements in the sum that is differentiated.
struct Seed {
  Variable output;
  Variable weights;
};

/// The gradient of Σ output ∘ weights by each of `inputs`, which may be intermediate results too.
/// It is zero for an input that no output depends on.
std::vector<Variable> gradients(const std::vector<Seed>& seeds, const std::vector<Variable>& inputs);
/// The same for the sum of the elements of `output`.
std::vector<Variable> gradients(const Variable& output, const std::vector<Variable>& inputs);

}  // namespace nninf::autodiff
