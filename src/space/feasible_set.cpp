module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import :axis;
import :polytope;
import :feasible_set;

namespace nninf {

FeasibleSet::FeasibleSet(std::vector<std::size_t> coordinates, std::vector<Axis> axes, std::vector<Row> rows)
    : coordinates_(std::move(coordinates)), axes_(std::move(axes)), rows_(std::move(rows)) {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const Axis& axis = axes_[i];
    box_.low.push_back(axis.low());
    box_.high.push_back(axis.high());
    centre_.push_back(axis.relaxed_value(0.5));
    const double size = axis.log() ? axis.low() : std::max(std::abs(axis.low()), std::abs(axis.high()));
    for (Row& row : rows_) {
      row.resolution += 8 * std::numeric_limits<double>::epsilon() * std::abs(row.coefficients[i]) * size;
    }
  }
  known_ = centre_;
  const std::size_t budget = (4'000'000 / (axes_.size() * rows_.size() * rows_.size())) + (8 * axes_.size());
  const Outcome outcome = search(box_, centre_, std::min<std::size_t>(budget, 200'000), known_);
  if (outcome == Outcome::empty) throw Error("no point within the parameters' bounds and steps satisfies");
  if (outcome == Outcome::gave_up) throw Error("a long search found no point on the steps that satisfies");
  find_landmarks();
}

bool FeasibleSet::contains(std::span<const double> point) const {
  Vector values(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) values[i] = axes_[i].value_of(point[coordinates_[i]]);
  return all_hold(rows_, values);
}

bool FeasibleSet::project(std::span<double> point, std::optional<std::size_t> pinned) const {
  if (contains(point)) return true;
  Box box = box_;
  Vector target(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    target[i] = axes_[i].relaxed_value(std::clamp(point[coordinates_[i]], -100.0, 100.0));
    if (coordinates_[i] == pinned)
      target[i] = box.low[i] = box.high[i] = axes_[i].value_of(point[coordinates_[i]]);
  }
  Vector values(axes_.size());
  if (search(box, target, 200 + (8 * axes_.size()), values) != Outcome::found) return false;
  store(values, point);
  return true;
}

FeasibleSet::Outcome FeasibleSet::search(const Box& box, const Vector& target, std::size_t budget,
                                         Vector& values) const {
  const Vector scale = scale_at(target);
  std::vector<Box> open;
  const auto visit = [&](const Box& part) {
    if (!find_nearest(rows_, part, target, scale, values)) return false;
    const auto i = between_levels(values);
    if (!i) return settle(part, scale, values);
    const double level = axes_[*i].level_of(values[*i]);
    Box below = part;
    Box above = part;
    below.high[*i] = axes_[*i].value_at(std::floor(level));
    above.low[*i] = axes_[*i].value_at(std::ceil(level));
    if (level - std::floor(level) > 0.5) std::swap(below, above);
    open.push_back(std::move(above));
    open.push_back(std::move(below));  // the nearer side is taken first
    return false;
  };
  if (visit(box)) return Outcome::found;
  for (; !open.empty(); --budget) {
    if (budget == 0) return Outcome::gave_up;
    const Box part = std::move(open.back());
    open.pop_back();
    if (visit(part)) return Outcome::found;
  }
  return Outcome::empty;
}

std::optional<std::size_t> FeasibleSet::between_levels(const Vector& values) const {
  std::optional<std::size_t> furthest;
  double largest = 1e-9;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!axes_[i].discrete()) continue;
    const double level = axes_[i].level_of(values[i]);
    const double gap = std::abs(level - std::round(level));
    if (gap <= largest || values[i] == axes_[i].value_at(std::round(level))) continue;
    largest = gap;
    furthest = i;
  }
  return furthest;
}

bool FeasibleSet::settle(Box box, const Vector& scale, Vector& values) const {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!axes_[i].discrete()) continue;
    values[i] = box.low[i] = box.high[i] = axes_[i].value_at(std::round(axes_[i].level_of(values[i])));
  }
  return all_hold(rows_, values) || find_nearest(rows_, box, Vector(values), scale, values);
}

/// Distance is measured in coordinates, so a small value on a log scale moves little.
Vector FeasibleSet::scale_at(const Vector& values) const {
  Vector scale(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    scale[i] = std::max(axes_[i].slope(values[i]), 1e-6 * (box_.high[i] - box_.low[i]));
  }
  return scale;
}

void FeasibleSet::store(const Vector& values, std::span<double> point) const {
  for (std::size_t i = 0; i < axes_.size(); ++i) point[coordinates_[i]] = axes_[i].coordinate_of(values[i]);
}

}  // namespace nninf
