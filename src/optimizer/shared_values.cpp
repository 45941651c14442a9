/// The values that all the trials of one ask share.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import nninf.text;
import :candidates;
import :state;

namespace nninf {
namespace {

Rows shared_coordinates(const Encoding& within) {
  Rows shared;
  for (std::size_t j = 0; j < within.width(); ++j) {
    const Coordinate& coordinate = within.coordinates()[j];
    if (!coordinate.fixed && within.space().parameters()[coordinate.parameter].role == Parameter::Role::batch)
      shared.push_back(j);
  }
  return shared;
}

/// The row that is nearest to all of the `others` together, in those coordinates.
std::size_t nearest_row(const Tensor& points, const Tensor& others, const Rows& shared,
                        const Encoding& encoding) {
  Vector distances(points.rows());
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (std::size_t other = 0; other < others.rows(); ++other) {
      for (const std::size_t j : shared)
        distances[i] += std::abs(encoding.coordinates()[j].gap(points(i, j), others(other, j)));
    }
  }
  return lowest_of(distances);
}

/// A number that has had only one value leaves a model least sure at its bounds. So the first batches take
/// inner values, which show its slope and its bend. Nothing once those have been tried.
std::optional<double> opening_value(const Dataset& data, std::size_t coordinate, std::size_t turn) {
  constexpr std::array values{0.5, 0.2, 0.8};
  constexpr double near = 0.2;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double value = values[(k + turn) % values.size()];
    bool is_tried = false;
    for (std::size_t level = 0; level <= data.level(); ++level) {
      const Dataset& own = data.at_level(level);
      for (const Tensor* points : {&own.points(), &own.pending(), &own.failed()}) {
        for (std::size_t i = 0; i < points->rows(); ++i)
          is_tried = is_tried || std::abs((*points)(i, coordinate) - value) <= near;
      }
    }
    if (!is_tried) return value;
  }
  return std::nullopt;
}

/// To about a hundredth of its range, since it cannot be rounded later without the other settings.
Value shortened(const Value& value, const Parameter& parameter) {
  if (parameter.type != Parameter::Type::real || parameter.step > 0) return value;
  const double number = std::get<double>(value);
  const double unit =
      std::pow(10, std::floor(std::log10(parameter.log ? number : parameter.high - parameter.low)) - 2);
  const double rounded =
      parse_number(fmt::format("{:.14g}", std::round(number / unit) * unit)).value_or(number);
  return std::clamp(rounded, parameter.low, parameter.high);
}

Params values_at(const Params& params, const Rows& shared, const Encoding& encoding, bool shortens) {
  std::vector<Params::Entry> entries;
  for (const std::size_t j : shared) {
    const Parameter& parameter = encoding.space().parameters()[encoding.coordinates()[j].parameter];
    const Value& value = params.at(parameter.name);
    entries.emplace_back(parameter.name, shortens ? shortened(value, parameter) : value);
  }
  return Params(std::move(entries));
}

}  // namespace

// One suggestion alone often explores an edge, on which a whole batch should not be staked. So it plans a few
// that are free to differ, and takes the most typical one's values.
Params Optimizer::State::shared_values(const AskOptions& asked) {
  constexpr std::size_t free_trials = 7;  // enough for a median
  if (asked.count < 2 || shared_coordinates(encoding).empty()) return {};
  const Encoding within = subspace_of(encoding, asked.fixed);
  const Rows shared = shared_coordinates(within);
  if (shared.empty()) return {};
  for (const TrialId id : to_offer_again) {
    const Trial& trial = ledger.trial(id);
    if (trial.state == Trial::State::pending && has_values(trial.params, within.fixed()))
      return values_at(trial.params, shared, within, false);
  }
  require_network();
  static_cast<void>(current_strategy());  // so that the copy need not replay it
  const AskOptions free{std::min(asked.count, free_trials), asked.fixed, asked.candidates};
  Planned freely = State(*this, std::make_shared<Notifier>()).plan(free, false);
  std::vector<Trial> planned;
  for (Change& change : freely.changes) planned.push_back(std::move(change.trial));
  Tensor points;
  for (const Trial& trial : planned) points.append_row(encoding.encode(trial.params));
  const std::size_t typical =
      planned.front().reason == reasons::guess ? 0 : nearest_row(points, points, shared, within);

  Vector point = copy_of(points.row(typical));
  const bool is_guided = planned.front().reason == reasons::guess || !campaigns.front().empty();
  for (std::size_t k = 0; k < shared.size() && !is_guided; ++k) {
    const std::optional<double> value = opening_value(current_data(), shared[k], k);
    if (!value || !within.coordinates()[shared[k]].ordered) continue;
    Vector moved = point;
    moved[shared[k]] = *value;
    if (within.project(moved, shared[k]) || within.project(moved)) point = std::move(moved);
  }
  const bool is_moved = point != copy_of(points.row(typical));
  if (asked.candidates != nullptr && is_moved) {
    const Candidates& pool = candidates_from(*asked.candidates, within);
    const std::size_t level = encoding.fidelities().level_of(planned[typical].params);
    const Tensor& listed = pool.points()[level];
    point = copy_of(listed.row(nearest_row(listed, Tensor::from_row(point), shared, within)));
    if (!current_data().at_level(level).contains(point))
      return values_at(pool.at(point, level), shared, within, false);
  }
  const Params exact = values_at(planned[typical].params, shared, within, false);
  if (asked.candidates != nullptr) return exact;
  try {
    Params short_values = values_at(within.decode(point), shared, within, true);
    const Dataset rest = current_data().within(within.with_fixed(short_values));
    Random stream = random(Stream::sample);
    return untried_point(rest, stream) ? short_values : exact;
  } catch (const Error&) {
    return exact;  // the rules leave no point at the rounded value
  }
}

}  // namespace nninf
