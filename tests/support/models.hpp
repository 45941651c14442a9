/// What the tests of kernels and posteriors share. It imports modules, so include it after the standard
/// headers.
#pragma once

#include <catch2/catch.hpp>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "support/derivatives.hpp"
#include "support/networks.hpp"

import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf::testing {

inline Encoding unit_square() { return Encoding(Space{real("x", 0, 1), real("y", 0, 1)}); }

/// Three coordinates, which are five model inputs.
inline Encoding numbers_around_a_choice() {
  return Encoding(Space{real("x", -1, 2), choice("c", {"p", "q", "r"}), real("y", 0.1, 3, {.log = true})});
}

inline Tensor random_points(const Encoding& encoding, std::size_t count, Random& random) {
  Tensor points;
  while (points.rows() < count) points.append_row(encoding.sample(random));
  return points;
}

/// A prior mean, and one group with a feature for each coordinate. Neither depends on a choice.
inline FeatureMap wave_features(const Encoding& encoding) {
  Vector frequencies;
  for (const Coordinate& coordinate : encoding.coordinates())
    frequencies.push_back(coordinate.ordered ? 3 : 0);
  return {.groups = 1,
          .width = encoding.width(),
          .rows_per_pass = 2,
          .at = [frequencies = Variable(Tensor::from_row(frequencies))](const Variable& points) {
            const Variable waves = sin(points * frequencies);
            return Features{.mean = sum_to(waves * waves, points.rows(), 1), .groups = {Tangents(waves)}};
          }};
}

inline FeatureMap features_of(const Network& network, const Encoding& encoding) {
  return network_features(load_user_network(network.layers, network.weights, ModelInputs(encoding), 0),
                          encoding);
}

/// `finite_differences` with the choices held, so that their slopes are zero.
inline Tensor slopes_by_numbers(const std::function<double(const Tensor&)>& f, const Tensor& points,
                                const Encoding& encoding) {
  const auto with_choices_held = [&](Tensor moved) {
    for (std::size_t k = 0; k < moved.size(); ++k) {
      if (!encoding.coordinates()[k % encoding.width()].ordered) moved[k] = points[k];
    }
    return f(moved);
  };
  return finite_differences(with_choices_held, points);
}

/// Checks the gradient of a weighted sum of means and sigmas by the points.
inline void check_pullback(const Posterior& posterior, const Tensor& points, const Encoding& encoding,
                           double tolerance) {
  Random random(0);
  std::vector<Prediction> weights(points.rows());
  for (Prediction& weight : weights) weight = {random.normal(), random.normal()};
  const auto total = [&](const Tensor& moved) {
    const std::vector<Prediction> each = posterior.predict(moved);
    double sum = 0;
    for (std::size_t i = 0; i < each.size(); ++i)
      sum += (weights[i].mean * each[i].mean) + (weights[i].sigma * each[i].sigma);
    return sum;
  };
  Posterior::Pullback pullback;
  static_cast<void>(posterior.predict_batch(points, &pullback));
  check_close(pullback(weights), slopes_by_numbers(total, points, encoding), tolerance);
}

}  // namespace nninf::testing
