/// An analysis of variance of a designed experiment. In a fractional factorial one interaction can stand far
/// above the replicates' scatter, while a model that weighs all pairs alike shrinks it away.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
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
import :subject;

namespace nninf {
namespace {

/// Each result's level, counted from 0.
struct Factor {
  Rows levels;
  std::size_t count = 0;
};

/// Nothing unless every result has the parameter, at one of a few levels.
std::optional<Factor> factor_of(const Parameter& parameter, const std::vector<const Trial*>& results) {
  constexpr std::size_t most_levels = 8;
  std::vector<Value> seen;
  Rows levels;
  for (const Trial* result : results) {
    if (!result->params.contains(parameter.name)) return std::nullopt;
    const Value& value = result->params.at(parameter.name);
    levels.push_back(static_cast<std::size_t>(std::ranges::find(seen, value) - seen.begin()));
    if (levels.back() == seen.size()) seen.push_back(value);
    if (seen.size() > most_levels) return std::nullopt;
  }
  return Factor{std::move(levels), seen.size()};
}

/// A level for each pair of theirs. Nothing unless each has at least two results.
std::optional<Factor> crossed(const Factor& first, const Factor& second) {
  Factor cells{.levels = {}, .count = first.count * second.count};
  Rows sizes(cells.count);
  for (std::size_t i = 0; i < first.levels.size(); ++i)
    ++sizes[cells.levels.emplace_back((first.levels[i] * second.count) + second.levels[i])];
  return std::ranges::min(sizes) >= 2 ? std::optional(std::move(cells)) : std::nullopt;
}

/// `values`, less the mean of each one's level.
Vector without_effect(Vector values, const Factor& factor) {
  Vector sums(factor.count);
  Vector sizes(factor.count);
  for (std::size_t i = 0; i < values.size(); ++i) {
    sums[factor.levels[i]] += values[i];
    ++sizes[factor.levels[i]];
  }
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] -= sums[factor.levels[i]] / sizes[factor.levels[i]];
  return values;
}

}  // namespace

std::optional<Interaction> measured_interaction(const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t most_factors = 12;
  constexpr std::size_t sweeps = 30;  // of backfitting; an orthogonal design needs one
  // Chance alone then passes the F ratio in at most one pair of 500.
  constexpr double least_f = 13;
  constexpr double least_freedom = 20;
  const std::vector<Parameter>& parameters = subject.space().parameters();
  std::vector<const Trial*> results;
  Vector residuals;
  double unit = 0;  // so that no square overflows
  for (const Trial& trial : subject.trials) {
    const std::optional<double> value = trial.values.find(found.outcome.name);
    if (trial.state != Trial::State::complete || !value || !std::isfinite(*value) ||
        subject.is_suspect(trial.id))
      continue;
    results.push_back(&trial);
    unit = std::max(unit, std::abs(residuals.emplace_back(*value)));
  }
  if (unit == 0 || has_blocks(subject.space()) || parameters.size() > most_factors) return std::nullopt;
  std::vector<Factor> factors;
  auto freedom = static_cast<double>(results.size() - 1);
  for (const Parameter& parameter : parameters) {
    if (!is_setting(parameter)) continue;
    std::optional<Factor> factor = factor_of(parameter, results);
    if (!factor) return std::nullopt;
    freedom -= static_cast<double>(factors.emplace_back(std::move(*factor)).count - 1);
  }
  for (double& value : residuals) value /= unit;
  residuals = without_effect(std::move(residuals), {Rows(results.size()), 1});
  const double total = dot(residuals, residuals);
  for (std::size_t k = 0; k < sweeps * factors.size(); ++k)
    residuals = without_effect(std::move(residuals), factors[k % factors.size()]);

  std::optional<Interaction> strongest;
  double most = least_interaction * total;
  for (std::size_t j = 0; j < factors.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const std::optional<Factor> cells = crossed(factors[i], factors[j]);
      const auto used = static_cast<double>((factors[i].count - 1) * (factors[j].count - 1));
      if (!cells || used == 0 || freedom - used < least_freedom) continue;
      const Vector rest = without_effect(residuals, *cells);
      const double squares = dot(residuals, residuals) - dot(rest, rest);
      if (squares <= most || squares / used < least_f * dot(rest, rest) / (freedom - used)) continue;
      most = squares;
      strongest =
          Interaction{{fmt::format("The effect of {} depends on {}. That makes up {:.0f}% of the variation "
                                   "in the results, far more than "
                                   "chance would.\nThe model makes less of it, so there is no map.",
                                   parameters[i].name, parameters[j].name, 100 * squares / total)}};
    }
  }
  return strongest;
}

}  // namespace nninf
