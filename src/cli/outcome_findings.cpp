/// The part of a report that each outcome has.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.text;
import :campaign;
import :findings;
import :io;

namespace nninf::cli {
namespace {

constexpr double normal_95 = 1.96;

/// How many σ a result lies from what the others predict.
double surprise(const HeldOut& result) {
  const double miss = std::abs(result.value - result.prediction.mean);
  return miss == 0 ? 0 : miss / result.prediction.sigma;
}

std::string describe_fit(const std::vector<HeldOut>& results) {
  const auto count = static_cast<double>(results.size());
  double mean = 0;
  for (const HeldOut& result : results) mean += (result.value - results[0].value) / count;
  mean += results[0].value;
  double variance = 0;
  double squared_error = 0;
  double covered = 0;
  for (const HeldOut& result : results) {
    variance += std::pow(result.value - mean, 2) / count;
    squared_error += std::pow(result.value - result.prediction.mean, 2) / count;
    covered += surprise(result) <= normal_95 ? 100 / count : 0;
  }
  if (variance == 0) return "Every result is the same, so there is nothing to explain.";
  const double explained = 1 - (squared_error / variance);
  return fmt::format(
      "R² is {:.2f}, and the root-mean-square error is {:.3g}.\nThe 95% intervals hold {:.0f}% of the "
      "results.{}",
      explained, std::sqrt(squared_error), covered,
      explained < 0.3 ? "\nThe model explains little so far, so read its findings with care." : "");
}

/// "yield: to maximise, threshold 50, at most 99".
std::string heading_of(const Outcome& outcome) {
  std::string aims;
  if (outcome.target) {
    aims += ", target " + number_text(*outcome.target);
  } else if (outcome.goal) {
    aims += outcome.goal == Goal::maximize ? ", to maximise" : ", to minimise";
  }
  if (outcome.threshold) aims += ", threshold " + number_text(*outcome.threshold);
  if (outcome.allowed != Range{}) aims += ", must be " + bounds_of(outcome);
  return outcome.name + ':' + aims.substr(1);
}

/// The best in an objective, and otherwise the one with the least margin.
const Trial& anchor_for(const Outcome& outcome, const std::vector<Trial>& chosen) {
  const auto rank = [&](const Trial& trial) {
    const double value = trial.values.at(outcome.name);
    return outcome.goal ? loss_of(value, outcome) : margin_of(value, outcome);
  };
  return chosen.size() == 1 ? chosen.front() : *std::ranges::min_element(chosen, {}, rank);
}

void ask_model(const Campaign& campaign, OutcomeFindings& found) {
  const Optimizer& optimizer = campaign.optimizer;
  found.importance = optimizer.importance(found.outcome.name);
  found.held_out = optimizer.leave_one_out(found.outcome.name);
  found.fit = describe_fit(found.held_out);
  found.suspicious_rows = {{"where", "measured", "expected", "off by"}};
  for (const SuspectResult& result : optimizer.suspects()) {
    if (result.outcome != found.outcome.name) continue;
    found.suspicious.push_back(result);
    found.suspicious_rows.push_back({campaign.place_of(result.id), brief(result.value),
                                     expectation_for(result, optimizer),
                                     fmt::format("{:.1f} σ", surprise(result))});
  }
}

}  // namespace

std::string bounds_of(const Outcome& outcome) {
  const auto [low, high] = outcome.allowed;
  if (std::isinf(low)) return std::isinf(high) ? "" : "at most " + number_text(high);
  return std::isinf(high) ? "at least " + number_text(low)
                          : fmt::format("from {} to {}", number_text(low), number_text(high));
}

std::vector<OutcomeFindings> study_outcomes(const Campaign& campaign, const std::vector<Trial>& chosen) {
  const std::vector<Outcome> outcomes = outcomes_in(campaign.optimizer);
  std::vector<OutcomeFindings> all;
  for (const Outcome& outcome : outcomes) {
    all.push_back({outcome, heading_of(outcome), anchor_for(outcome, chosen)});
    const std::size_t results = count_results(campaign.optimizer.trials(), outcome.name);
    if (results >= least_for_model) {
      ask_model(campaign, all.back());
    } else if (outcomes.size() == 1) {
      all.back().no_model = fmt::format("The rest of the report needs at least {} results.", least_for_model);
    } else {
      all.back().no_model = fmt::format("It has {}, and its model needs at least {}.",
                                        counted(results, "result"), least_for_model);
    }
  }
  return all;
}

}  // namespace nninf::cli
