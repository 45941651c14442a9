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
import nninf.space;
import :campaign;
import :charts;
import :estimates;
import :findings;
import :io;
import :plot;

namespace nninf::cli {
namespace {

std::vector<Trial> results_of(const Campaign& campaign) {
  std::vector<Trial> trials = campaign.optimizer.trials();
  std::erase_if(trials, [](const Trial& trial) { return !trial.value; });
  return trials;
}

/// On a log scale when a loss spans many decades, so that the end of the search can be seen.
PlotAxis objective_axis(const Campaign& campaign, const std::vector<Trial>& results,
                        const std::vector<Estimate>& estimates = {}) {
  std::vector<double> values;
  for (const Trial& trial : results) values.push_back(*trial.value);
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const bool log = campaign.optimizer.options().goal == Goal::minimize && *least > 0 && *most > 1000 * *least;
  for (const Estimate& estimate : estimates) {
    for (const double edge : {estimate.interval.low, estimate.interval.high}) {
      if (std::isfinite(edge) && (!log || edge > 0)) values.push_back(edge);
    }
  }
  return PlotAxis::around(campaign.optimizer.space().objective().name, values, log);
}

/// Draws result i at `places[i]`. Of many, it draws an even share, with the best and the suspicious.
void scatter(Plot& plot, const std::vector<Trial>& results, const std::vector<double>& places,
             const Findings& findings, const Campaign& campaign) {
  const std::size_t stride = (results.size() / 1000) + 1;
  std::vector<std::string> styles(campaign.lines.size());
  for (std::size_t i = 0; i < results.size(); i += stride) styles[results[i].id] = "result";
  for (const HeldOut& result : findings.suspicious) styles[result.id] = "suspicious";
  styles[findings.best.id] = "best";
  for (const char* const layer : {"result", "suspicious", "best"}) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (styles[results[i].id] != layer) continue;
      const double value = *results[i].value;
      plot.dot({places[i], value}, layer, campaign.place_of(results[i].id) + ": " + brief(value));
    }
  }
}

/// Every value of a choice or an ordinal, or values across the range.
std::vector<Value> sweep(const Parameter& parameter) {
  if (parameter.type == Parameter::Type::choice) return parameter.values;
  const Encoding line(Space{parameter});
  std::vector<Value> values;
  for (int i = 0; i <= 60; ++i) values.push_back(line.decode(std::vector{i / 60.0}).entries()[0].value);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::vector<Estimate> slice(const Optimizer& optimizer, const Params& through, const std::string& name,
                            const std::vector<Value>& values) {
  std::vector<Params> points;
  for (const Value& value : values) {
    std::vector<Params::Entry> entries = through.entries();
    for (Params::Entry& entry : entries) {
      if (entry.name == name) entry.value = value;
    }
    points.emplace_back(std::move(entries));
  }
  return estimates_at(optimizer, points);
}

/// Whether an equality keeps it from changing alone, so that a slice along it would mean nothing.
bool is_tied(const Parameter& parameter, const Space& space) {
  for (const Constraint& constraint : space.constraints()) {
    for (const auto& term : constraint.terms) {
      if (constraint.relation == Constraint::Relation::equal && term.first == parameter.name) return true;
    }
  }
  return false;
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

}  // namespace

std::string progress_chart(const Findings& findings, const Campaign& campaign) {
  const std::vector<Trial> results = results_of(campaign);
  const double sign = campaign.optimizer.options().goal == Goal::maximize ? -1 : 1;
  std::vector<double> places;
  std::vector<Point> record{{1, *results[0].value}};
  for (const Trial& trial : results) {
    places.push_back(static_cast<double>(places.size() + 1));
    if (sign * *trial.value >= sign * record.back().y) continue;
    record.push_back({places.back(), record.back().y});
    record.push_back({places.back(), *trial.value});
  }
  record.push_back({places.back(), record.back().y});
  Plot plot(PlotAxis::around("result number", {0, std::max(places.back(), 5.0)}),
            objective_axis(campaign, results));
  plot.line(record, "model");
  scatter(plot, results, places, findings, campaign);
  return plot.svg();
}

std::string fit_chart(const Findings& findings, const Campaign& campaign) {
  std::vector<Trial> results;
  std::vector<double> places;
  std::vector<double> both;
  for (const HeldOut& result : findings.held_out) {
    results.push_back({.id = result.id, .value = result.value});
    places.push_back(result.prediction.mean);
    both.insert(both.end(), {result.value, result.prediction.mean});
  }
  const PlotAxis measured = PlotAxis::around("measured", both);
  Plot plot(PlotAxis::around("predicted from the other results", both), measured);
  plot.line({{measured.low, measured.low}, {measured.high, measured.high}}, "model");
  scatter(plot, results, places, findings, campaign);
  return plot.svg();
}

std::string effect_chart(const Findings& findings, const Campaign& campaign, const Parameter& parameter) {
  const bool is_choice = parameter.type == Parameter::Type::choice;
  const std::vector<Value> values = sweep(parameter);
  const auto place_of = [&](const Value& value) {
    return is_choice ? static_cast<double>(std::find(values.begin(), values.end(), value) - values.begin())
                     : std::get<double>(value);
  };
  std::vector<double> swept;
  for (const Value& value : values) swept.push_back(place_of(value));
  const std::vector<Trial> results = results_of(campaign);
  std::vector<double> places;
  for (const Trial& trial : results) {
    const double jitter =
        is_choice ? 0.4 * (std::fmod(0.618034 * static_cast<double>(trial.id), 1) - 0.5) : 0;
    places.push_back(place_of(trial.params.at(parameter.name)) + jitter);
  }

  std::vector<double> all = places;
  all.insert(all.end(), swept.begin(), swept.end());
  PlotAxis across = PlotAxis::around(parameter.name, all, parameter.log);
  if (is_choice) {
    across = {.title = parameter.name, .low = -0.5, .high = swept.back() + 0.5};
    for (std::size_t i = 0; i < values.size(); i += (values.size() / 17) + 1)
      across.ticks.push_back({swept[i], brief(values[i])});
  }
  const bool tied = is_tied(parameter, campaign.optimizer.space());
  const auto estimates = tied ? std::vector<Estimate>()
                              : slice(campaign.optimizer, findings.best.params, parameter.name, values);
  Plot plot(across, objective_axis(campaign, results, estimates));
  if (is_choice) {
    for (std::size_t i = 0; i < values.size(); ++i)
      draw_band(plot, {swept[i] - 0.35, swept[i] + 0.35}, {estimates[i], estimates[i]});
  } else if (!tied) {
    draw_band(plot, swept, estimates);
  }
  scatter(plot, results, places, findings, campaign);
  return plot.svg();
}

}  // namespace nninf::cli
