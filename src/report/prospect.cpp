/// The part of a report that says whether more experiments are likely to pay.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.acquisition;
import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;
import :findings;
import :subject;

namespace nninf {
namespace {

// The chance of one experiment to gain. Above the first, a batch of four gains more often than not. Below the
// second, the gain lies outside every 95% interval.
constexpr double good_chance = 0.2;
constexpr double slim_chance = 0.025;
// Had each of so many results had a good chance, one would almost surely have gained. Then it takes better
// than even odds to expect a gain.
constexpr std::size_t long_stall = 15;
constexpr double even_chance = 0.5;
/// A vast interval gives even odds whatever the truth, so beside one only clearly better odds mean anything.
constexpr double clear_chance = 0.7;

/// The chance that an experiment is feasible, and beats each result by a margin in some objective.
class GainOdds {
 public:
  GainOdds(const Subject& subject, Random& random) : subject_(subject) {
    constexpr std::size_t draws = 1000;
    const std::size_t objectives = subject.space().objectives().size();
    for (const auto& [id, values] : subject.snapshot.feasible_results()) {
      if (!subject.is_suspect(id)) front_.offer(losses_of(values), id);
    }
    for (const Outcome& outcome : subject.outcomes) spans_.push_back(span_of(outcome));
    Tensor typical;
    for (std::size_t i = 0; i < draws / 4; ++i)
      typical.append_row(subject.snapshot.encoding().sample(random));
    for (std::size_t k = 0; k < objectives; ++k) margins_.push_back(margin_in(k, typical));
    normals_ = Tensor::zeros(draws, subject.outcomes.size());
    const std::size_t half = normals_.size() / 2;  // mirrored, so that even odds come out even
    for (std::size_t i = 0; i < half; ++i) {
      normals_[i] = random.normal();
      normals_[half + i] = -normals_[i];
    }
  }

  [[nodiscard]] bool has_feasible_result() const { return !front_.empty(); }
  [[nodiscard]] const Rows& leaders() const { return front_.labels(); }
  /// Of one objective. Requires a feasible result.
  [[nodiscard]] double least_loss() const { return front_.losses().front().front(); }
  [[nodiscard]] double margin(std::size_t objective) const { return margins_[objective]; }

  /// Whether the model knew nothing of some point that has been rated.
  [[nodiscard]] bool has_blind_spot() const { return has_blind_spot_; }

  Vector chances_at(const std::vector<Params>& points) {
    std::vector<std::vector<Estimate>> estimates;
    for (std::size_t k = 0; k < subject_.outcomes.size(); ++k) {
      // A noisy outcome must gain on average, and any other as measured.
      estimates.push_back(estimates_at(subject_.optimizer(), subject_.outcomes[k].name, points,
                                       !subject_.snapshot.is_noisy(k)));
    }
    Vector chances(points.size());
    Vector values(estimates.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t k = 0; k < values.size(); ++k)
        has_blind_spot_ = has_blind_spot_ || is_vast(estimates[k][i], k);
      for (std::size_t draw = 0; draw < normals_.rows(); ++draw) {
        for (std::size_t k = 0; k < values.size(); ++k)
          values[k] = drawn_from(estimates[k][i], normals_(draw, k), k);
        chances[i] += gains(values) ? 1 : 0;
      }
      chances[i] /= static_cast<double>(normals_.rows());
    }
    return chances;
  }

 private:
  /// From the least result to the greatest.
  [[nodiscard]] double span_of(const Outcome& outcome) const {
    const auto [least, greatest] = std::ranges::minmax(subject_.values_of(outcome));
    return greatest - least;
  }

  [[nodiscard]] bool is_vast(const Estimate& estimate, std::size_t outcome) const {
    constexpr double most_spans = 3;  // on each side; the prior itself reaches about one
    const auto& [median, interval] = estimate;
    return spans_[outcome] > 0 &&
           std::min(interval.high - median, median - interval.low) > most_spans * spans_[outcome];
  }

  [[nodiscard]] Vector losses_of(const Vector& values) const {
    Vector losses;
    for (std::size_t k = 0; k < subject_.space().objectives().size(); ++k)
      losses.push_back(loss_of(values[k], subject_.outcomes[k]));
    return losses;
  }

  /// A small share of the way from typical settings to the best, to two digits.
  [[nodiscard]] double margin_in(std::size_t objective, const Tensor& typical) const {
    constexpr double worth_having = 0.02;
    Vector losses = subject_.snapshot.medians(typical, objective);
    for (double& value : losses) value = loss_of(value, subject_.outcomes[objective]);
    double least = std::ranges::min(losses);
    for (const Vector& result : front_.losses()) least = std::min(least, result[objective]);
    const double margin = worth_having * (quantile(losses, 0.5) - least);
    if (!std::isnormal(margin)) return 0;
    const int exponent = magnitude_of(margin) - 1;
    return decimal(std::round(margin / decimal(1, exponent)), exponent);
  }

  /// Each side of the median is half a normal distribution.
  [[nodiscard]] double drawn_from(const Estimate& estimate, double normal, std::size_t outcome) const {
    const auto& [median, interval] = estimate;
    const double side = normal > 0 ? interval.high - median : median - interval.low;
    const Range range = subject_.outcomes[outcome].range;
    return std::clamp(median + (normal * side / normal_95), range.low, range.high);
  }

