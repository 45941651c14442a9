module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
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

constexpr std::size_t max_trials = 128;   // a boundary needs fewer points than an optimum
constexpr double tolerated_chance = 0.1;  // the best settings often lie close to those that fail
constexpr double penalty_weight = 20;     // in deviations of the results: no gain is worth a certain failure
// Under a confident model, log expected improvement has no bound, and is best where nothing has given a
// result. So once failures show a pattern, a likely one costs more than any score.
constexpr double likely_chance = 0.4;
constexpr double likely_weight = 1e6 * likely_failure_score;
// The first few failures are taken seriously. More must show a pattern, by this many standard errors.
constexpr std::size_t failures_to_judge = 4;
constexpr double least_pattern = 2;

}  // namespace

FailureModel::FailureModel(const Encoding& encoding)
    : surrogate_(
          kernel_surrogate(ModelInputs(encoding), {.hyperpriors = local_hyperpriors, .harshest_warp = 0})) {}

Acquisition FailureModel::penalise(Acquisition acquisition, const Dataset& data, const Vector& focus,
                                   Random& random) {
  // A trial has failed if any of its outcomes has.
  Rows whole;
  Tensor failed = data.failed();
  for (std::size_t row = 0; row < data.size(); ++row) {
    const auto fails = [row](const Column& column) { return std::isinf(column.values[row]); };
    if (std::any_of(data.columns().begin(), data.columns().end(), fails)) {
      failed.append_row(data.points().row(row));
    } else {
      whole.push_back(row);
    }
  }
  if (failed.rows() == 0) return acquisition;
  const Tensor succeeded = data.points().select_rows(whole);

  // Each kind offers its share, and the choice among both keeps their true proportion near `focus`.
  const auto choose = [&](const Tensor& from) {
    if (focus.empty())
      return representative_rows(data.encoding(), from, Vector(from.rows()), max_trials, random);
    return nearest_rows(data.encoding(), from, {focus, Vector(focus.size(), 1)}, max_trials, max_trials).rows;
  };
  Tensor points = succeeded.select_rows(choose(succeeded));
  Vector has_failed(points.rows(), 0);
  points.append_rows(failed.select_rows(choose(failed)));
  has_failed.resize(points.rows(), 1);
  const Rows rows = choose(points);
  const auto chance = surrogate_({.points = points.select_rows(rows),
                                  .values = select(has_failed, rows),
                                  .errors = Vector(rows.size()),
                                  .noisy = true,
                                  .study_size = data.size() + data.failed().rows()},
                                 random);
  if (chance->warp().flat()) return acquisition;
  const bool judged = failed.rows() >= failures_to_judge;
  if (judged && !beats_chance(*chance, least_pattern)) return acquisition;

  const auto penalty = [&warp = chance->warp(), judged](Prediction target) {
    const double failure = warp.inverse(target.mean);
    const double excess = std::max(failure - tolerated_chance, 0.0);
    const double likely = judged ? std::max(failure - likely_chance, 0.0) : 0;
    return Merit{.value = (penalty_weight * excess * excess) + (likely_weight * likely * likely),
                 .by_mean = 2 * ((penalty_weight * excess) + (likely_weight * likely)) / warp.slope(0),
                 .by_sigma = 0};
  };
  return sum_of(std::move(acquisition), acquisition_of(chance, penalty));
}

}  // namespace nninf
