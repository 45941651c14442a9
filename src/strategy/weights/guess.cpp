module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
Guess::Guess(const Encoding& encoding) {
  std::vector<Params::Entry> guesses;
  for (const Parameter& parameter : encoding.space().parameters()) {
    if (parameter.guess) guesses.emplace_back(parameter.name, *parameter.guess);
  }
  if (guesses.empty()) return;
  point_ = encoding.encode_some(Params(std::move(guesses)));
  for (std::size_t j = 0; j < point_.size(); ++j) {
    if (!std::isnan(point_[j])) coordinates_.push_back(j);
  }
}

Vector Guess::drawn_in(Vector point, std::size_t step, const Encoding& encoding) const {
  // The first point is the guess. Every second one after it stays where it is, in case the guess is wrong.
  constexpr double later_pull = 0.7;
  if (step % 2 == 1) return point;
  const double pull = step == 0 ? 1 : later_pull;
  Vector moved = point;
  Random random(step);
  for (const std::size_t j : coordinates_) {
    const Coordinate& coordinate = encoding.coordinates()[j];
    if (coordinate.ordered && coordinate.levels > 2) {
      moved[j] = std::lerp(point[j], point_[j], pull);
    } else if (random.uniform() < pull) {
      moved[j] = point_[j];
    }
  }
  return encoding.project(moved) ? moved : point;
}

Acquisition Guess::distance_to(Vector point, const Encoding& encoding) const {
  constexpr double tie_break = 1e-3;
  return [guessed = coordinates_, point = std::move(point), encoding](const Tensor& points,
                                                                      Tensor* /*gradients*/) {
    Vector squares;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      squares.push_back(tie_break * encoding.squared_distance(points.row(i), point));
      for (const std::size_t j : guessed)
        squares[i] += std::pow(encoding.coordinates()[j].gap(points(i, j), point[j]), 2);
    }
    return squares;
  };
}

Acquisition Guess::weight(const Dataset& data) const {
  const Acquisition prior = faded_prior(data.size(), data.encoding());
  if (!prior || data.size() < 3) return prior;
  const Vector scores = prior(data.points(), nullptr);
  const double at_best = scores[data.best_row()];
  const auto nearer =
      std::count_if(scores.begin(), scores.end(), [&](double score) { return score < at_best; });
  return 2 * static_cast<std::size_t>(nearer) < scores.size() ? prior : Acquisition();
}

Acquisition Guess::faded_prior(std::size_t results, const Encoding& encoding) const {
  static constexpr double width = 0.25;  // of a range: "near" is vague
  static constexpr double floor = 0.1;   // so that a wrong guess shuts no value out
  constexpr double first_power = 2;
  constexpr double lifetime = 30;  // results, after which the model knows more than a hunch
  constexpr double most_guesses =
      8;  // more than so many share their weight, or no result could outweigh them
  const double left = 1 - (static_cast<double>(results) / lifetime);
  if (empty() || left <= 0) return {};
  const double power =
      first_power * left * left * std::min(1.0, most_guesses / static_cast<double>(coordinates_.size()));
  return [*this, encoding, power](const Tensor& points, Tensor* gradients) {
    if (gradients != nullptr) *gradients = Tensor(points.shape());
    Vector scores(points.rows());
    for (std::size_t i = 0; i < points.rows(); ++i) {
      for (const std::size_t j : coordinates_) {
        const Coordinate& coordinate = encoding.coordinates()[j];
        const double gap = coordinate.gap(points(i, j), point_[j]) / width;
        const double bell = (1 - floor) * std::exp(-gap * gap / 2);
        scores[i] -= power * std::log(floor + bell);
        if (gradients != nullptr && coordinate.ordered)
          (*gradients)(i, j) = power * bell / (floor + bell) * gap / width;
      }
    }
    return scores;
  };
}

}  // namespace nninf
