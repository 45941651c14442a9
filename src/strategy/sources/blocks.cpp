module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
std::vector<Blocking> blockings_of(const std::vector<Params>& blocks, const Rows& rows, const Space& space) {
  std::vector<Blocking> blockings;
  for (std::size_t p = 0; p < space.parameters().size() && !blocks.empty(); ++p) {
    const Parameter& parameter = space.parameters()[p];
    if (is_setting(parameter) && parameter.type != Parameter::Type::choice) continue;
    std::map<std::optional<Value>, double> numbers;
    Blocking by_label;
    Blocking by_time{.is_time = true};
    for (const std::size_t row : rows) {
      std::optional<Value> label;
      if (blocks[row].contains(parameter.name)) label = blocks[row].at(parameter.name);
      by_label.labels.push_back(numbers.try_emplace(label, numbers.size()).first->second);
      if (label && parameter.type != Parameter::Type::choice)
        by_time.labels.push_back(std::get<double>(*label));
    }
    if (numbers.size() > 1 && numbers.size() < rows.size()) blockings.push_back(std::move(by_label));
    if (numbers.size() > 2 && by_time.labels.size() == rows.size()) blockings.push_back(std::move(by_time));
  }
  return blockings;
}

bool shows_drift(const Vector& errors, const Vector& times) {
  constexpr double standard_errors = 3;  // it is tested at every ask, and the evidence has the last word
  const double mean = std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
  Vector gaps = times;
  for (double& gap : gaps) gap -= mean;
  const double variance = dot(errors, errors) / static_cast<double>(errors.size());
  return std::pow(dot(errors, gaps), 2) > standard_errors * standard_errors * variance * dot(gaps, gaps);
}

OffsetFinder::OffsetFinder(const Encoding& encoding, std::size_t outcome)
    : outcome_(outcome),
      surrogate_(kernel_surrogate(ModelInputs(encoding), {.harshest_warp = 0, .tries_quadratic = true})) {}

Vector OffsetFinder::offsets(const Dataset& data, const Rows& trusted, bool drifts, Random& random) {
  constexpr std::size_t most_rows = 600;  // a few from each of a hundred plates
  const Rows rows = representative_rows(data, trusted, false, most_rows, random);
  TrainingSet set = training_set(data, outcome_, rows);
  if (drifts) set.blockings.push_back({select(data.times(), rows), true});
  if (set.blockings.empty()) return {};
  const auto posterior = surrogate_(set, random);
  const Vector found = posterior->offsets();

  // A row that the model has not seen is shifted as the nearest in the table is, of its own blocks if any.
  Vector offsets;
  for (std::size_t row = 0; row < data.size(); ++row) {
    const auto gap = [&](std::size_t other) {
      const bool is_apart = !data.blocks().empty() && data.blocks()[row] != data.blocks()[other];
      return (is_apart ? data.size() : 0) + std::max(row, other) - std::min(row, other);
    };
    auto nearest = std::find(rows.begin(), rows.end(), row);
    if (nearest == rows.end())
      nearest = std::min_element(rows.begin(), rows.end(), [&](auto a, auto b) { return gap(a) < gap(b); });
    offsets.push_back(found[static_cast<std::size_t>(nearest - rows.begin())] /
                      posterior->warp().slope(set.values[static_cast<std::size_t>(nearest - rows.begin())]));
  }
  return offsets;
}

}  // namespace nninf
