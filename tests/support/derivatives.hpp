// One checker for every derivative. It imports a module, so include it after every other header.
#pragma once

#include <catch2/catch.hpp>
#include <functional>
#include <vector>

import nninf.tensor_autodiff;

namespace nninf::testing {

using autodiff::Variable;
using Function = std::function<Variable(const std::vector<Variable>&)>;

inline Tensor random_tensor(const Shape& shape, Random& random, double low = -1, double high = 1) {
  Tensor tensor(shape);
  for (double& value : tensor.values()) value = random.uniform(low, high);
  return tensor;
}

template <typename Actual, typename Expected>
void check_close(const Actual& actual, const Expected& expected, double tolerance) {
  REQUIRE(actual.size() == expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    CAPTURE(i);
    REQUIRE(actual[i] == Approx(expected[i]).epsilon(tolerance).margin(tolerance));
  }
}

/// The gradient of `f` at `x`, by central differences.
inline Tensor finite_differences(const std::function<double(const Tensor&)>& f, const Tensor& x) {
  constexpr double step = 1e-5;
  Tensor gradient = x;
  for (std::size_t i = 0; i < x.size(); ++i) {
    Tensor above = x;
    Tensor below = x;
    above[i] += step;
    below[i] -= step;
    gradient[i] = (f(above) - f(below)) / (2 * step);
  }
  return gradient;
}

/// Checks the derivatives of `f` by each input, up to `order`, against finite differences.
inline void check_derivatives(const Function& f, const std::vector<Variable>& inputs, int order = 2) {
  Random random(order);
  const Variable weights(random_tensor(f(inputs).value().shape(), random));
  // Squared, so that the gradient that reaches `f` depends on the inputs even where `f` is linear.
  const auto total = [&](const std::vector<Variable>& at) {
    const Variable y = f(at);
    return sum_to(y * (y + weights), 1, 1);
  };
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    CAPTURE(order, k);
    const Function gradient = [&](const std::vector<Variable>& at) { return gradients(total(at), at)[k]; };
    const auto with_input = [&](const Tensor& value) {
      std::vector<Variable> moved = inputs;
      moved[k] = Variable(value);
      return total(moved).value()[0];
    };
    check_close(gradient(inputs).value(), finite_differences(with_input, inputs[k].value()), 1e-5);
    if (order > 1) check_derivatives(gradient, inputs, order - 1);
  }
}

}  // namespace nninf::testing
