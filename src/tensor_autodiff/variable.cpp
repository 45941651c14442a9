module;

#include <algorithm>
#include <cstddef>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

namespace nninf::autodiff {

struct Variable::Node {
  Tensor value;
  std::vector<Variable> operands;
  Derivative derivative;
};

Variable::Variable(Tensor value) : Variable(std::move(value), {}, {}) {}

Variable::Variable(Tensor value, std::vector<Variable> operands, Derivative derivative)
    : node_(
          std::make_shared<const Node>(Node{std::move(value), std::move(operands), std::move(derivative)})) {}

const Tensor& Variable::value() const { return node_->value; }

const Variable& Variable::operand(std::size_t which) const { return node_->operands[which]; }

/// Carries gradients from outputs to inputs, through just the results that lie between them.
class BackwardPass {
 public:
  BackwardPass(const std::vector<Seed>& seeds, const std::vector<Variable>& inputs) {
    for (const Variable& input : inputs) state(input).wanted = true;
    for (const Seed& seed : seeds) {
      if (visit(seed.output)) accumulate(seed.output, seed.weights);
    }
    std::for_each(order_.rbegin(), order_.rend(), [this](const Variable* result) { propagate(*result); });
  }

  Variable gradient_by(const Variable& input) {
    const Variable& sum = state(input).gradient;
    return sum ? sum : Variable(Tensor::zeros(input.rows(), input.columns()));
  }

 private:
  struct State {
    bool visited = false;
    bool wanted = false;  // it is an input, or depends on one
    Variable gradient;
  };

  State& state(const Variable& variable) { return states_[variable.node_.get()]; }

  /// Lists each wanted result after its operands, and says whether this one is wanted.
  bool visit(const Variable& result) {  // NOLINT(misc-no-recursion): as deep as the network
    State& own = state(result);
    if (std::exchange(own.visited, true)) return own.wanted;
    for (const Variable& operand : result.node_->operands) own.wanted = visit(operand) || own.wanted;
    if (own.wanted) order_.push_back(&result);
    return own.wanted;
  }

  void accumulate(const Variable& variable, const Variable& share) {
    Variable& sum = state(variable).gradient;
    sum = sum ? sum + share : share;
  }

  void propagate(const Variable& result) {
    const Variable& upstream = state(result).gradient;
    const auto& operands = result.node_->operands;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (state(operands[i]).wanted) accumulate(operands[i], result.node_->derivative(result, upstream, i));
    }
  }

  std::unordered_map<const Variable::Node*, State> states_;
  std::vector<const Variable*> order_;
};

std::vector<Variable> gradients(const std::vector<Seed>& seeds, const std::vector<Variable>& inputs) {
  BackwardPass pass(seeds, inputs);
  std::vector<Variable> result;
  result.reserve(inputs.size());
  for (const Variable& input : inputs) result.push_back(pass.gradient_by(input));
  return result;
}

std::vector<Variable> gradients(const Variable& output, const std::vector<Variable>& inputs) {
  const Variable ones(Tensor({output.rows(), output.columns()}, Vector(output.value().size(), 1.0)));
  return gradients({{output, ones}}, inputs);
}

}  // namespace nninf::autodiff
