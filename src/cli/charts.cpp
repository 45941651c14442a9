module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import :campaign;
import :charts;
import :findings;
import :io;
import :plot;
import :slice;

namespace nninf::cli {
namespace {

/// The complete trials that have a value for `outcome`, or all of them if it is empty.
std::vector<Trial> results_of(const Campaign& campaign, std::string_view outcome = {}) {
  std::vector<Trial> trials = campaign.optimizer.trials();
  std::erase_if(trials, [&](const Trial& trial) {
    return outcome.empty() ? trial.values.empty() : !trial.values.find(outcome);
  });
  return trials;
}

/// A target, a threshold or a bound.
struct Level {
  double at = 0;
  std::string style;
  std::string name;
};

std::vector<Level> levels_of(const Outcome& outcome) {
  const auto [low, high] = outcome.allowed;
  std::vector<Level> levels;
  if (outcome.target) levels.push_back({*outcome.target, "target", "target"});
  if (outcome.threshold) levels.push_back({*outcome.threshold, "threshold", "threshold"});
  if (outcome.threshold && outcome.target)  // it limits the distance, on either side
    levels.push_back({(2 * *outcome.target) - *outcome.threshold, "threshold", "threshold"});
  if (std::isfinite(low)) levels.push_back({low, "bound", "at least"});
  if (std::isfinite(high)) levels.push_back({high, "bound", "at most"});
  for (Level& level : levels) level.name += ' ' + brief(level.at);
  return levels;
}

/// On a log scale when a loss spans many decades, so that the end of the search can be seen.
PlotAxis outcome_axis(const Outcome& outcome, const std::vector<Trial>& results,
                      const std::vector<Estimate>& estimates = {}) {
  std::vector<double> values;
  for (const Trial& trial : results) values.push_back(trial.values.at(outcome.name));
  for (const Level& level : levels_of(outcome)) values.push_back(level.at);
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const bool log = outcome.goal != Goal::maximize && *least > 0 && *most > 1000 * *least;
  for (const Estimate& estimate : estimates) {
    for (const double edge : {estimate.interval.low, estimate.interval.high}) {
      if (std::isfinite(edge) && (!log || edge > 0)) values.push_back(edge);
    }
  }
  return PlotAxis::around(outcome.name, values, log);
}

void draw_levels(Plot& plot, const Outcome& outcome) {
  for (const auto& [at, style, name] : levels_of(outcome)) plot.horizontal(at, style, name);
}

/// The class of each trial's mark, by id. Of many results, only an even share get one, with the chosen and
/// those that are suspicious in a `shown` outcome.
std::vector<std::string_view> styles_of(const std::vector<Trial>& results, const Findings& findings,
                                        const std::vector<const OutcomeFindings*>& shown,
                                        const Campaign& campaign) {
  const std::vector<Outcome> outcomes = outcomes_in(campaign.optimizer);
  const std::size_t stride = (results.size() / 1000) + 1;
  std::vector<std::string_view> styles(campaign.lines.size());
  for (std::size_t i = 0; i < results.size(); i += stride) {
    const Standing standing = standing_of(results[i], outcomes);
    styles[results[i].id] = standing == Standing::partial ? "partial" : "result";
    if (standing == Standing::infeasible) styles[results[i].id] = "infeasible";
    if (findings.outside.contains(results[i].id)) styles[results[i].id] = "outside";
  }
  for (const OutcomeFindings* found : shown) {
    for (const HeldOut& result : found->suspicious) styles[result.id] = "suspicious";
  }
  const Recommendation& chosen = findings.chosen;
  for (const Trial& trial : chosen.trials) {
    const char* const on_front = styles[trial.id] == "suspicious" ? "front suspicious" : "front";
    styles[trial.id] = chosen.kind == Recommendation::Kind::front ? on_front : "best";
    if (chosen.kind == Recommendation::Kind::nearest_to_feasible) styles[trial.id] = "nearest";
  }
  return styles;
}

/// Draws result i at `places[i]`, against the last of the `shown` outcomes.
void scatter(Plot& plot, const std::vector<Trial>& results, const std::vector<double>& places,
             const Findings& findings, const std::vector<const OutcomeFindings*>& shown,
             const Campaign& campaign) {
  const std::vector<std::string_view> styles = styles_of(results, findings, shown, campaign);
  for (const std::string_view layer : {"outside", "infeasible", "partial", "result", "suspicious", "front",
                                       "front suspicious", "best", "nearest"}) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (styles[results[i].id] != layer) continue;
      const Point point{places[i], results[i].values.find(shown.back()->outcome.name).value_or(NAN)};
      std::string tip = campaign.place_of(results[i].id);
      for (const OutcomeFindings* found : shown)
        tip += (found == shown.front() ? ": " : ", ") + brief_outcome(results[i], found->outcome.name);
      if (std::isnan(point.x) && std::isnan(point.y)) continue;
      if (std::isnan(point.x) || std::isnan(point.y)) {
        plot.edge_mark(point, layer, tip);
      } else if (layer == "outside" || (layer == "suspicious" && findings.outside.contains(results[i].id))) {
        plot.diamond(point, layer, tip);
      } else if (layer == "infeasible") {
        plot.cross(point, layer, tip);
      } else {
        plot.dot(point, layer, tip);
      }
    }
  }
}

