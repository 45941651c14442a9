module;

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

void Adam::step(std::span<double> parameters, std::span<const double> gradient, double rate) {
  constexpr double mean_decay = 0.9;
  constexpr double square_decay = 0.999;
  constexpr double tiny = 1e-100;  // keeps the moments of idle weights from slow subnormal numbers
  mean_.resize(parameters.size());
  square_.resize(parameters.size());
  ++steps_;
  const double length =
      rate * std::sqrt(1 - std::pow(square_decay, steps_)) / (1 - std::pow(mean_decay, steps_));
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const double slope = gradient[i] + tiny;
    mean_[i] += (1 - mean_decay) * (slope - mean_[i]);
    square_[i] += (1 - square_decay) * ((slope * slope) - square_[i]);
    parameters[i] -= length * mean_[i] / (std::sqrt(square_[i]) + 1e-10);
  }
}

Variable mean_squared_error(const Variable& outputs, std::span<const double> targets) {
  const Variable errors = outputs - Variable(Tensor({targets.size(), 1}, copy_of(targets)));
  return affine(sum_to(errors * errors, 1, 1), 1 / static_cast<double>(targets.size()));
}

void train(Sequential& network, Adam& adam, const Tensor& inputs, std::span<const double> targets,
           const TrainingPlan& plan, Random& random) {
  Vector parameters = network.parameters();
  for (std::size_t step = 0; step < plan.steps; ++step) {
    const std::vector<std::size_t> batch = random.choose(plan.batch, targets.size());
    const Variable loss =
        mean_squared_error(network.forward(Variable(inputs.select_rows(batch))), select(targets, batch));
    adam.step(parameters, concatenate(gradients(loss, network.weights())), plan.rate);
    network.set_parameters(parameters);
  }
}

}  // namespace nninf
