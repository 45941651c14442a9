/// The part of a report that gives each setting's size, and the noise that it stands against.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;
import :findings;
import :slice;
import :subject;

namespace nninf {
namespace {

/// Joint draws of the outcome's mean at each of a setting's `values`, over the same settings of the others.
/// Empty if the rules never let it take them all.
Tensor level_means(const Parameter& parameter, const std::vector<Value>& values, const OutcomeFindings& found,
                   const Subject& subject) {
  constexpr std::size_t backgrounds = 16;
  constexpr std::size_t draws = 500;
  const Encoding& encoding = subject.snapshot.encoding();
  Tensor points;
  for (std::size_t k = 0; k < 8 * backgrounds && points.rows() < backgrounds * values.size(); ++k) {
    const Params others = encoding.decode(encoding.spread(0, k));
    Tensor levels;
    for (const Value& value : values) {
      if (const auto params = varied(others, {{parameter.name, value}}, subject.scope))
        levels.append_row(encoding.encode(*params));
    }
    if (levels.rows() == values.size()) points.append_rows(levels);
  }
  if (points.rows() == 0) return {};
  Tensor shares = Tensor::zeros(points.rows(), values.size());
  for (std::size_t i = 0; i < points.rows(); ++i)
    shares(i, i % values.size()) = static_cast<double>(values.size()) / static_cast<double>(points.rows());
  return multiply(subject.snapshot.draws(points, found.position, draws), shares);
}

Estimate contrast_of(const Tensor& means, const Vector& weights) {
  const Vector sizes = multiply(means, weights);
  return {quantile(sizes, 0.5), {quantile(sizes, 0.025), quantile(sizes, 0.975)}};
}

bool is_clear(const Estimate& size) { return size.interval.low > 0 || size.interval.high < 0; }

void add_effect(Grid& rows, const std::string& name, const std::string& change, const Estimate& size) {
  const auto [median, low, high] = figures_of(size);
  rows.push_back({name, change, (size.median > 0 && median != "0" ? "+" : "") + median,
                  fmt::format("{} to {}", low, high), is_clear(size) ? "*" : ""});
}

void add_effects_of_labels(Grid& rows, const Parameter& parameter, const OutcomeFindings& found,
                           const Subject& subject, LabelCodes& codes) {
  constexpr std::size_t most_labels = 12;
  const std::vector<Value>& labels = parameter.values;
  if (labels.size() < 2 || labels.size() > most_labels) return;
  const Tensor means = level_means(parameter, labels, found, subject);
  if (means.rows() == 0) return;
  const auto shown = [&](std::size_t i) {
    return codes.use(parameter.name, brief(spelled(labels[i], parameter)));
  };
  if (labels.size() == 2)
    return add_effect(rows, parameter.name, shown(0) + " to " + shown(1), contrast_of(means, {-1, 1}));
  for (std::size_t i = 0; i < labels.size(); ++i) {
    Vector weights(labels.size(), -1 / static_cast<double>(labels.size()));
    weights[i] += 1;
    add_effect(rows, parameter.name, "the average to " + shown(i), contrast_of(means, weights));
  }
}

/// Over the values that were tried, since the model knows little of any others.
void add_effects_of_number(Grid& rows, const Parameter& parameter, const OutcomeFindings& found,
                           const Subject& subject) {
  const Encoding line(space_of(parameter));
  Vector tried;
  for (const TrialId id : found.ranked) {
    const Params& params = subject.trials[id].params;
    if (params.contains(parameter.name))
      tried.push_back(line.encode({{parameter.name, params.at(parameter.name)}}).front());
  }
  if (tried.empty()) return;
  const auto [low, high] = std::ranges::minmax(tried);
  std::vector<Value> values;
  for (const double at : {low, (low + high) / 2, high})
    values.push_back(line.decode(Vector{std::clamp(at, 0.0, 1.0)}).at(parameter.name));
  const Tensor means =
      values.front() != values.back() ? level_means(parameter, values, found, subject) : Tensor();
  if (means.rows() == 0) return;
  const auto shown = [&](std::size_t i) { return plain_number(std::get<double>(values[i]), 4); };
  add_effect(rows, parameter.name, shown(0) + " to " + shown(2), contrast_of(means, {-1, 0, 1}));
  const Estimate bend = contrast_of(means, {-0.5, 1, -0.5});
  if (is_clear(bend) && values[1] != values[0] && values[1] != values[2])
    add_effect(rows, parameter.name, "curvature: the ends to " + shown(1), bend);
}

}  // namespace

Passage effects_of(const OutcomeFindings& found, const Subject& subject, LabelCodes& codes) {
  constexpr std::size_t most_settings = 12;
  Grid rows{{"setting", "from, to", "change", "95%", ""}};
  bool has_parts = false;
  for (std::size_t i = 0;
       i < std::min(found.importance.size(), most_settings) && subject.varies(found.position); ++i) {
    const Parameter& parameter = subject.scope.parameter(found.importance[i].name);
    has_parts = has_parts || is_tied(parameter, subject.space());
    if (parameter.type == Parameter::Type::choice || parameter.type == Parameter::Type::boolean) {
      add_effects_of_labels(rows, parameter, found, subject, codes);
    } else if (parameter.shape.empty()) {
      add_effects_of_number(rows, parameter, found, subject);
    }
  }
  if (rows.size() == 1) return {};
  return {
      fmt::format(
          "How {} changes, on average over the other settings. A star marks an interval that excludes 0.{}",
          found.outcome.name,
          has_parts ? "\nAs one part of a mixture grows, the others give way in proportion." : ""),
      std::move(rows)};
}

std::string scatter_in_words(const OutcomeFindings& found, const Subject& subject) {
  constexpr double lack_of_fit =
      2;  // as a ratio of deviations, which four degrees of freedom seldom give by chance
  std::map<std::string, std::vector<TrialId>> replicates;
  for (const TrialId id : found.ranked) {
    if (!subject.is_suspect(id)) replicates[key_of(subject.trials[id].params)].push_back(id);
  }
  const auto value_of = [&](TrialId id) { return subject.trials[id].values.find(found.outcome.name); };
  double length = 0;  // of the residuals
  std::size_t freedom = 0;
  TrialId typical = found.ranked.front();
  for (auto& [key, ids] : replicates) {
    std::erase_if(ids, [&](TrialId id) { return !value_of(id); });
    if (ids.size() < 2) continue;
    double mean = 0;
    for (const TrialId id : ids) mean += value_of(id).value_or(0) / static_cast<double>(ids.size());
    for (const TrialId id : ids) length = std::hypot(length, value_of(id).value_or(0) - mean);
    freedom += ids.size() - 1;
    typical = ids.front();
  }
  const double modelled = subject.snapshot.scatter_at(
      subject.snapshot.encoding().encode(subject.trials[typical].params), found.position);
  if (freedom == 0)
    return fmt::format(
        "\nThe model puts the noise at a standard deviation of {}. No run has been repeated to check that.",
        plain_number(modelled, 2));
  const double measured = length / std::sqrt(static_cast<double>(freedom));
  return fmt::format(
      "\nReplicates have a standard deviation of {} ({} of freedom), and the model's noise {}.{}",
      plain_number(measured, 2), counted(freedom, "degree"), plain_number(modelled, 2),
      freedom >= 4 && measured > 0 && modelled > lack_of_fit * measured
          ? " So it misses some pattern, or they share an error."
          : "");
}

}  // namespace nninf