/// The edge of all that the front of two objectives dominates, as measured.
std::vector<Point> steps_of(const std::vector<Trial>& front, const Outcome& across, const Outcome& up) {
  std::vector<Point> points;
  for (const Trial& trial : front) points.push_back({trial.values.at(across.name), trial.values.at(up.name)});
  std::ranges::sort(points, {}, [&](Point point) { return loss_of(point.x, across); });
  std::vector<Point> steps;
  for (const Point point : points) {
    if (!steps.empty() && loss_of(point.y, up) >= loss_of(steps.back().y, up)) continue;
    if (!steps.empty()) steps.push_back({point.x, steps.back().y});
    steps.push_back(point);
  }
  return steps;
}

PlotAxis objective_axis(const Outcome& objective, const std::vector<Trial>& results) {
  PlotAxis axis = outcome_axis(objective, results);
  if (!objective.target)
    axis.title += objective.goal == Goal::maximize ? " (more is better)" : " (less is better)";
  return axis;
}

/// The mean as a line, within its 95% band.
void draw_band(Plot& plot, const std::vector<double>& places, const std::vector<Estimate>& estimates) {
  std::vector<Point> means;
  std::vector<Point> outline;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto [low, high] = estimates[i].interval;
    means.push_back({places[i], estimates[i].median});
    outline.push_back({places[i], high});
    outline.insert(outline.begin(), {places[i], low});
  }
  plot.line(outline, "band");
  plot.line(means, "model");
}

/// A band for each stretch of values that the space allows, and a short one for a label or a lone value.
void draw_slice(Plot& plot, const Slice& slice, const PlotAxis& across, bool by_label) {
  std::vector<double> places;
  std::vector<Estimate> estimates;
  for (std::size_t i = 0; i < slice.values.size(); ++i) {
    const std::optional<Estimate>& estimate = slice.estimates[i];
    if (!estimate) continue;
    places.push_back(by_label ? static_cast<double>(i) : std::get<double>(slice.values[i]));
    estimates.push_back(*estimate);
    if (!by_label && i + 1 < slice.values.size() && slice.estimates[i + 1]) continue;
    if (places.size() == 1) {
      const double length =
          across.log ? places[0] * std::log(across.high / across.low) : across.high - across.low;
      const double half = by_label ? 0.35 : length / 100;
      places = {places[0] - half, places[0] + half};
      estimates.push_back(*estimate);
    }
    draw_band(plot, std::exchange(places, {}), std::exchange(estimates, {}));
  }
}

/// The horizontal axis of an effect's plot, and where each result lies on it.
struct Placing {
  PlotAxis axis;
  std::vector<double> places;
  bool clipped = false;  ///< some lie beyond the axis
};

/// Labels that only earlier results have come last, in brackets.
Placing place_labels(const Parameter& parameter, std::vector<Value> labels,
                     const std::vector<Trial>& results) {
  const std::size_t present = labels.size();
  Placing placing;
  for (const Trial& trial : results) {
    const Value& value = trial.params.at(parameter.name);
    const auto place = static_cast<std::size_t>(std::ranges::find(labels, value) - labels.begin());
    if (place == labels.size()) labels.push_back(value);
    const double jitter = 0.4 * (std::fmod(0.618034 * static_cast<double>(trial.id), 1) - 0.5);
    placing.places.push_back(static_cast<double>(place) + jitter);
  }
  placing.axis = {.title = parameter.name, .low = -0.5, .high = static_cast<double>(labels.size()) - 0.5};
  for (std::size_t i = 0; i < labels.size(); i += (labels.size() / 17) + 1) {
    const std::string label = brief(spelled(labels[i], parameter));
    placing.axis.ticks.push_back({static_cast<double>(i), i < present ? label : '(' + label + ')'});
  }
  return placing;
}

Placing place_numbers(const Parameter& parameter, const std::vector<Value>& swept,
                      const std::vector<Trial>& results) {
  constexpr double reach = 4;  // ranges from the middle; a slip of units must not squeeze the range to a line
  const Encoding line(space_of(parameter));
  std::vector<double> shown{std::get<double>(swept.front()), std::get<double>(swept.back())};
  Placing placing;
  for (const Trial& trial : results) {
    const double number = placing.places.emplace_back(trial.params.number(parameter.name));
    const bool near = std::abs(line.encode({{parameter.name, number}}).front() - 0.5) <= reach;
    if (near) shown.push_back(number);
    placing.clipped = placing.clipped || !near;
  }
  placing.axis = PlotAxis::around(parameter.name, shown, parameter.log);
  return placing;
}

}  // namespace

