/// The part of a report that each outcome has.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.influence;
import nninf.optimizer;
import nninf.space;
import :findings;
import :subject;

namespace nninf {
namespace {

/// How many σ a result lies from what the others predict.
double surprise(const HeldOut& result) {
  const double miss = std::abs(result.value - result.prediction.mean);
  return miss == 0 ? 0 : miss / result.prediction.sigma;
}

struct Accuracy {
  std::optional<double> explained;  ///< R²; none if the results are all the same
  double error = 0;                 ///< root mean square
  double covered = 0;               ///< the share within their 95% intervals
};

Accuracy accuracy_of(const std::vector<HeldOut>& results) {
  if (results.empty()) return {};
  const auto count = static_cast<double>(results.size());
  double unit = 0;  // so that no square overflows or vanishes
  for (const HeldOut& result : results)
    unit = std::max(unit, std::abs((result.value / 2) - (results[0].value / 2)));
  if (unit == 0) return {};
  const auto scaled = [&](double value) { return ((value / 2) - (results[0].value / 2)) / unit; };
  double mean = 0;
  for (const HeldOut& result : results) mean += scaled(result.value) / count;
  double variance = 0;
  double squared_error = 0;
  double covered = 0;
  for (const HeldOut& result : results) {
    variance += std::pow(scaled(result.value) - mean, 2) / count;
    squared_error += std::pow(scaled(result.value) - scaled(result.prediction.mean), 2) / count;
    covered += surprise(result) <= normal_95 ? 1 / count : 0;
  }
  return {1 - (squared_error / variance), 2 * std::sqrt(squared_error) * unit, covered};
}

void judge_fit(const Subject& subject, OutcomeFindings& found) {
  constexpr std::size_t most_held_out = 2000;  // they fix R² to about its second digit
  constexpr double least_trusted = 0.3;        // of R²; chance alone seldom gives so much
  found.held_out = subject.snapshot.leave_one_out(found.position, most_held_out);
  const auto [explained, error, covered] = accuracy_of(found.held_out);
  if (!explained) {
    found.fit = "Every result is the same, so there is nothing to explain.";
    return;
  }
  const bool sampled =
      found.held_out.size() == most_held_out && subject.result_counts[found.position] > most_held_out;
  found.fit = fmt::format(
      "Each {} is predicted from the others.\nR² is {:.2f}, where 1 is perfect and 0 is no better than the "
      "average.\n"
      "The typical error (root mean square) is {}, and the 95% intervals hold {:.0f}% of the results.",
      sampled ? fmt::format("of {} results, drawn at random,", most_held_out) : "result", *explained,
      plain_number(error, 3), 100 * covered);
  std::vector<HeldOut> sound = found.held_out;
  std::erase_if(sound, [&](const HeldOut& result) { return subject.is_suspect(result.id); });
  const double of_sound = accuracy_of(sound).explained.value_or(*explained);
  if (of_sound >= *explained + 0.01)
    found.fit += fmt::format("\nWithout the suspicious results, R² is {:.2f}.", of_sound);
  found.fit += scatter_in_words(found, subject);
  found.is_trusted = std::max(of_sound, *explained) >= least_trusted;
  if (!found.is_trusted) found.fit += "\nThe model explains little so far, so read its findings with care.";
}

/// "yield: to maximise, threshold 50, at most 99".
std::string heading_of(const Outcome& outcome) {
  std::string aims;
  if (outcome.target) {
    aims += ", target " + plain_number(*outcome.target);
  } else if (outcome.goal) {
    aims += outcome.goal == Goal::maximize ? ", to maximise" : ", to minimise";
  }
  if (outcome.threshold) aims += ", threshold " + plain_number(*outcome.threshold);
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

std::vector<TrialId> ranked_after(const Trial& anchor, const Outcome& outcome, const Subject& subject) {
  std::vector<std::tuple<bool, double, TrialId>> ranks;
  for (const Trial& trial : subject.trials) {
    const std::optional<double> value = trial.values.find(outcome.name);
    if (!value || trial.id == anchor.id) continue;
    const double loss = outcome.goal ? loss_of(*value, outcome) : -margin_of(*value, outcome);
    ranks.emplace_back(subject.outside.contains(trial.id), loss, trial.id);
  }
  std::ranges::sort(ranks);
  std::vector<TrialId> ranked{anchor.id};
  for (const auto& [outside, loss, id] : ranks) ranked.push_back(id);
  return ranked;
}

void rank_parameters(const Subject& subject, OutcomeFindings& found) {
  constexpr std::size_t most_listed = 30;  // about a screenful
  found.importance = subject.optimizer().importance(found.outcome.name);
  if (found.importance.size() <= most_listed + 1) return;
  found.other_parameters = Importance{counted(found.importance.size() - most_listed, "other")};
  for (std::size_t i = most_listed; i < found.importance.size(); ++i)
    found.other_parameters->share += found.importance[i].share;
  found.importance.resize(most_listed);
}

void list_suspects(const Subject& subject, OutcomeFindings& found) {
  constexpr std::size_t most_listed = 50;  // more than anyone would check one by one
  Grid rows{{"where", "measured", "expected", "off by"}};
  std::size_t count = 0;
  for (const SuspectResult& result : subject.suspects) {
    if (result.outcome != found.outcome.name || ++count > most_listed) continue;
    found.suspicious.push_back(result);
    rows.push_back({subject.place_of(result.id), brief(result.value),
                    expectation_for(result, subject.optimizer()),
                    std::isfinite(surprise(result)) ? plain_number(surprise(result), 2) + " σ" : ""});
  }
  if (count == 0) {
    found.suspicions = {"None: no result is far from what the others predict."};
    return;
  }
  found.suspicions = {
      "These are far from what the other results predict. Check the record, or repeat them.\n"
      "σ is the usual error of such a prediction: 19 results in 20 lie within 2 σ.",
      std::move(rows)};
  if (count > most_listed)
    found.suspicions.summary +=
        fmt::format("\nThere are {}, of which these are the first {}.", count, most_listed);
}

}  // namespace

std::string bounds_of(const Outcome& outcome) {
  const auto [low, high] = outcome.allowed;
  if (std::isinf(low)) return std::isinf(high) ? "" : "at most " + plain_number(high);
  return std::isinf(high) ? "at least " + plain_number(low)
                          : fmt::format("from {} to {}", plain_number(low), plain_number(high));
}

std::vector<OutcomeFindings> study_outcomes(const Subject& subject, const std::vector<Trial>& chosen,
                                            LabelCodes& codes) {
  std::vector<OutcomeFindings> all;
  for (const Outcome& outcome : subject.outcomes) {
    all.push_back({all.size(), outcome, heading_of(outcome),
                   ranked_after(anchor_for(outcome, chosen), outcome, subject)});
    OutcomeFindings& found = all.back();
    if (!outcome.formula.empty()) {
      found.no_model = fmt::format("It is computed as {}.", on_one_line(outcome.formula));
      found.is_trusted = true;
    } else if (subject.has_model(found.position)) {
      rank_parameters(subject, found);
      judge_fit(subject, found);
      list_suspects(subject, found);
      found.effects = effects_of(found, subject, codes);
      found.interaction = strongest_interaction(found, subject, codes);
    } else if (subject.outcomes.size() == 1) {
      found.no_model = fmt::format("The rest of the report needs at least {} results.", least_for_model);
    } else {
      found.no_model = fmt::format("It has {}, and its model needs at least {}.",
                                   counted(subject.result_counts[found.position], "result"), least_for_model);
    }
  }
  return all;
}

}  // namespace nninf
