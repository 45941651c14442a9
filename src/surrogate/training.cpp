module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.error;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

Variable squared_errors(const Variable& outputs, std::span<const double> targets) {
  const Variable errors =
      outputs - Variable(Tensor({targets.size(), 1}, Vector(targets.begin(), targets.end())));
  return errors * errors;
}

Variable cross_entropies(const Variable& outputs, std::span<const double> targets) {
  autodiff::Picks classes{.narrow = 1, .wide = outputs.columns()};
  Tensor largest = Tensor::zeros(outputs.rows(), 1);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i] < 0 || targets[i] >= static_cast<double>(outputs.columns()) ||
        targets[i] != std::floor(targets[i])) {
      throw Error("a target of cross-entropy must number one of the network's outputs, from 0");
    }
    classes.columns.push_back(static_cast<std::uint32_t>(targets[i]));
    const auto row = outputs.value().row(i);
    largest[i] = *std::max_element(row.begin(), row.end());
  }
  const Variable shifted = outputs - Variable(std::move(largest));  // so that exp cannot overflow
  return log(sum_to(exp(shifted), outputs.rows(), 1)) -
         gather(shifted, std::make_shared<const autodiff::Picks>(std::move(classes)));
}

}  // namespace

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

Variable mean_loss(Loss loss, const Variable& outputs, std::span<const double> targets) {
  const Variable each =
      loss == Loss::squared ? squared_errors(outputs, targets) : cross_entropies(outputs, targets);
  return affine(sum_to(each, 1, 1), 1 / static_cast<double>(targets.size()));
}

void train(Sequential& network, Adam& adam, const Tensor& inputs, std::span<const double> targets,
           const TrainingPlan& plan, Random& random) {
  Vector parameters = network.parameters();
  for (std::size_t step = 0; step < plan.steps; ++step) {
    const std::vector<std::size_t> batch = random.choose(plan.batch, targets.size());
    const Variable loss =
        mean_loss(plan.loss, network.forward(Variable(inputs.select_rows(batch))), select(targets, batch));
    adam.step(parameters, concatenate(gradients(loss, network.weights())), plan.rate);
    network.set_parameters(parameters);
  }
}

Vector select(std::span<const double> values, std::span<const std::size_t> indices) {
  Vector chosen(indices.size());
  std::transform(indices.begin(), indices.end(), chosen.begin(), [&](std::size_t i) { return values[i]; });
  return chosen;
}

}  // namespace nninf
