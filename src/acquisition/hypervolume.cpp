module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

module nninf.acquisition;

import nninf.influence;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double trace = 1e-12;  // of a heavy tail: only enough for a slope, since many are multiplied

void accumulate(Merit& sum, double weight, const Merit& high, const Merit& low) {
  sum.value += weight * (high.value - low.value);
  sum.by_mean += weight * (high.by_mean - low.by_mean);
  sum.by_sigma += weight * (high.by_sigma - low.by_sigma);
}

/// The losses at which one objective's integral is taken.
class Knots {
 public:
  /// `edges` are the cells' sides, of which at least one is finite.
  Knots(Vector edges, const LossScale& scale) : losses_(std::move(edges)) {
    const Warp& warp = scale.warp;
    const double top = *std::max_element(losses_.begin(), losses_.end());
    const auto [lowest, highest] = std::minmax_element(warp.targets().begin(), warp.targets().end());
    constexpr int pieces_of_a_warp = 12;
    for (int k = 0; k <= pieces_of_a_warp && !warp.linear(); ++k) {
      const double value = warp.inverse(std::lerp(*lowest, *highest, 1.0 * k / pieces_of_a_warp));
      losses_.push_back(std::min(scale.target ? std::abs(value - *scale.target) : value, top));
    }
    constexpr double out_of_reach = 1e3;  // in targets
    const double best = warp.inverse(*lowest);
    // A limit that results have passed is not one.
    const double limit = scale.least <= std::min(best, top) ? scale.least : losses_.front();
    const double bottom =
        scale.target ? 0 : std::max(std::min(best, top) - (out_of_reach / warp.slope(best)), limit);
    for (double& loss : losses_) loss = std::max(loss, bottom);
    std::sort(losses_.begin(), losses_.end());
    losses_.erase(std::unique(losses_.begin(), losses_.end()), losses_.end());

    unit_ = losses_.size() > 1 ? std::min(top - bottom, 1 / warp.slope(warp.inverse(0))) : 1;
    add_side(warp, scale.target.value_or(0), 1);
    if (!scale.target) return;
    add_side(warp, *scale.target, -1);
    middle_ = warp.target(*scale.target);
  }

  /// In which `integrals` counts losses, so that their products stay in range.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] std::uint32_t position_of(double loss) const {
    const auto found = std::lower_bound(losses_.begin(), losses_.end() - 1, loss);
    return static_cast<std::uint32_t>(found - losses_.begin());
  }

  /// ∫ P(loss ≤ z) dz up to each knot.
  [[nodiscard]] std::vector<Merit> integrals(Prediction prediction) const {
    constexpr double finest_sigma = 1e-9;
    // P(|Y − t| ≤ z) is a difference of two tails. Below t they are taken from above, so that both are small.
    const double turn = prediction.mean < middle_ ? -1 : 1;
    const Prediction turned{turn * prediction.mean, std::max(prediction.sigma, finest_sigma)};
    std::vector<Merit> sums(losses_.size(), Merit{});
    for (const Side& side : sides_) {
      Merit sum{};
      Merit below = expected_improvement(turned, turn * side.targets.front(), trace);
      for (std::size_t k = 1; k < sums.size(); ++k) {
        const Merit above = expected_improvement(turned, turn * side.targets[k], trace);
        accumulate(sum, side.rates[k - 1], above, std::exchange(below, above));
        accumulate(sums[k], 1, {sum.value, turn * sum.by_mean, sum.by_sigma}, {});
      }
    }
    return sums;
  }

 private:
  /// The knots as targets. An objective with a target has them on both sides of it.
  struct Side {
    Vector targets;
    Vector rates;  // |d loss / d target|, from each to the next
  };

  void add_side(const Warp& warp, double origin, double direction) {
    Side& side = sides_.emplace_back();
    for (const double loss : losses_) side.targets.push_back(warp.target(origin + (direction * loss)));
    for (std::size_t k = 1; k < losses_.size(); ++k) {
      const double step = std::abs(side.targets[k] - side.targets[k - 1]);
      side.rates.push_back(step > 0 ? (losses_[k] - losses_[k - 1]) / unit_ / step : 0);
    }
  }

  Vector losses_;
  std::vector<Side> sides_;
  double unit_ = 1;
  double middle_ = -std::numeric_limits<double>::infinity();
};

class HypervolumeImprovement {
 public:
  HypervolumeImprovement(const std::vector<Cell>& cells, const std::vector<LossScale>& scales) {
    for (std::size_t m = 0; m < scales.size(); ++m) {
      Vector edges{-std::numeric_limits<double>::infinity()};
      for (const Cell& cell : cells) edges.insert(edges.end(), {cell.low[m], cell.high[m]});
      log_unit_ += std::log(knots_.emplace_back(std::move(edges), scales[m]).unit());
    }
    for (const Cell& cell : cells) {
      for (std::size_t m = 0; m < scales.size(); ++m)
        sides_.emplace_back(knots_[m].position_of(cell.low[m]), knots_[m].position_of(cell.high[m]));
    }
  }

  double operator()(std::span<const Prediction> predictions, std::span<Prediction> slopes) const {
    const std::size_t objectives = knots_.size();
    std::vector<std::vector<Merit>> integrals;
    integrals.reserve(objectives);
    for (std::size_t m = 0; m < objectives; ++m) integrals.push_back(knots_[m].integrals(predictions[m]));

    double volume = std::numeric_limits<double>::min();
    std::vector<Merit> by_objective(slopes.size(), Merit{});
    for (std::size_t first = 0; first < sides_.size(); first += objectives) {
      const auto cell = std::span(sides_).subspan(first, objectives);
      const auto length = [&](std::size_t m) {
        return std::max(integrals[m][cell[m].second].value - integrals[m][cell[m].first].value, 0.0);
      };
      double product = 1;
      for (std::size_t m = 0; m < objectives; ++m) product *= length(m);
      volume += product;
      for (std::size_t m = 0; m < slopes.size() && product > 0; ++m) {
        accumulate(by_objective[m], product / length(m), integrals[m][cell[m].second],
                   integrals[m][cell[m].first]);
      }
    }
    for (std::size_t m = 0; m < slopes.size(); ++m)
      slopes[m] = {-by_objective[m].by_mean / volume, -by_objective[m].by_sigma / volume};
    return -std::log(volume) - log_unit_;
  }

 private:
  std::vector<Knots> knots_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> sides_;  // for each cell and objective, two knots
  double log_unit_ = 0;
};

}  // namespace

JointCriterion negative_log_hypervolume_improvement(const std::vector<Cell>& cells,
                                                    const std::vector<LossScale>& scales) {
  return HypervolumeImprovement(cells, scales);
}

}  // namespace nninf
