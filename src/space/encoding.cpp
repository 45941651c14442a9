module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :layout;
import :rules;

namespace nninf {
namespace {

/// The levels that one move reaches: any other of a choice, or 1, 2, 4, … away on an ordered axis.
Vector levels_near(const Axis& axis, bool ordered, double coordinate) {
  Vector levels;
  if (!axis.discrete()) return levels;
  const double level = std::round(axis.level_of(axis.value_of(coordinate)));
  for (double stride = 1; stride < axis.levels(); stride += ordered ? stride : 1) {
    if (level - stride >= 0) levels.push_back(level - stride);
    if (level + stride < axis.levels()) levels.push_back(level + stride);
  }
  return levels;
}

/// The position of a choice's value, or −1 if it has no such one.
double position_of(const Value& value, const std::vector<Value>& values) {
  const auto found = std::find(values.begin(), values.end(), value);
  return found == values.end() ? -1 : static_cast<double>(found - values.begin());
}

}  // namespace

Encoding::Encoding(Space space) : layout_(std::make_shared<const Layout>(std::move(space))) {}

const Space& Encoding::space() const { return layout_->space; }
std::size_t Encoding::width() const { return coordinates().size(); }
const std::vector<Coordinate>& Encoding::coordinates() const { return layout_->coordinates; }

double Encoding::squared_distance(std::span<const double> a, std::span<const double> b) const {
  if (layout_->all_ordered) return nninf::squared_distance(a, b);
  double sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    const double gap = layout_->coordinates[j].gap(a[j], b[j]);
    sum += gap * gap;
  }
  return sum;
}

Vector Encoding::encode(const Params& params) const {
  Vector point;
  point.reserve(width());
  for (std::size_t p = 0; p < layout_->axes.size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    const bool in_order = p < params.entries().size() && params.entries()[p].name == parameter.name;
    const Value& value = in_order ? params.entries()[p].value : params.at(parameter.name);
    const Axis& axis = layout_->axes[p];
    if (parameter.type == Parameter::Type::choice) {
      point.push_back(axis.coordinate_of(position_of(value, parameter.values)));
    } else if (parameter.type == Parameter::Type::array) {
      for (const double element : std::get<Vector>(value)) point.push_back(axis.coordinate_of(element));
    } else {
      point.push_back(axis.coordinate_of(axis.tidied(std::get<double>(value))));
    }
  }
  return point;
}

Params Encoding::decode(std::span<const double> point) const {
  std::vector<Params::Entry> entries;
  entries.reserve(layout_->axes.size());
  for (std::size_t p = 0; p < layout_->axes.size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    const auto number = [&](std::size_t i) {
      return layout_->axes[p].value_of(point[layout_->offsets[p] + i]);
    };
    if (parameter.type == Parameter::Type::choice) {
      entries.emplace_back(parameter.name, parameter.values[static_cast<std::size_t>(number(0))]);
    } else if (parameter.type == Parameter::Type::array) {
      Vector elements(width_of(parameter));
      for (std::size_t i = 0; i < elements.size(); ++i) elements[i] = number(i);
      entries.emplace_back(parameter.name, std::move(elements));
    } else {
      entries.emplace_back(parameter.name, number(0));
    }
  }
  return Params(std::move(entries));
}

bool Encoding::project(std::span<double> point) const {
  return std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); }) &&
         layout_->project(point);
}

Vector Encoding::sample(Random& random) const {
  Vector uniforms(width());
  for (double& uniform : uniforms) uniform = random.uniform();
  return layout_->place(std::move(uniforms), random);
}

Vector Encoding::spread(std::uint64_t seed, std::size_t index) const {
  Random random(~seed, index);
  return layout_->place(layout_->sequence(seed, index), random);
}

Tensor Encoding::neighbours(std::span<const double> point) const {
  Tensor found = Tensor::zeros(0, width());
  Vector moved;
  for (std::size_t j = 0; j < width(); ++j) {
    const Axis& axis = layout_->axis_of(j);
    for (const double level : levels_near(axis, coordinates()[j].ordered, point[j])) {
      moved.assign(point.begin(), point.end());
      moved[j] = axis.coordinate_of(axis.value_at(level));
      // The other parameters give way, or a mixture would have no neighbours.
      if (layout_->feasible_sets.empty() || layout_->project(moved, j)) found.append_row(moved);
    }
  }
  return found;
}

double Encoding::combinations() const {
  double product = 1;
  for (const Coordinate& coordinate : coordinates()) product *= coordinate.levels;
  return product;
}

std::optional<Tensor> Encoding::grid(std::size_t limit) const {
  if (combinations() > static_cast<double>(limit)) return std::nullopt;
  const auto count = static_cast<std::size_t>(combinations());
  Tensor points = Tensor::zeros(0, width());
  Vector point(width());
  const auto allows = [&](const FeasibleSet& set) { return set.contains(point); };
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t rest = index;
    for (std::size_t j = width(); j-- > 0;) {
      const Axis& axis = layout_->axis_of(j);
      const auto levels = static_cast<std::size_t>(axis.levels());
      point[j] = axis.coordinate_of(axis.value_at(static_cast<double>(rest % levels)));
      rest /= levels;
    }
    if (std::all_of(layout_->feasible_sets.begin(), layout_->feasible_sets.end(), allows))
      points.append_row(point);
  }
  return points;
}

}  // namespace nninf
