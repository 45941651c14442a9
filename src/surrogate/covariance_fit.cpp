module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t most_separate_lengths = 50;
constexpr double least_noise = 1e-6;
constexpr double steepest = 2;  // Adam would remember a poor start's huge slopes, and then crawl
// Deviations of the normal priors on the logarithms.
constexpr double length_spread = 1;
constexpr double other_spread = 2.5;

Vector logarithms(const Covariance& covariance) {
  Vector all = covariance.lengths;
  all.insert(all.end(), {covariance.variance, covariance.noise});
  all.insert(all.end(), covariance.gains.begin(), covariance.gains.end());
  for (double& value : all) value = std::log(value);
  return all;
}

Covariance from_logarithms(Vector all, std::size_t inputs) {
  for (double& value : all) value = std::exp(value);
  const auto rest = all.begin() + static_cast<std::ptrdiff_t>(inputs);
  return {
      .lengths = {all.begin(), rest}, .variance = rest[0], .noise = rest[1], .gains = {rest + 2, all.end()}};
}

}  // namespace

bool Covariance::operator==(const Covariance&) const = default;

Covariance Covariance::typical(std::size_t inputs, std::size_t grams) {
  return {.lengths = Vector(inputs, 0.5 * std::sqrt(static_cast<double>(inputs))),
          .gains = Vector(grams, 1.0)};
}

double negative_log_evidence(const Covariance& covariance, const CovarianceData& data, Vector& gradient) {
  const std::size_t count = data.values.size();
  const Variable points(data.points);
  const Variable smooth = Matern(covariance, data.points)(points);
  Tensor total = smooth.value();
  for (std::size_t k = 0; k < data.grams.size(); ++k)
    add_scaled(total.values(), covariance.gains[k], data.grams[k].values());
  for (std::size_t i = 0; i < count; ++i) total(i, i) += covariance.noise + data.errors[i];
  const Cholesky factor = Cholesky::with_jitter(total);
  const Vector dual = factor.solve(data.values);

  // The derivative by K is W = (K⁻¹ − dual dualᵀ) / 2.
  Tensor by_total = factor.inverse();
  const Tensor row = Tensor::from_row(dual);
  multiply_into(by_total, row, row, Transpose::left, -0.5, 0.5);

  // Lengthening an input is the same as shrinking it in both of the kernel's arguments.
  const Tensor by_points = autodiff::gradients({{smooth, Variable(by_total)}}, {points})[0].value();
  gradient.assign(data.points.columns(), 0);
  double trace = 0;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < data.points.columns(); ++j)
      gradient[j] -= 2 * data.points(i, j) * by_points(i, j);
    trace += by_total(i, i);
  }
  gradient.insert(gradient.end(),
                  {dot(by_total.values(), smooth.value().values()), covariance.noise * trace});
  for (std::size_t k = 0; k < data.grams.size(); ++k) {
    gradient.push_back(covariance.gains[k] * dot(by_total.values(), data.grams[k].values()));
  }
  return (dot(dual, data.values) + factor.log_determinant()) / 2;
}

Covariance fit_covariance(const Covariance& start, const CovarianceData& data, std::size_t steps) {
  const std::size_t inputs = start.lengths.size();
  const Vector typical = logarithms(Covariance::typical(inputs, start.gains.size()));
  Vector logs = logarithms(start);
  Vector gradient;
  Adam adam;
  for (std::size_t step = 0; step < steps; ++step) {
    negative_log_evidence(from_logarithms(logs, inputs), data, gradient);
    if (inputs > most_separate_lengths) {
      const auto lengths = std::span(gradient).first(inputs);
      std::fill(lengths.begin(), lengths.end(), std::accumulate(lengths.begin(), lengths.end(), 0.0));
    }
    for (std::size_t j = 0; j < logs.size(); ++j) {
      const double spread = j < inputs ? length_spread : other_spread;
      gradient[j] =
          std::clamp(gradient[j] + ((logs[j] - typical[j]) / (spread * spread)), -steepest, steepest);
    }
    adam.step(logs, gradient, 0.3 * static_cast<double>(steps - step) / static_cast<double>(steps));
    logs[inputs + 1] = std::max(logs[inputs + 1], std::log(least_noise));
  }
  return from_logarithms(logs, inputs);
}

}  // namespace nninf
