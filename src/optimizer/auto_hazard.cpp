module;

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;
import :hazard;
import :learner;
import :working_set;

namespace nninf {
namespace {

constexpr std::size_t most_trials = 128;
constexpr double tolerated_chance = 0.1;
constexpr double penalty_weight = 20;  // in standard deviations of the results

}  // namespace

Hazard::Hazard(const Encoding& encoding, std::uint64_t seed)
    : frame_(Frame::whole(encoding)), learner_(encoding, Learner::Role::failures, seed) {}

void Hazard::learn(const History& history, std::span<const double> focus, Random& random) {
  fit_.reset();
  if (history.failed().rows() == 0) return;

  // Each kind offers its share, and the choice among both keeps their true proportion near `focus`.
  Tensor points;
  Vector labels;
  const auto choose = [&](const Tensor& from) {
    return focus.empty() ? representative_rows(from, Vector(from.rows()), most_trials, random)
                         : nearest_rows(from, focus, frame_.scale, 0, most_trials, most_trials).rows;
  };
  for (const Tensor* kind : {&history.points(), &history.failed()}) {
    for (const std::size_t row : choose(*kind)) points.append_row(kind->row(row));
    labels.resize(points.rows(), kind == &history.failed() ? 1 : 0);
  }
  const Rows rows = choose(points);
  Observations data{
      .frame = frame_, .points = points.select_rows(rows), .values = {}, .errors = Vector(rows.size())};
  for (const std::size_t row : rows) data.values.push_back(labels[row]);
  fit_ = learner_.refit(data, history.size() + history.failed().rows());
  if (fit_->warp().flat()) fit_.reset();
}

Acquisition Hazard::added_to(Acquisition acquisition) const {
  if (!fit_) return acquisition;
  return [&fit = *fit_, acquisition = std::move(acquisition)](const Tensor& points, Tensor* gradients) {
    const auto penalty = [&](double mean, double /*sigma*/) {
      const double excess = std::max(fit.warp().inverse(mean) - tolerated_chance, 0.0);
      return Merit{.value = penalty_weight * excess * excess,
                   .by_mean = 2 * penalty_weight * excess / fit.warp().slope(0),
                   .by_sigma = 0};
    };
    Vector scores = acquisition(points, gradients);
    Tensor slopes;
    add_scaled(scores, 1,
               fit.score(points, penalty, Fit::Sigma::damped, gradients != nullptr ? &slopes : nullptr));
    if (gradients != nullptr) add_scaled(gradients->values(), 1, slopes.values());
    return scores;
  };
}

}  // namespace nninf
