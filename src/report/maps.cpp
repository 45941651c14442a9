/// Contour maps of the model, with the region in which all specifications hold.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;
import :charts;
import :contours;
import :findings;
import :plot;
import :slice;
import :subject;

namespace nninf {
namespace {

constexpr std::size_t mesh_steps = 36;
constexpr double ruled_out = std::numeric_limits<double>::quiet_NaN();

/// Each outcome's median at each corner of a mesh.
std::vector<Vector> surfaces_over(const std::vector<Params>& changes, const Params& through,
                                  const Subject& subject) {
  Tensor points;
  Rows allowed;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const std::optional<Params> params =
        changes[i].entries().empty() ? std::nullopt : varied(through, changes[i], subject.scope);
    if (!params) continue;
    points.append_row(subject.snapshot.encoding().encode(*params));
    allowed.push_back(i);
  }
  std::vector surfaces(subject.outcomes.size(), Vector(changes.size(), ruled_out));
  for (std::size_t k = 0; k < surfaces.size() && !allowed.empty(); ++k) {
    const Vector medians = subject.snapshot.medians(points, k);
    for (std::size_t i = 0; i < allowed.size(); ++i) surfaces[k][allowed[i]] = medians[i];
  }
  return surfaces;
}

/// The least margin to any limit or threshold, each in the span of its results. Empty if there is none.
Vector least_margins(const std::vector<Vector>& surfaces, const Subject& subject) {
  Vector margins;
  for (std::size_t k = 0; k < surfaces.size(); ++k) {
    const Outcome& outcome = subject.outcomes[k];
    if (outcome.allowed == Range{} && !outcome.threshold) continue;
    const auto [least, most] = std::ranges::minmax(subject.values_of(outcome));
    margins.resize(surfaces[k].size(), std::numeric_limits<double>::max());
    for (std::size_t i = 0; i < margins.size(); ++i) {
      const double value = surfaces[k][i];
      double margin = margin_of(value, outcome);
      if (outcome.threshold)
        margin = std::min(margin, loss_of(*outcome.threshold, outcome) - loss_of(value, outcome));
      margins[i] =
          std::isnan(value) ? ruled_out : std::min(margins[i], margin / (most > least ? most - least : 1));
    }
  }
  return margins;
}

/// Round numbers, from five to about nine of them.
Vector contour_levels(const Vector& values) {
  constexpr std::size_t fewest = 5;
  Vector levels;
  for (const auto& tick : PlotAxis::around("", values).ticks) levels.push_back(tick.at);
  if (levels.size() >= fewest || levels.size() < 2) return levels;
  Vector halved;
  for (std::size_t k = 0; k <= 2 * levels.size(); ++k)
    halved.push_back(levels[0] + ((levels[1] - levels[0]) * (static_cast<double>(k) - 1) / 2));
  return halved;
}

/// `mesh` is in the plot's units. False if the rules leave nothing to draw.
bool draw_contours(Plot& plot, const Mesh& mesh, const std::vector<Vector>& surfaces,
                   const OutcomeFindings& found, const Subject& subject) {
  Vector values = surfaces[found.position];
  Vector known = values;
  std::erase_if(known, [](double value) { return !std::isfinite(value); });
  const Region whole = region_above(mesh, values, std::numeric_limits<double>::lowest());
  if (whole.outlines.empty()) return false;
  plot.area(whole.outlines, "contour");
  const double sign =
      found.outcome.goal == Goal::minimize ? -1 : 1;  // so that the better side has more colour
  for (double& value : values) value *= sign;
  std::vector<std::pair<Point, std::string>> labels;
  for (const double level : contour_levels(known)) {
    const Region region = region_above(mesh, values, sign * level);
    if (region.crossings.empty()) continue;
    plot.area(region.outlines, "contour");
    labels.emplace_back(region.crossings[region.crossings.size() / 2], plain_number(level, 9));
  }
  if (Vector margins = least_margins(surfaces, subject); !margins.empty()) {
    const Region holding = region_above(mesh, margins, 0);
    for (double& margin : margins) margin = -margin;
    plot.area(region_above(mesh, margins, 0).outlines, "veil");
    plot.area(holding.outlines, "holds");
  }
  for (const auto& [point, text] : labels) plot.text(point, "height", text);
  return true;
}

/// The results that have a place, and then the recipe.
void draw_runs(Plot& plot, const std::function<std::optional<Point>(const Params&)>& place,
               const Params& recipe, const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t most = 100;
  for (const std::size_t i : Random(0).choose(most, found.ranked.size())) {
    const Trial& trial = subject.trials[found.ranked[i]];
    const std::optional<Point> point = place(trial.params);
    if (point && !subject.outside.contains(trial.id))
      plot.dot(*point, "result",
               fmt::format("{}: {}", subject.place_of(trial.id), brief_outcome(trial, found.outcome.name)));
  }
  if (const std::optional<Point> point = place(recipe)) plot.diamond(*point, "recipe", "the recommendation");
}

std::string square_map(const Parameter& across, const Parameter& up, const Params& recipe,
                       const OutcomeFindings& found, const Subject& subject) {
  const auto ends_of = [](const Parameter& parameter) {
    const std::vector<Value> ends = sweep(parameter, 2);
    return Vector{std::get<double>(ends.front()), std::get<double>(ends.back())};
  };
  const auto between = [](const Vector& ends, double share, bool log) {
    return log ? ends[0] * std::pow(ends[1] / ends[0], share) : std::lerp(ends[0], ends[1], share);
  };
  const Vector xs = ends_of(across);
  const Vector ys = ends_of(up);
  Mesh mesh = Mesh::of_square(mesh_steps, false);
  std::vector<Params> changes;
  for (Point& corner : mesh.corners) {
    corner = {between(xs, corner.x, across.log), between(ys, corner.y, up.log)};
    changes.push_back({{across.name, corner.x}, {up.name, corner.y}});
  }
  Plot plot(PlotAxis::around(across.name, xs, across.log), PlotAxis::around(up.name, ys, up.log));
  if (!draw_contours(plot, mesh, surfaces_over(changes, recipe, subject), found, subject)) return "";
  const auto place = [&](const Params& params) -> std::optional<Point> {
    if (!params.contains(across.name) || !params.contains(up.name)) return std::nullopt;
    return Point{params.number(across.name), params.number(up.name)};
  };
  draw_runs(plot, place, recipe, found, subject);
  return plot.svg();
}

/// Three parts share what they have in the recipe. At each corner, two of them are at their least.
std::string ternary_map(const std::vector<std::pair<const Parameter*, double>>& parts, const Params& recipe,
                        const OutcomeFindings& found, const Subject& subject) {
  constexpr double height = 0.866;
  const auto excess = [&](const Params& params, std::size_t k) {
    return parts[k].second * (params.number(parts[k].first->name) - parts[k].first->low);
  };
  const double room = excess(recipe, 0) + excess(recipe, 1) + excess(recipe, 2);
  if (!(room > 0)) return "";
  const auto amount = [&](std::size_t k, double share) {
    return parts[k].first->low + (share * room / parts[k].second);
  };
  Mesh mesh = Mesh::of_square(mesh_steps, true);
  std::vector<Params> changes;
  for (Point& corner : mesh.corners) {
    const double rest = 1 - corner.x - corner.y;
    changes.push_back(rest < -1e-9 ? Params()
                                   : Params{{parts[0].first->name, amount(0, std::max(rest, 0.0))},
                                            {parts[1].first->name, amount(1, corner.x)},
                                            {parts[2].first->name, amount(2, corner.y)}});
    corner = {corner.x + (corner.y / 2), height * corner.y};
  }
  Plot plot({.low = -0.36, .high = 1.24}, {.low = -0.09, .high = 0.95});
  plot.area({{{0, 0}, {1, 0}, {0.5, height}}}, "edge");
  if (!draw_contours(plot, mesh, surfaces_over(changes, recipe, subject), found, subject)) return "";
  const std::array<Point, 3> tips{{{0, -0.06}, {1, -0.06}, {0.5, height + 0.05}}};
  for (std::size_t k = 0; k < 3; ++k)
    plot.text(tips.at(k), "name", fmt::format("{} {}", parts[k].first->name, plain_number(amount(k, 1), 3)));
  const auto place = [&](const Params& params) -> std::optional<Point> {
    if (!std::ranges::all_of(parts, [&](const auto& part) { return params.contains(part.first->name); }))
      return std::nullopt;
    const double sum = excess(params, 0) + excess(params, 1) + excess(params, 2);
    if (!(sum > 0)) return std::nullopt;
    return Point{(excess(params, 1) + (excess(params, 2) / 2)) / sum, height * excess(params, 2) / sum};
  };
  draw_runs(plot, place, recipe, found, subject);
  return plot.svg();
}

}  // namespace