  [[nodiscard]] bool gains(const Vector& values) const {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const Outcome& outcome = subject_.outcomes[k];
      if (margin_of(values[k], outcome) < 0) return false;
      if (margins_.size() > 1 && has_feasible_result() && outcome.threshold &&
          loss_of(values[k], outcome) > loss_of(*outcome.threshold, outcome))
        return false;
    }
    return std::ranges::all_of(front_.losses(), [&](const Vector& result) {
      for (std::size_t k = 0; k < result.size(); ++k) {
        if (loss_of(values[k], subject_.outcomes[k]) < result[k] - margins_[k]) return true;
      }
      return false;
    });
  }

  const Subject& subject_;
  Front front_;
  Vector margins_;
  Vector spans_;
  bool has_blind_spot_ = false;
  Tensor normals_;  // the same for every point, so that the best of many chances is not a lucky one
};

/// The best chance that the search's own inner optimiser finds, round its `next` suggestions and elsewhere.
double best_chance(GainOdds& odds, const std::vector<Trial>& next, const Subject& subject,
                   const ReportRequest& request, Random& random) {
  const Encoding& encoding = subject.snapshot.encoding();
  std::vector<Params> settings;
  SearchPlan plan{.effort = {.samples = 400, .steps = 0}, .excluded = [&](std::span<const double> point) {
                    return subject.snapshot.has_tried(point);
                  }};
  for (const Trial& trial : next) {
    settings.push_back(trial.params);
    plan.parents.append_row(plan.centre = encoding.encode(trial.params));
  }
  const double of_next = std::ranges::max(odds.chances_at(settings));
  if (request.candidates) return of_next;
  for (const std::size_t id : odds.leaders())
    plan.parents.append_row(encoding.encode(subject.trials[id].params));
  const auto shortfall = [&](const Tensor& points, Tensor* /*gradients*/) {
    settings.clear();
    for (std::size_t i = 0; i < points.rows(); ++i) settings.push_back(encoding.decode(points.row(i)));
    Vector scores(points.rows());
    if (!settings.empty()) add_scaled(scores, -1, odds.chances_at(settings));
    return scores;
  };
  const std::optional<Optimum> found = search(shortfall, encoding, plan, random);
  return std::max(of_next, found ? -found->score : 0);
}

/// "to beat the best by 1.9 or more".
std::string gain_in_words(const GainOdds& odds, const Subject& subject) {
  if (!odds.has_feasible_result()) return "to be feasible";
  const std::size_t objectives = subject.space().objectives().size();
  if (objectives == 1) return fmt::format("to beat the best by more than {}", plain_number(odds.margin(0)));
  std::string margins;
  for (std::size_t k = 0; k < objectives; ++k) {
    margins += fmt::format("{}{} in {}", k == 0 ? "" : " or ", plain_number(odds.margin(k)),
                           subject.outcomes[k].name);
  }
  return "to extend the front by more than " + margins;
}

/// How many results have come since the first that was within the margin of the best. 0 for several
/// objectives.
std::size_t results_without_gain(const GainOdds& odds, const Subject& subject) {
  if (subject.space().objectives().size() > 1 || !odds.has_feasible_result()) return 0;
  const std::vector<RatedResult> results = subject.snapshot.feasible_results();
  const auto first = std::ranges::find_if(results, [&](const RatedResult& result) {
    return !subject.is_suspect(result.id) &&
           loss_of(result.values[0], subject.outcomes[0]) <= odds.least_loss() + odds.margin(0);
  });
  return static_cast<std::size_t>(results.end() - first - 1);
}

std::string chance_in_words(double chance) {
  if (chance < 0.01) return "under 1%";
  if (chance > 0.95) return "over 95%";
  const double step = chance < 0.1 ? 1 : 5;
  return fmt::format("about {}%", step * std::round(100 * chance / step));
}

}  // namespace

std::string prospect_of(const Findings& findings, const std::vector<Trial>& next, const Subject& subject,
                        const ReportRequest& request) {
  if (next.empty()) {
    return fmt::format("There is nothing left to try: every {} has been run or is pending.",
                       request.candidates ? "candidate" : "combination of the settings");
  }
  if (std::ranges::any_of(findings.outcomes,
                          [](const OutcomeFindings& found) { return found.no_model.has_value(); }))
    return fmt::format("It is too early to tell: a model needs at least {} results.", least_for_model);
  const auto is_constant = [&](const Outcome& outcome) {
    const auto [least, greatest] = std::ranges::minmax(subject.values_of(outcome));
    return least == greatest;
  };
  if (std::ranges::all_of(subject.outcomes, is_constant))
    return "There is no telling: every result is the same, so nothing shows where a gain might lie.";
  Random random(subject.optimizer().options().seed);
  GainOdds odds(subject, random);
  const double chance = best_chance(odds, next, subject, request, random);
  std::string figure = fmt::format("The most promising experiment alone has a chance of {} {}.",
                                   chance_in_words(chance), gain_in_words(odds, subject));
  const std::size_t stall = results_without_gain(odds, subject);
  if (stall >= long_stall)
    figure += fmt::format("\nThe last {} results together have gained no more than that.", stall);
  const bool trusted = std::ranges::all_of(findings.outcomes, &OutcomeFindings::is_trusted);
  if (odds.has_blind_spot() && chance < clear_chance)
    return "It is too early to tell: the model is too unsure of some untried settings.";
  if (chance >= (stall >= long_stall ? even_chance : good_chance))
    return "Probably. " + figure +
           (trusted ? "" : "\nThe chance is rough, since the model explains little so far.");
  if (!trusted) return "It is too early to tell: the model explains too little to rule out a gain.";
  if (chance >= slim_chance) return "Perhaps. " + figure;
  return "Probably not. " + figure +
         "\nThe model cannot foresee a narrow optimum that no result hints at, or one beyond the ranges.";
}

}  // namespace nninf
