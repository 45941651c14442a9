module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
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

/// A value a hundred ranges away says next to nothing, and its powers must not swamp a model.
double within_reach(double coordinate) {
  constexpr double reach = 100;
  if (std::abs(coordinate) <= reach) return coordinate;
  if (!std::isfinite(coordinate)) return coordinate > 0 ? 2 * reach : -2 * reach;
  return std::copysign(reach + std::log(std::abs(coordinate) / reach), coordinate);
}

}  // namespace

Encoding::Encoding(Space space, const std::vector<Params>& earlier) {
  History history(space, earlier);
  layout_ = std::make_shared<const Layout>(std::move(space), std::move(history), Params());
}

const Params& Encoding::fixed() const { return layout_->fixed; }
bool Encoding::is_subspace() const { return !layout_->pins.empty(); }
const Fidelities& Encoding::fidelities() const { return layout_->fidelities; }
const std::vector<Branch>& Encoding::branches() const { return layout_->branches; }
const Space& Encoding::space() const { return layout_->space; }
const std::vector<Constraint>& Encoding::rules() const { return layout_->rules; }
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

void Encoding::Layout::append(std::size_t parameter, const Value& value, Vector& point) const {
  const Axis& axis = axes[parameter];
  if (const auto* elements = std::get_if<Vector>(&value)) {
    for (const double element : *elements) point.push_back(within_reach(axis.coordinate_of(element)));
    return;
  }
  const double coordinate = axis.coordinate_of(number_of(parameter, value));
  point.push_back(coordinates[offsets[parameter]].ordered ? within_reach(coordinate) : coordinate);
}

Vector Encoding::encode(const Params& params) const {
  const std::vector<Params::Entry>& entries = params.entries();
  Vector point;
  point.reserve(width());
  Vector numbers(layout_->axes.size(), std::numeric_limits<double>::quiet_NaN());  // of the active ones
  const auto holds = [&](const Clause& clause) {
    return std::find(clause.numbers.begin(), clause.numbers.end(), numbers[clause.parameter]) !=
           clause.numbers.end();
  };
  for (std::size_t p = 0, next = 0; p < numbers.size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    const bool in_order = next < entries.size() && entries[next].name == parameter.name;
    next += in_order ? 1 : 0;
    if (!is_setting(parameter)) continue;
    if (!std::all_of(layout_->conditions[p].begin(), layout_->conditions[p].end(), holds)) {
      point.insert(point.end(), parameter.shape.empty() ? 1 : width_of(parameter),
                   coordinates()[point.size()].resting_place());
      continue;
    }
    const Value& value = in_order ? entries[next - 1].value : params.at(parameter.name);
    layout_->append(p, value, point);
    if (parameter.shape.empty() && !branches().empty()) numbers[p] = layout_->number_of(p, value);
  }
  return point;
}

Vector Encoding::encode_some(const Params& params) const {
  Vector point;
  for (std::size_t p = 0; p < layout_->axes.size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    if (!is_setting(parameter) || !params.contains(parameter.name)) continue;
    point.resize(layout_->offsets[p], std::numeric_limits<double>::quiet_NaN());
    layout_->append(p, params.at(parameter.name), point);
  }
  point.resize(width(), std::numeric_limits<double>::quiet_NaN());
  return point;
}

Params Encoding::decode(std::span<const double> point) const {
  const std::vector<bool> active = layout_->activity(point);
  std::vector<Params::Entry> entries;
  entries.reserve(active.size());
  for (std::size_t p = 0; p < active.size(); ++p) {
    if (!active[p]) continue;
    const Parameter& parameter = space().parameters()[p];
    const auto number = [&](std::size_t i) { return layout_->number_at(point, layout_->offsets[p] + i); };
    if (!is_setting(parameter)) {
      const auto value = fixed().contains(parameter.name) ? fixed().at(parameter.name) : parameter.target;
      if (value) entries.emplace_back(parameter.name, *value);
    } else if (parameter.type == Parameter::Type::choice) {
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

bool Encoding::project(std::span<double> point, std::optional<std::size_t> kept) const {
  return std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); }) &&
         layout_->project(point, kept);
}

double Encoding::shifted(std::span<const double> point, std::size_t coordinate, double amount) const {
  const Axis& axis = layout_->axis_of(coordinate);
  return axis.coordinate_of(
      std::clamp(axis.relaxed_value(point[coordinate]) + amount, axis.low(), axis.high()));
}

Vector Encoding::place(Vector uniforms, Random& random) const {
  return layout_->place(std::move(uniforms), random);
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

std::vector<bool> Encoding::movable(std::span<const double> point) const {
  const std::vector<bool> active = layout_->activity(point);
  std::vector<bool> free(width());
  for (std::size_t j = 0; j < width(); ++j)
    free[j] = active[coordinates()[j].parameter] && !coordinates()[j].fixed;
  return free;
}

Tensor Encoding::neighbours(std::span<const double> point) const {
  const std::vector<bool> free = movable(point);
  const bool independent = layout_->groups.empty() && branches().empty();
  Tensor found = Tensor::zeros(0, width());
  Vector moved;
  for (std::size_t j = 0; j < width(); ++j) {
    const Axis& axis = layout_->axis_of(j);
    const bool by_strides = coordinates()[j].ordered || coordinates()[j].library;
    for (const double level : free[j] ? levels_near(axis, by_strides, point[j]) : Vector()) {
      moved.assign(point.begin(), point.end());
      moved[j] = axis.coordinate_of(axis.value_at(level));
      // The other parameters give way, or a mixture would have no neighbours.
      if (independent || layout_->project(moved, j)) found.append_row(moved);
    }
  }
  return found;
}

double Encoding::combinations() const {
  double product = 1;
  for (const Coordinate& coordinate : coordinates()) product *= coordinate.fixed ? 1 : coordinate.levels;
  return product;
}

std::optional<Tensor> Encoding::grid(std::size_t limit) const {
  if (combinations() > static_cast<double>(limit)) return std::nullopt;
  const auto count = static_cast<std::size_t>(combinations());
  const bool varies = !branches().empty() || !layout_->pins.empty();
  Tensor points = Tensor::zeros(0, width());
  Vector point(width());
  std::vector<bool> raised(width());  // above its first level
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t rest = index;
    for (std::size_t j = width(); j-- > 0;) {
      const Axis& axis = layout_->axis_of(j);
      const auto levels = coordinates()[j].fixed ? 1 : static_cast<std::size_t>(axis.levels());
      point[j] = axis.coordinate_of(axis.value_at(static_cast<double>(rest % levels)));
      raised[j] = rest % levels > 0;
      rest /= levels;
    }
    if (varies) {  // all the levels of an inactive parameter are one point
      const std::vector<bool> free = movable(point);
      if (!std::equal(raised.begin(), raised.end(), free.begin(), std::less_equal<bool>())) continue;
      layout_->snap(point);
    }
    if (layout_->allows(point)) points.append_row(point);
  }
  return points;
}

}  // namespace nninf