std::string contour_maps(const Findings& findings, const OutcomeFindings& found, const Subject& subject) {
  if (!findings.recipe) return "";
  const Params& recipe = findings.recipe->advice.params;
  std::vector<const Parameter*> numbers;  // the most important first
  for (const auto& [name, share] : found.importance) {
    const Parameter& parameter = subject.scope.parameter(name);
    const bool is_number =
        parameter.shape.empty() && (parameter.values.empty() || parameter.type == Parameter::Type::ordinal);
    if (is_number && recipe.contains(name) && !subject.scope.fixed().contains(name) &&
        sweep(parameter, 2).size() == 2)
      numbers.push_back(&parameter);
  }
  std::string html;
  for (const Constraint& constraint : subject.space().constraints()) {
    std::vector<std::pair<const Parameter*, double>> parts;
    for (const Parameter* parameter : numbers) {
      const auto term =
          std::ranges::find(constraint.terms, parameter->name, &std::pair<std::string, double>::first);
      if (term != constraint.terms.end() && parts.size() < 3 && parameter->values.empty() &&
          term->second * constraint.value > 0)
        parts.emplace_back(parameter, std::abs(term->second));
    }
    if (constraint.relation == Constraint::Relation::equal && parts.size() == 3)
      html += ternary_map(parts, recipe, found, subject);
  }
  std::erase_if(numbers, [&](const Parameter* parameter) { return is_tied(*parameter, subject.space()); });
  // The leading pair, and the most important one beside the third.
  for (std::size_t second = 1; second < std::min<std::size_t>(numbers.size(), 3); ++second)
    html += square_map(*numbers[0], *numbers[second], recipe, found, subject);
  return html;
}

}  // namespace nninf