std::string front_chart(const Findings& findings, const OutcomeFindings& across, const OutcomeFindings& up,
                        const Campaign& campaign) {
  const std::vector<Trial> with_x = results_of(campaign, across.outcome.name);
  const std::vector<Trial> with_y = results_of(campaign, up.outcome.name);
  if (with_x.empty() || with_y.empty()) return "";
  Plot plot(objective_axis(across.outcome, with_x), objective_axis(up.outcome, with_y));
  for (const auto& [at, style, name] : levels_of(across.outcome)) plot.vertical(at, style, name);
  draw_levels(plot, up.outcome);
  if (findings.chosen.kind == Recommendation::Kind::front &&
      campaign.optimizer.space().objectives().size() == 2 && !across.outcome.target && !up.outcome.target) {
    plot.line(steps_of(findings.chosen.trials, across.outcome, up.outcome), "steps");
  }
  const std::vector<Trial> results = results_of(campaign);
  std::vector<double> places;
  for (const Trial& trial : results) places.push_back(trial.values.find(across.outcome.name).value_or(NAN));
  scatter(plot, results, places, findings, {&across, &up}, campaign);
  return plot.svg();
}

std::string progress_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign) {
  const Outcome& outcome = found.outcome;
  const std::vector<Trial> with_value = results_of(campaign, outcome.name);
  if (with_value.empty()) return "";
  const std::vector<Outcome> outcomes = outcomes_in(campaign.optimizer);
  const std::vector<Trial> results = results_of(campaign);
  std::vector<double> places;
  std::vector<Point> record;
  for (const Trial& trial : results) {
    places.push_back(static_cast<double>(places.size() + 1));
    if (!outcome.goal || standing_of(trial, outcomes) != Standing::feasible ||
        findings.outside.contains(trial.id))
      continue;
    const double value = trial.values.at(outcome.name);
    if (!record.empty() && loss_of(value, outcome) >= loss_of(record.back().y, outcome)) continue;
    if (!record.empty()) record.push_back({places.back(), record.back().y});
    record.push_back({places.back(), value});
  }
  Plot plot(PlotAxis::around("result number", {0, std::max(places.back(), 5.0)}),
            outcome_axis(outcome, with_value));
  draw_levels(plot, outcome);
  if (!record.empty()) {
    record.push_back({places.back(), record.back().y});
    plot.line(record, "model");
  }
  scatter(plot, results, places, findings, {&found}, campaign);
  return plot.svg();
}

std::string fit_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign) {
  std::vector<Trial> results;
  std::vector<double> places;
  std::vector<double> both;
  for (const HeldOut& result : found.held_out) {
    results.push_back(campaign.optimizer.trial(result.id));
    places.push_back(result.prediction.mean);
    both.insert(both.end(), {result.value, result.prediction.mean});
  }
  const PlotAxis measured = PlotAxis::around("measured", both);
  Plot plot(PlotAxis::around("predicted from the other results", both), measured);
  plot.line({{measured.low, measured.low}, {measured.high, measured.high}}, "model");
  scatter(plot, results, places, findings, {&found}, campaign);
  return plot.svg();
}

std::string effect_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign,
                         const Parameter& parameter) {
  const bool by_label =
      parameter.type == Parameter::Type::choice || parameter.type == Parameter::Type::boolean;
  const std::vector<Trial> all = results_of(campaign, found.outcome.name);
  std::vector<Trial> results = all;
  std::erase_if(results, [&](const Trial& trial) {
    return !parameter.when.empty() && !campaign.scope.active(trial.params).contains(parameter.name);
  });
  const Slice slice = slice_along(parameter, found, campaign);
  const auto [across, places, clipped] = by_label ? place_labels(parameter, slice.values, results)
                                                  : place_numbers(parameter, slice.values, results);
  std::vector<Estimate> estimates;
  for (const std::optional<Estimate>& estimate : slice.estimates) {
    if (estimate) estimates.push_back(*estimate);
  }
  Plot plot(across, outcome_axis(found.outcome, all, estimates));
  draw_levels(plot, found.outcome);
  draw_slice(plot, slice, across, by_label);
  scatter(plot, results, places, findings, {&found}, campaign);

  std::string caption;
  if (!parameter.when.empty())
    caption += fmt::format(" It is active {}.", findings.conditions.at(parameter.name));
  if (results.empty()) caption += " No result has it yet.";
  if (slice.through && findings.outside.contains(*slice.through)) {
    caption +=
        fmt::format(" The others are as near to {} as the space allows.", campaign.place_of(*slice.through));
  } else if (slice.through && slice.through != found.anchor.id) {
    caption += fmt::format(" The others are as on {}.", campaign.place_of(*slice.through));
  }
  if (slice.through && estimates.size() < slice.values.size())
    caption += " A constraint rules out the values with no line.";
  if (clipped) caption += " Values far outside the range are drawn at the edge.";
  if (caption.empty()) return plot.svg();
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", plot.svg(),
                     escaped(caption.substr(1)));
}

}  // namespace nninf::cli
