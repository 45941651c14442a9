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

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :formula;
import :polytope;

namespace nninf {
namespace {

bool is_pinned(const Pins& pins, std::size_t coordinate) {
  return !pins.empty() && !std::isnan(pins[coordinate]);
}

bool keeps(const NonzeroLimit& limit, const Vector& values) {
  const auto nonzero =
      std::count_if(limit.axes.begin(), limit.axes.end(), [&](auto i) { return values[i] != 0; });
  return static_cast<std::size_t>(nonzero) <= limit.most;
}

}  // namespace

FeasibleSet::FeasibleSet(std::vector<std::size_t> coordinates, std::vector<Axis> axes, std::vector<Row> rows,
                         std::vector<NonzeroLimit> limits, std::vector<FormulaRule> curves)
    : coordinates_(std::move(coordinates)),
      axes_(std::move(axes)),
      rows_(std::move(rows)),
      limits_(std::move(limits)),
      curves_(std::move(curves)) {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const Axis& axis = axes_[i];
    box_.low.push_back(axis.low());
    box_.high.push_back(axis.high());
    const double size = axis.log() ? axis.low() : std::max(std::abs(axis.low()), std::abs(axis.high()));
    for (Row& row : rows_) {
      row.resolution += 8 * std::numeric_limits<double>::epsilon() * std::abs(row.coefficients[i]) * size;
    }
  }
}

FeasibleSet::Result FeasibleSet::survey(std::span<double> point, const Pins& pins) {
  const Box box = box_for(pins);
  Vector middle;
  for (const Axis& axis : axes_) middle.push_back(axis.relaxed_value(0.5));
  Vector known = middle;
  const std::size_t rules = rows_.size() + limits_.size() + curves_.size();
  const std::size_t budget = (4'000'000 / (axes_.size() * rules * rules)) + (8 * axes_.size());
  const std::size_t most_parts = curves_.empty() ? 200'000 : 2'000;  // a curve's cost a hundred times more
  constexpr std::size_t restarts = 200;
  const Result result = search_widely(box, middle, std::min(budget, most_parts), restarts, known);
  if (result != Result::found) return result;
  store(known, point, pins);
  find_landmarks(box, known);
  return result;
}

Box FeasibleSet::box_for(const Pins& pins) const {
  Box box = box_;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (is_pinned(pins, coordinates_[i])) box.low[i] = box.high[i] = pins[coordinates_[i]];
  }
  return box;
}

bool FeasibleSet::contains(std::span<const double> point, const Pins& pins) const {
  Vector values(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const std::size_t j = coordinates_[i];
    values[i] = is_pinned(pins, j) ? pins[j] : axes_[i].value_of(point[j]);
  }
  return all_hold(rows_, values) && keeps_curves(values) &&
         std::all_of(limits_.begin(), limits_.end(),
                     [&](const NonzeroLimit& limit) { return keeps(limit, values); });
}

bool FeasibleSet::project(std::span<double> point, const Pins& pins) const {
  if (contains(point, pins)) return true;
  Vector target(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const std::size_t j = coordinates_[i];
    target[i] = is_pinned(pins, j) ? pins[j] : axes_[i].relaxed_value(std::clamp(point[j], -100.0, 100.0));
  }
  Vector values(axes_.size());
  constexpr std::size_t restarts = 8;
  if (search_widely(box_for(pins), target, 200 + (8 * axes_.size()), restarts, values) != Result::found)
    return false;
  store(values, point, pins);
  return curves_.empty() || contains(point, pins);  // storing moves the last bits
}

FeasibleSet::Result FeasibleSet::search(const Box& box, const Vector& target, std::size_t& budget,
                                        Vector& values) const {
  const Vector scale = scale_at(target);
  std::vector<Part> open{{box, std::vector<bool>(axes_.size())}};
  for (; !open.empty(); --budget) {
    if (budget == 0) return Result::gave_up;
    const Part part = std::move(open.back());
    open.pop_back();
    if (!nearest(part.box, target, scale, values) || split_on_limit(part, values, open)) continue;
    const auto i = between_levels(part.box, values);
    if (Vector whole = values; i ? round_and_mend(part.box, scale, whole) : settle(part.box, scale, whole)) {
      values = std::move(whole);
      if (!split_on_limit(part, values, open)) return Result::found;
    } else if (i) {
      const double level = axes_[*i].level_of(values[*i]);
      Part below = part;
      Part above = part;
      below.box.high[*i] = axes_[*i].value_at(std::floor(level));
      above.box.low[*i] = axes_[*i].value_at(std::ceil(level));
      if (level - std::floor(level) > 0.5) std::swap(below, above);
      open.push_back(std::move(above));
      open.push_back(std::move(below));  // the nearer side is taken first
    }
  }
  return Result::empty;
}

bool FeasibleSet::split_on_limit(const Part& part, const Vector& values, std::vector<Part>& open) const {
  const auto broken =
      std::find_if(limits_.begin(), limits_.end(), [&](const auto& limit) { return !keeps(limit, values); });
  if (broken == limits_.end()) return false;
  Rows undecided;
  for (const std::size_t i : broken->axes) {
    if (!part.granted[i] && part.box.low[i] <= 0 && part.box.high[i] >= 0) undecided.push_back(i);
  }
  const std::size_t taken = broken->axes.size() - undecided.size();
  if (taken > broken->most) return true;

  Part without = part;
  if (taken == broken->most) {
    for (const std::size_t i : undecided) without.box.low[i] = without.box.high[i] = 0;
    open.push_back(std::move(without));
    return true;
  }
  const auto share = [&](std::size_t i) {
    return values[i] == 0 ? 0 : std::abs(values[i]) / (box_.high[i] - box_.low[i]);
  };
  const std::size_t largest = *std::max_element(undecided.begin(), undecided.end(),
                                                [&](auto a, auto b) { return share(a) < share(b); });
  without.box.low[largest] = without.box.high[largest] = 0;
  open.push_back(std::move(without));
  open.emplace_back(part).granted[largest] = true;
  return true;
}

std::optional<std::size_t> FeasibleSet::between_levels(const Box& box, const Vector& values) const {
  std::optional<std::size_t> furthest;
  double largest = 1e-9;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!axes_[i].discrete() || box.low[i] == box.high[i]) continue;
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
    if (!axes_[i].discrete() || box.low[i] == box.high[i]) continue;
    values[i] = box.low[i] = box.high[i] = axes_[i].value_at(std::round(axes_[i].level_of(values[i])));
  }
  if (all_hold(rows_, values) && keeps_curves(values)) return true;
  return box.low != box.high && nearest(box, Vector(values), scale, values);
}

/// Distance is measured in coordinates, so a small value on a log scale moves little.
Vector FeasibleSet::scale_at(const Vector& values) const {
  Vector scale(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    scale[i] = std::max(axes_[i].slope(values[i]), 1e-6 * (box_.high[i] - box_.low[i]));
  }
  return scale;
}

void FeasibleSet::store(const Vector& values, std::span<double> point, const Pins& pins) const {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!is_pinned(pins, coordinates_[i])) point[coordinates_[i]] = axes_[i].coordinate_of(values[i]);
  }
}

}  // namespace nninf
