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
import :layout;
import :region;

namespace nninf {
namespace {

/// The levels that one move reaches: any other of a choice, or 1, 2, 4, … away in an ordered block.
Vector levels_near(const Block& block, const Axis& axis, std::span<const double> point) {
  Vector levels;
  if (block.kind == Block::Kind::one_hot) {
    const std::size_t hot = hot_index(block, point);
    for (std::size_t i = 0; i < block.width; ++i) {
      if (i != hot) levels.push_back(static_cast<double>(i));
    }
  } else if (block.kind == Block::Kind::ordered) {
    const double level = std::round(axis.level_of(axis.value_of(point[block.offset])));
    for (int power = 0; std::ldexp(1, power) < block.levels; ++power) {
      const double stride = std::ldexp(1, power);
      if (level - stride >= 0) levels.push_back(level - stride);
      if (level + stride < block.levels) levels.push_back(level + stride);
    }
  }
  return levels;
}

}  // namespace

Encoding::Encoding(Space space) : layout_(std::make_shared<const Layout>(std::move(space))) {}

const Space& Encoding::space() const { return layout_->space; }
std::size_t Encoding::width() const { return layout_->width; }
const std::vector<Block>& Encoding::blocks() const { return layout_->blocks; }

Vector Encoding::encode(const Params& params) const {
  Vector point(width());
  for (std::size_t p = 0; p < blocks().size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    const bool in_order = p < params.entries().size() && params.entries()[p].name == parameter.name;
    const Value& value = in_order ? params.entries()[p].value : params.at(parameter.name);
    const Axis& axis = layout_->axes[p];
    const auto inputs = std::span(point).subspan(blocks()[p].offset, blocks()[p].width);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (parameter.type == Parameter::Type::choice) {
        inputs[i] = parameter.values[i] == value ? 1 : 0;
      } else {
        inputs[i] = axis.input_of(parameter.shape.empty() ? axis.tidied(std::get<double>(value))
                                                          : std::get<Vector>(value).at(i));
      }
    }
  }
  return point;
}

Params Encoding::decode(std::span<const double> point) const {
  std::vector<Params::Entry> entries;
  entries.reserve(blocks().size());
  for (std::size_t p = 0; p < blocks().size(); ++p) {
    const Parameter& parameter = space().parameters()[p];
    const Block& block = blocks()[p];
    if (parameter.type == Parameter::Type::choice) {
      entries.emplace_back(parameter.name, parameter.values[hot_index(block, point)]);
      continue;
    }
    Vector numbers(block.width);
    for (std::size_t i = 0; i < block.width; ++i)
      numbers[i] = layout_->axes[p].value_of(point[block.offset + i]);
    entries.emplace_back(parameter.name,
                         parameter.shape.empty() ? Value(numbers[0]) : Value(std::move(numbers)));
  }
  return Params(std::move(entries));
}

bool Encoding::project(std::span<double> point) const {
  return std::all_of(point.begin(), point.end(), [](double input) { return std::isfinite(input); }) &&
         layout_->project(point);
}

Vector Encoding::sample(Random& random) const {
  Vector uniforms(layout_->draws);
  for (double& uniform : uniforms) uniform = random.uniform();
  return layout_->place(uniforms, random);
}

Vector Encoding::spread(std::uint64_t seed, std::size_t index) const {
  Random random(~seed, index);
  return layout_->place(layout_->sequence(seed, index), random);
}

Tensor Encoding::neighbours(std::span<const double> point) const {
  Tensor found = Tensor::zeros(0, width());
  Vector moved;
  for (std::size_t p = 0; p < blocks().size(); ++p) {
    for (const double level : levels_near(blocks()[p], layout_->axes[p], point)) {
      moved.assign(point.begin(), point.end());
      layout_->set_level(moved, p, level);
      // The other parameters give way, or a mixture would have no neighbours.
      if (layout_->regions.empty() || layout_->project(moved, blocks()[p].offset)) found.append_row(moved);
    }
  }
  return found;
}

std::optional<Tensor> Encoding::grid(std::size_t limit) const {
  double combinations = 1;
  for (const Block& block : blocks()) combinations *= block.levels;
  if (combinations > static_cast<double>(limit)) return std::nullopt;

  Tensor points = Tensor::zeros(0, width());
  Vector point(width());
  for (std::size_t index = 0; index < static_cast<std::size_t>(combinations); ++index) {
    std::size_t rest = index;
    for (std::size_t p = blocks().size(); p-- > 0;) {
      const auto levels = static_cast<std::size_t>(blocks()[p].levels);
      layout_->set_level(point, p, static_cast<double>(rest % levels));
      rest /= levels;
    }
    const auto allows = [&](const Region& region) { return region.contains(point); };
    if (std::all_of(layout_->regions.begin(), layout_->regions.end(), allows)) points.append_row(point);
  }
  return points;
}

}  // namespace nninf
