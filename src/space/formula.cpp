/// A formula's value and its gradient.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :formula;

namespace nninf {
namespace {

using autodiff::Variable;
using Operation = Formula::Operation;

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

/// Runs the steps on a stack. `apply` takes an operation and two operands, which are the same if it has one.
template <class Number>
Number run_steps(const std::vector<Formula::Step>& steps, const auto& leaf, const auto& apply) {
  std::vector<Number> stack;
  for (const Formula::Step& step : steps) {
    if (step.operation < Operation::negate) {
      stack.push_back(leaf(step));
      continue;
    }
    const Number last = stack.back();
    if (step.operation >= Operation::add) stack.pop_back();
    stack.back() = apply(step.operation, stack.back(), last);
  }
  return stack.back();
}

double value_of_leaf(const Formula::Step& step, std::span<const double> numbers) {
  if (step.operation == Operation::number) return step.number;
  if (step.operation == Operation::parameter) return numbers[step.parameter];
  const double position = std::round(numbers[step.parameter]);
  if (position < 0) return 0;
  return position < static_cast<double>(step.by_label->size())
             ? (*step.by_label)[static_cast<std::size_t>(position)]
             : undefined;
}

double computed(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::negate:
      return -a;
    case Operation::abs:
      return std::abs(a);
    case Operation::sqrt:
      return std::sqrt(a);
    case Operation::exp:
      return std::exp(a);
    case Operation::log:
      return std::log(a);
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a / b;
    case Operation::power:
      return std::pow(a, b);
    case Operation::min:
      return std::min(a, b);
    default:
      return std::max(a, b);
  }
}

Variable scalar(double number) { return Variable(Tensor::from_row(Vector{number})); }

Variable taped(Operation operation, const Variable& a, const Variable& b) {
  const double first = a.value()[0];
  const double second = b.value()[0];
  switch (operation) {
    case Operation::negate:
      return affine(a, -1);
    case Operation::abs:
      return affine(a, first < 0 ? -1 : 1);
    case Operation::sqrt:
      return power(a, 0.5);
    case Operation::exp:
      return exp(a);
    case Operation::log:
      return log(a);
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a * power(b, -1);
    // Only a positive base has a slope by its exponent.
    case Operation::power:
      return first > 0 ? exp(b * log(a)) : power(a, second);
    case Operation::min:
      return first <= second ? a : b;
    default:
      return first >= second ? a : b;
  }
}

}  // namespace

double Formula::value(std::span<const double> numbers) const {
  return run_steps<double>(
      steps_, [&](const Step& step) { return value_of_leaf(step, numbers); },
      [](Operation operation, double a, double b) {
        const double result = computed(operation, a, b);
        return std::isfinite(a) && std::isfinite(b) && std::isfinite(result) ? result : undefined;
      });
}

Vector Formula::gradient(std::span<const double> numbers) const {
  std::vector<Variable> inputs;
  Rows places;
  const auto leaf = [&](const Step& step) {
    if (step.operation != Operation::parameter) return scalar(value_of_leaf(step, numbers));
    places.push_back(step.parameter);
    return inputs.emplace_back(scalar(numbers[step.parameter]));
  };
  const auto output = run_steps<Variable>(steps_, leaf, taped);
  const std::vector<Variable> slopes = gradients(output, inputs);
  Vector all(numbers.size());
  for (std::size_t i = 0; i < places.size(); ++i) all[places[i]] += slopes[i].value()[0];
  return all;
}

Rows Formula::parameters() const {
  std::set<std::size_t> named;
  for (const Step& step : steps_) {
    if (step.operation == Operation::parameter || step.operation == Operation::property)
      named.insert(step.parameter);
  }
  return {named.begin(), named.end()};
}

bool Formula::is_linear() const {
  constexpr int curved = 2;  // any degree above 1
  const auto leaf = [](const Step& step) {
    if (step.operation == Operation::number) return 0;
    return step.operation == Operation::parameter ? 1 : curved;
  };
  return curved > run_steps<int>(steps_, leaf, [](Operation operation, int a, int b) {
           if (operation == Operation::multiply) return a + b;
           const bool keeps_degree = operation == Operation::negate || operation == Operation::add ||
                                     operation == Operation::subtract ||
                                     (operation == Operation::divide && b == 0);
           return keeps_degree || a + b == 0 ? std::max(a, b) : curved;
         });
}

Formula Formula::renumbered(const std::map<std::size_t, std::size_t>& places) const {
  std::vector<Step> steps = steps_;
  for (Step& step : steps) {
    if (const auto place = places.find(step.parameter); place != places.end()) step.parameter = place->second;
  }
  return Formula(std::move(steps));
}

double FormulaRule::excess(std::span<const double> numbers) const {
  return left.value(numbers) - right.value(numbers);
}

Vector FormulaRule::gradient(std::span<const double> numbers) const {
  Vector slopes = left.gradient(numbers);
  add_scaled(slopes, -1, right.gradient(numbers));
  return slopes;
}

double FormulaRule::size(std::span<const double> numbers, const Vector& slopes) const {
  double sum = std::abs(left.value(numbers)) + std::abs(right.value(numbers));
  for (std::size_t i = 0; i < slopes.size(); ++i)
    sum += std::isfinite(slopes[i]) ? std::abs(slopes[i] * numbers[i]) : 0;
  return sum;
}

bool FormulaRule::holds(std::span<const double> numbers) const {
  const double a = left.value(numbers);
  const double b = right.value(numbers);
  if (!std::isfinite(a - b)) return false;
  if (equal) return std::abs(a - b) <= 1e-12 * size(numbers, gradient(numbers));
  const double rounding = 1e-15 * (std::abs(a) + std::abs(b));  // so 0.1 * 3 is at most 0.3, and not below it
  return strict ? a - b < -rounding : a - b <= rounding;
}

Rows FormulaRule::parameters() const {
  std::set<std::size_t> named;
  for (const Formula* side : {&left, &right}) {
    for (const std::size_t parameter : side->parameters()) named.insert(parameter);
  }
  return {named.begin(), named.end()};
}

}  // namespace nninf
