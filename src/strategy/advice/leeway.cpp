// How far each setting may stray from the recommended one.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// `point` with one coordinate moved, if the rules allow that. In a mixture the other parts give way.
std::optional<Vector> moved_to(Vector point, std::size_t coordinate, double at, const Encoding& encoding) {
  const Vector before = point;
  point[coordinate] = at;
  if (!encoding.project(point, coordinate)) return std::nullopt;
  const auto is_part = [&](std::size_t j) {
    return is_tied(encoding.space().parameters()[encoding.coordinates()[j].parameter], encoding.space());
  };
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (j != coordinate && std::abs(point[j] - before[j]) > same_point &&
        !(is_part(j) && is_part(coordinate)))
      return std::nullopt;
  }
  return point;
}

}  // namespace

std::vector<bool> Outlook::are_as_good(const Tensor& points) const {
  const double allowed_breach = std::max(breaches_at(Tensor::from_row(point_)).front(), 0.0);
  const std::vector<Belief> own = beliefs_at(Tensor::from_row(point_)).front();
  const Vector breaches = breaches_at(points);
  std::vector<bool> verdicts;
  for (const std::vector<Belief>& beliefs : beliefs_at(points)) {
    const std::size_t i = verdicts.size();
    bool is_good = breaches[i] <= allowed_breach && !risk_.is_likely_at(points.row(i));
    for (std::size_t k = 0; k < data_.objectives(); ++k) {
      // A model that knows little expects much the same everywhere, so its doubt must not grow either.
      const Column& column = data_.columns()[k];
      const auto worst = [&](const Belief& belief) {
        return std::max(column.loss(belief.interval.low), column.loss(belief.interval.high));
      };
      is_good = is_good && column.loss(beliefs[k].median) <= column.loss(own[k].median) + negligible_[k] &&
                worst(beliefs[k]) <= worst(own[k]) + (2 * negligible_[k]);
    }
    verdicts.push_back(is_good);
  }
  return verdicts;
}

Leeway Outlook::leeway_of_number(std::size_t coordinate) const {
  constexpr std::size_t steps = 32;  // ever longer, so that a narrow window is resolved too
  constexpr double near_bound = 0.01;
  const Encoding& encoding = data_.encoding();
  const double at = point_[coordinate];
  Leeway leeway{coordinate};
  bool matters = false;
  for (const double bound : {0.0, 1.0}) {
    Tensor line = Tensor::zeros(0, point_.size());
    for (std::size_t s = 1; s <= steps; ++s) {
      const double share = std::pow(static_cast<double>(s) / steps, 1.5);
      const std::optional<Vector> point = moved_to(point_, coordinate, std::lerp(at, bound, share), encoding);
      if (!point) break;
      line.append_row(*point);
    }
    const std::vector<bool> verdicts = are_as_good(line);
    const auto good =
        static_cast<std::size_t>(std::find(verdicts.begin(), verdicts.end(), false) - verdicts.begin());
    leeway.points.push_back(good > 0 ? copy_of(line.row(good - 1)) : point_);
    if (good == line.rows()) continue;
    const std::vector<Belief> far = beliefs_at(Tensor::from_row(line.row(line.rows() - 1))).front();
    for (std::size_t k = 0; k < data_.objectives(); ++k) {
      const Column& column = data_.columns()[k];
      matters = matters || column.loss(far[k].median) > column.loss(beliefs_[k].median) + negligible_[k];
    }
  }
  const Parameter& parameter = encoding.space().parameters()[encoding.coordinates()[coordinate].parameter];
  const bool is_absent_part = at <= near_bound && parameter.low == 0 && is_tied(parameter, encoding.space());
  leeway.is_at_bound = matters && std::min(at, 1 - at) <= near_bound && !is_absent_part;
  return leeway;
}

std::vector<Leeway> Outlook::leeways() const {
  constexpr std::size_t most_labels = 200;
  const Encoding& encoding = data_.encoding();
  const std::vector<bool> movable = encoding.movable(point_);
  std::vector<Leeway> all;
  for (std::size_t j = 0; j < point_.size(); ++j) {
    const Coordinate& coordinate = encoding.coordinates()[j];
    const Parameter& parameter = encoding.space().parameters()[coordinate.parameter];
    if (!movable[j] || !parameter.shape.empty()) continue;
    if (coordinate.ordered && parameter.type != Parameter::Type::boolean) {
      all.push_back(leeway_of_number(j));
      continue;
    }
    Tensor others = Tensor::zeros(0, point_.size());
    const std::size_t labels = parameter.values.size();
    for (std::size_t label = 0; label < labels && labels > 1 && labels <= most_labels; ++label) {
      const auto point =
          moved_to(point_, j, static_cast<double>(label) / static_cast<double>(labels - 1), encoding);
      if (point && *point != point_) others.append_row(*point);
    }
    const std::vector<bool> verdicts = are_as_good(others);
    all.push_back({j, {point_}});
    for (std::size_t i = 0; i < others.rows(); ++i) {
      if (verdicts[i]) all.back().points.push_back(copy_of(others.row(i)));
    }
  }
  return all;
}

}  // namespace nninf
