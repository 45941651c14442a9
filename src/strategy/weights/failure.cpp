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

constexpr std::size_t max_trials = 128;     // a boundary needs fewer points than an optimum
constexpr double tolerated_rate = 0.1;      // the best settings often lie close to those that fail
constexpr double tolerated_at_first = 0.3;  // one accident among a few trials must not move the optimum
constexpr double likely_rate = 0.4;
// Under a confident model, expected improvement is greatest by far where nothing has given a result. So once
// failures show a pattern, the weight falls steeply.
constexpr double width_at_first = 0.16;
constexpr double width_with_pattern = 0.05;
// The first few failures are taken seriously. More must show a pattern, by this many standard errors.
constexpr std::size_t failures_to_judge = 4;
constexpr double least_pattern = 2;
constexpr double most_by_accident = 0.6;  // of the trials: no rig is that unreliable

}  // namespace

FailureModel::FailureModel(const Encoding& encoding)
    : surrogate_(kernel_surrogate(ModelInputs(encoding), {.harshest_warp = 0})) {}

FailureRisk FailureModel::assess(const Dataset& data, const Vector& focus, Random& random) {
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
  if (failed.rows() == 0) return {};
  const Tensor succeeded = data.points().select_rows(whole);

  // Each kind offers its share, and the choice among both keeps their true proportion near `focus`.
  const auto choose = [&](const Tensor& from) {
    if (focus.empty()) return representative_rows(data.encoding(), from, {}, max_trials, random);
    return nearest_rows(data.encoding(), from, {focus, Vector(focus.size(), 1)}, max_trials, max_trials).rows;
  };
  Tensor points = succeeded.select_rows(choose(succeeded));
  Vector has_failed(points.rows(), 0);
  points.append_rows(failed.select_rows(choose(failed)));
  has_failed.resize(points.rows(), 1);
  const Rows rows = choose(points);
  TrainingSet set{.points = points.select_rows(rows),
                  .values = select(has_failed, rows),
                  .errors = Vector(rows.size()),
                  .noisy = true,
                  .study_size = data.size() + data.failed().rows()};
  const auto rate = surrogate_(set, random);
  if (rate->warp().flat()) return {};
  if (failed.rows() < failures_to_judge) return {rate, false};
  if (beats_chance(*rate, least_pattern)) return {rate, true};
  if (static_cast<double>(failed.rows()) <
      most_by_accident * static_cast<double>(failed.rows() + whole.size()))
    return {};
  // A few lone successes cannot predict each other, but they are all that is known to work.
  set.noisy = false;
  return {surrogate_(set, random), true};
}

Acquisition FailureRisk::weight() const {
  if (!rate_) return {};
  const double tolerated = is_proven_ ? tolerated_rate : tolerated_at_first;
  const double width = is_proven_ ? width_with_pattern : width_at_first;
  const auto works = [&warp = rate_->warp(), width, tolerated](Prediction at) {
    const double excess = std::max(warp.inverse(at.mean) - tolerated, 0.0) / width;
    return Merit{.value = excess * excess / 2, .by_mean = excess / width / warp.slope(0), .by_sigma = 0};
  };
  return acquisition_of(rate_, works);
}

bool FailureRisk::is_likely_at(std::span<const double> point) const {
  return is_proven_ && rate_->warp().inverse(rate_->means(Tensor::from_row(point)).front()) > likely_rate;
}

}  // namespace nninf
