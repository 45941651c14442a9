// The chance that more experiments gain, from joint draws of the outcomes.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr std::size_t draw_count = 600;  // so a chance errs by at most 0.02

/// The share of the draws in which one of so many points gains, if each is chosen to gain where the earlier
/// ones do not. `gains` has a row for each draw, and a column of 0 or 1 for each point.
double share_covered(Tensor gains, std::size_t points) {
  double covered = 0;
  Vector open(gains.rows(), 1);
  for (std::size_t k = 0; k < points; ++k) {
    const Vector counts = multiply(gains, open, Transpose::left);
    const auto best =
        static_cast<std::size_t>(std::max_element(counts.begin(), counts.end()) - counts.begin());
    if (counts[best] == 0) break;
    covered += counts[best];
    for (std::size_t draw = 0; draw < open.size(); ++draw) open[draw] *= 1 - gains(draw, best);
  }
  return covered / static_cast<double>(gains.rows());
}

}  // namespace

Tensor Outlook::prospects(Random& random) const {
  constexpr std::size_t screened = 1000;
  constexpr std::size_t kept = 150;
  constexpr std::size_t searches = 12;  // each more hopeful than the last
  constexpr std::size_t variations = 80;
  constexpr SearchEffort effort{.samples = 32, .starts = 1, .steps = 10};
  constexpr Caution hopeful{.of_objectives = -2, .of_limits = -1};
  const Encoding& encoding = data_.encoding();
  Tensor pool = candidates_.value_or(encoding.grid(screened).value_or(Tensor()));
  const bool is_listed = pool.rows() > 0;
  while (!is_listed && pool.rows() < screened) pool.append_row(encoding.sample(random));
  if (pool.rows() > kept) pool = shortlist_of(acquisition(blend_, hopeful), pool, kept);
  for (std::size_t i = 0; i < variations && !is_listed; ++i) {
    Vector point = point_;
    const Vector other = encoding.sample(random);
    const double part = std::pow(random.uniform(0.2, 0.8), 2);
    for (std::size_t j = 0; j < point.size(); ++j) {
      if (encoding.coordinates()[j].ordered) point[j] += part * random.normal() / 2;
      if (!encoding.coordinates()[j].ordered && random.uniform() < part) point[j] = other[j];
    }
    if (encoding.project(point)) pool.append_row(point);
  }
  // Among many settings, samples miss what a search would find.
  for (std::size_t k = 1; k <= searches && !is_listed; ++k) {
    const Acquisition score = acquisition(blend_, {-static_cast<double>(k) / 3, hopeful.of_limits});
    if (const auto found = search(score, encoding, {.centre = point_, .effort = effort}, random))
      pool.append_row(found->point);
  }
  Tensor points = Tensor::from_row(point_);
  for (std::size_t i = 0; i < pool.rows(); ++i) {
    if (!data_.rules_out(pool.row(i)) && !risk_.is_likely_at(pool.row(i))) points.append_row(pool.row(i));
  }
  return points;
}

double Outlook::chance_of_gain(const std::vector<Model>& forecasts, std::size_t objective, double gain,
                               std::size_t experiments) const {
  Random random = random_;
  const Tensor points = prospects(random);
  const std::vector<std::vector<Belief>> beliefs = beliefs_at(points);
  Tensor feasible({draw_count, points.rows()}, Vector(draw_count * points.rows(), 1));
  Tensor better = feasible;
  for (std::size_t k = 0; k < models_.size(); ++k) {
    const Column& column = data_.columns()[k];
    const Vector medians = models_[k].medians(points);
    Tensor draws = forecasts[k].draws(points, draw_count, random);
    for (std::size_t draw = 0; draw < draw_count; ++draw) {
      // The recommended point comes first. About half of the detail that was missed there sets it apart.
      draws(draw, 0) += misfits_[k] / 2 * random.normal();
      for (std::size_t i = 0; i < points.rows(); ++i) {
        const double value = draws(draw, i) += beliefs[i][k].median - medians[i];  // for the tolerances
        if (!column.is_computed() && column.violation(value) > 0) feasible(draw, i) = 0;
        if (k >= data_.objectives()) continue;
        const double lead = column.loss(draws(draw, 0)) - column.loss(value);
        if (k == objective ? lead <= gain : lead < 0) better(draw, i) = 0;
      }
    }
  }
  // Where the recommendation proves infeasible, any feasible point is a gain.
  for (std::size_t draw = 0; draw < draw_count; ++draw) {
    for (std::size_t i = 0; i < points.rows(); ++i)
      better(draw, i) = feasible(draw, i) * (keeps_limits_ || feasible(draw, 0) > 0 ? better(draw, i) : 1);
  }
  // About a third of a search's experiments try something new, and the others refine what it has.
  return share_covered(std::move(better), 1 + ((experiments - 1) / 3));
}

bool Outlook::is_informed() const {
  constexpr double standard_errors = 2;
  return std::all_of(models_.begin(), models_.end(), [](const Model& model) {
    return beats_chance(model.posterior()->of_distinct_points(), standard_errors);
  });
}

}  // namespace nninf
