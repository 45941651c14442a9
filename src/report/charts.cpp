module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;
import :charts;
import :findings;
import :plot;
import :slice;
import :subject;

namespace nninf {
namespace {

/// A result, and where it lies along the horizontal axis.
struct Mark {
  TrialId id = 0;
  double x = 0;
};

/// Of many `ids`, a random few, with the chosen and the suspicious ones.
std::vector<TrialId> thinned(const std::vector<TrialId>& ids, const Findings& findings) {
  std::set<TrialId> notable;
  for (const Trial& trial : findings.chosen.trials) notable.insert(trial.id);
  for (const OutcomeFindings& found : findings.outcomes) {
    for (const HeldOut& result : found.suspicious) notable.insert(result.id);
  }
  std::set<TrialId> kept;
  for (const std::size_t i : Random(0).choose(most_dots, ids.size())) kept.insert(ids[i]);
  for (const TrialId id : ids) {
    if (notable.contains(id)) kept.insert(id);
  }
  return {kept.begin(), kept.end()};
}

std::vector<TrialId> drawn_results(const Findings& findings, const Subject& subject) {
  std::vector<TrialId> ids;
  for (const Trial& trial : subject.trials) {
    if (!trial.values.empty()) ids.push_back(trial.id);
  }
  return thinned(ids, findings);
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
PlotAxis outcome_axis(const Outcome& outcome, std::vector<double> values,
                      const std::vector<Estimate>& estimates = {}) {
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

/// The class of a result's mark, in a plot of the `shown` outcomes.
std::string_view style_of(const Trial& trial, const Findings& findings,
                          const std::vector<const OutcomeFindings*>& shown, const Subject& subject) {
  const bool suspicious = std::ranges::any_of(shown, [&](const OutcomeFindings* found) {
    return std::ranges::count(found->suspicious, trial.id, &HeldOut::id) > 0;
  });
  if (std::ranges::count(findings.chosen.trials, trial.id, &Trial::id) > 0) {
    if (findings.chosen.kind == Leaders::Kind::front) return suspicious ? "front suspicious" : "front";
    return findings.chosen.kind == Leaders::Kind::best ? "best" : "nearest";
  }
  if (suspicious) return "suspicious";
  if (findings.outside.contains(trial.id)) return "outside";
  const Standing standing = standing_of(trial, subject.outcomes);
  if (standing == Standing::infeasible) return "infeasible";
  return standing == Standing::partial ? "partial" : "result";
}

/// Draws the marks against the last of the `shown` outcomes.
void scatter(Plot& plot, const std::vector<Mark>& marks, const Findings& findings,
             const std::vector<const OutcomeFindings*>& shown, const Subject& subject) {
  std::vector<std::string_view> styles;
  for (const Mark& mark : marks)
    styles.push_back(style_of(subject.trials[mark.id], findings, shown, subject));
  for (const std::string_view layer : {"outside", "infeasible", "partial", "result", "suspicious", "front",
                                       "front suspicious", "best", "nearest"}) {
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (styles[i] != layer) continue;
      const Trial& trial = subject.trials[marks[i].id];
      const Point point{marks[i].x, trial.values.find(shown.back()->outcome.name).value_or(NAN)};
      std::string tip = subject.place_of(trial.id);
      for (const OutcomeFindings* found : shown)
        tip += (found == shown.front() ? ": " : ", ") + brief_outcome(trial, found->outcome.name);
      if (std::isnan(point.x) && std::isnan(point.y)) continue;
      if (std::isnan(point.x) || std::isnan(point.y)) {
        plot.edge_mark(point, layer, tip);
      } else if (layer == "outside" || (layer == "suspicious" && findings.outside.contains(trial.id))) {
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

PlotAxis objective_axis(const Outcome& objective, const std::vector<double>& values) {
  PlotAxis axis = outcome_axis(objective, values);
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
void draw_slice(Plot& plot, const std::vector<Value>& values, const Slice& slice, const PlotAxis& across,
                bool by_label) {
  std::vector<double> places;
  std::vector<Estimate> estimates;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::optional<Estimate>& estimate = slice.estimates[i];
    if (!estimate) continue;
    places.push_back(by_label ? static_cast<double>(i) : std::get<double>(values[i]));
    estimates.push_back(*estimate);
    if (!by_label && i + 1 < values.size() && slice.estimates[i + 1]) continue;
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
  std::vector<Mark> marks;
  bool clipped = false;  ///< some lie beyond the axis
};

/// Labels that only earlier results have come last, in brackets.
Placing place_labels(const Parameter& parameter, const std::vector<Value>& swept,
                     const std::vector<TrialId>& ids, const LabelCodes& codes, const Subject& subject) {
  const std::vector<Value> labels =
      parameter.type == Parameter::Type::choice ? labels_of(parameter, subject) : swept;
  Placing placing;
  for (const TrialId id : ids) {
    const auto place =
        std::ranges::find(labels, subject.trials[id].params.at(parameter.name)) - labels.begin();
    const double jitter = 0.4 * (std::fmod(0.618034 * static_cast<double>(id), 1) - 0.5);
    placing.marks.push_back({id, static_cast<double>(place) + jitter});
  }
  placing.axis = {.title = parameter.name, .low = -0.5, .high = static_cast<double>(labels.size()) - 0.5};
  for (std::size_t i = 0; i < labels.size(); i += LabelCodes::tick_interval(labels.size())) {
    const std::string label = codes.shown(parameter.name, brief(spelled(labels[i], parameter)));
    placing.axis.ticks.push_back({static_cast<double>(i), i < swept.size() ? label : '(' + label + ')'});
  }
  return placing;
}

Placing place_numbers(const Parameter& parameter, const std::vector<Value>& swept,
                      const std::vector<TrialId>& ids, const Subject& subject) {
  constexpr double reach = 4;  // ranges from the middle; a slip of units must not squeeze the range to a line
  const Encoding line(space_of(parameter));
  std::vector<double> shown{std::get<double>(swept.front()), std::get<double>(swept.back())};
  Placing placing;
  for (const TrialId id : ids) {
    const double number = subject.trials[id].params.number(parameter.name);
    placing.marks.push_back({id, number});
    const bool near = std::abs(line.encode({{parameter.name, number}}).front() - 0.5) <= reach;
    if (near) shown.push_back(number);
    placing.clipped = placing.clipped || !near;
  }
  placing.axis = PlotAxis::around(parameter.name, shown, parameter.log);
  return placing;
}

}  // namespace

std::string front_chart(const Findings& findings, const OutcomeFindings& across, const OutcomeFindings& up,
                        const Subject& subject) {
  const std::vector<double> xs = subject.values_of(across.outcome);
  const std::vector<double> ys = subject.values_of(up.outcome);
  if (xs.empty() || ys.empty()) return "";
  Plot plot(objective_axis(across.outcome, xs), objective_axis(up.outcome, ys));
  for (const auto& [at, style, name] : levels_of(across.outcome)) plot.vertical(at, style, name);
  draw_levels(plot, up.outcome);
  if (findings.chosen.kind == Leaders::Kind::front && subject.space().objectives().size() == 2 &&
      !across.outcome.target && !up.outcome.target) {
    plot.line(steps_of(findings.chosen.trials, across.outcome, up.outcome), "steps");
  }
  std::vector<Mark> marks;
  for (const TrialId id : drawn_results(findings, subject))
    marks.push_back({id, subject.trials[id].values.find(across.outcome.name).value_or(NAN)});
  scatter(plot, marks, findings, {&across, &up}, subject);
  if (findings.recipe) {
    const OutcomeValues& expected = findings.recipe->advice.expected;
    plot.diamond({expected.at(across.outcome.name), expected.at(up.outcome.name)}, "recipe",
                 "the recommendation");
  }
  return plot.svg();
}

std::string progress_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject) {
  const Outcome& outcome = found.outcome;
  const std::vector<double> values = subject.values_of(outcome);
  if (values.empty()) return "";
  const std::vector<TrialId> drawn = drawn_results(findings, subject);
  std::vector<Mark> marks;
  std::vector<Point> record;
  double number = 0;
  for (const Trial& trial : subject.trials) {
    if (trial.values.empty()) continue;
    ++number;
    if (std::ranges::binary_search(drawn, trial.id)) marks.push_back({trial.id, number});
    if (!outcome.goal || standing_of(trial, subject.outcomes) != Standing::feasible ||
        findings.outside.contains(trial.id))
      continue;
    const double value = trial.values.at(outcome.name);
    if (!record.empty() && loss_of(value, outcome) >= loss_of(record.back().y, outcome)) continue;
    if (!record.empty()) record.push_back({number, record.back().y});
    record.push_back({number, value});
  }
  Plot plot(PlotAxis::around("result number", {0, std::max(number, 5.0)}), outcome_axis(outcome, values));
  draw_levels(plot, outcome);
  if (!record.empty()) {
    record.push_back({number, record.back().y});
    plot.line(record, "model");
  }
  scatter(plot, marks, findings, {&found}, subject);
  return plot.svg();
}

std::string fit_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject) {
  std::map<TrialId, double> predictions;
  std::vector<double> both;
  for (const std::vector<HeldOut>* results : {&found.held_out, &found.suspicious}) {
    for (const HeldOut& result : *results) {
      predictions.emplace(result.id, result.prediction.mean);
      both.insert(both.end(), {result.value, result.prediction.mean});
    }
  }
  std::vector<TrialId> ids;
  for (const auto& [id, prediction] : predictions) ids.push_back(id);
  std::vector<Mark> marks;
  for (const TrialId id : thinned(ids, findings)) marks.push_back({id, predictions.at(id)});
  const PlotAxis measured = PlotAxis::around("measured", both);
  Plot plot(PlotAxis::around("predicted from the other results", both), measured);
  plot.line({{measured.low, measured.low}, {measured.high, measured.high}}, "model");
  scatter(plot, marks, findings, {&found}, subject);
  return plot.svg();
}

std::string effect_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject,
                         const Parameter& parameter) {
  const bool by_label =
      parameter.type == Parameter::Type::choice || parameter.type == Parameter::Type::boolean;
  std::vector<TrialId> results;
  for (const Trial& trial : subject.trials) {
    if (trial.values.find(found.outcome.name) &&
        (parameter.when.empty() || trial.params.contains(parameter.name)))
      results.push_back(trial.id);
  }
  results = thinned(results, findings);
  const std::vector<Value> values =
      parameter.type == Parameter::Type::choice ? plotted_labels(parameter, subject) : sweep(parameter);
  std::vector<Params> changes;
  for (const Value& value : values) changes.push_back({{parameter.name, value}});
  const Slice slice = slice_at(changes, found, subject);
  const auto [across, marks, clipped] =
      by_label ? place_labels(parameter, values, results, findings.codes, subject)
               : place_numbers(parameter, values, results, subject);
  std::vector<Estimate> estimates;
  for (const std::optional<Estimate>& estimate : slice.estimates) {
    if (estimate) estimates.push_back(*estimate);
  }
  Plot plot(across, outcome_axis(found.outcome, subject.values_of(found.outcome), estimates));
  draw_levels(plot, found.outcome);
  draw_slice(plot, values, slice, across, by_label);
  scatter(plot, marks, findings, {&found}, subject);

  std::string caption;
  if (!parameter.when.empty())
    caption += fmt::format(" It is active {}.", findings.conditions.at(parameter.name));
  if (slice.through && is_tied(parameter, subject.space()))
    caption += " A trace: the other parts give way in proportion.";
  if (results.empty()) caption += " No result has it yet.";
  if (slice.through && findings.outside.contains(*slice.through)) {
    caption +=
        fmt::format(" The others are as near to {} as the space allows.", subject.place_of(*slice.through));
  } else if (slice.through && slice.through != found.ranked.front()) {
    caption += fmt::format(" The others are as on {}.", subject.place_of(*slice.through));
  }
  if (slice.through && estimates.size() < values.size())
    caption += " A constraint rules out the values with no line.";
  if (by_label && values.size() < parameter.values.size())
    caption += " Only the labels that were tried are shown.";
  if (clipped) caption += " Values far outside the range are drawn at the edge.";
  if (caption.empty()) return plot.svg();
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", plot.svg(),
                     escaped(caption.substr(1)));
}

}  // namespace nninf
