module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// "substrate S3", from the fixed choices' coordinates. A label of an earlier space has no name here.
std::string name_of_labels(const Vector& labels, const Rows& choices, const Encoding& encoding) {
  std::string name;
  for (std::size_t k = 0; k < choices.size(); ++k) {
    const Coordinate& coordinate = encoding.coordinates()[choices[k]];
    const Parameter& parameter = encoding.space().parameters()[coordinate.parameter];
    const auto position = static_cast<std::size_t>(std::lround(coordinate.label_at(labels[k])));
    const Value label =
        position < parameter.values.size() ? parameter.values[position] : "(not in the space)";
    const auto* number = std::get_if<double>(&label);
    name += fmt::format("{}{} {}", k > 0 ? ", " : "", parameter.name,
                        number != nullptr ? fmt::format("{}", *number) : std::get<std::string>(label));
  }
  return name;
}

}  // namespace

std::optional<Dataset> OtherLabels::as_campaigns(const Dataset& data) {
  // With fewer results a label's ranks mean little, and one model of all the labels does better.
  constexpr std::size_t fewest_rows = 12;
  constexpr std::size_t lead = 2;  // times the fixed label's own
  const Encoding& encoding = data.encoding();
  Rows choices;
  for (std::size_t j = 0; j < encoding.width(); ++j) {
    if (encoding.coordinates()[j].fixed && !encoding.coordinates()[j].ordered) choices.push_back(j);
  }
  if (choices.empty()) return std::nullopt;
  const Vector wanted = select(encoding.encode_some(encoding.fixed()), choices);
  std::map<Vector, Rows> by_labels{{wanted, {}}};
  for (std::size_t row = 0; row < data.size(); ++row)
    by_labels[select(data.points().row(row), choices)].push_back(row);

  std::map<std::uint64_t, std::shared_ptr<const Lender>> fitted;
  std::vector<Lenders> lenders(data.columns().size());
  std::size_t lending_rows = 0;
  for (const auto& [labels, all] : by_labels) {
    if (all.size() < std::max(fewest_rows, lead * by_labels.at(wanted).size())) continue;
    lending_rows += all.size();
    for (std::size_t k = 0; k < lenders.size(); ++k) {
      if (data.columns()[k].is_computed()) continue;
      Rows rows = all;
      std::erase_if(rows, [&](std::size_t row) { return !data.columns()[k].has(row); });
      const TrainingSet set = training_set(data, k, rows);
      const std::uint64_t key = hash_of(set.points.values()) ^ hash_of(set.values);
      fitted[key] = fitted_.contains(key)
                        ? fitted_.at(key)
                        : lender_of(name_of_labels(labels, choices, encoding), set, rows, encoding);
      if (fitted[key]) lenders[k].push_back(fitted[key]);
    }
  }
  fitted_ = std::move(fitted);
  if (lenders[outcome_named(encoding.space(), encoding.space().measured().front())].empty() ||
      2 * lending_rows < data.size())
    return std::nullopt;
  return data.part([&](std::span<const double> point) { return select(point, choices) == wanted; }, lenders);
}

}  // namespace nninf
