module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.acquisition;

import nninf.space;
import nninf.tensor_autodiff;
import :descent;

namespace nninf {
namespace {

constexpr std::size_t largest_full_grid = 5000;
constexpr std::size_t rows_per_call = 256;  // bounds the memory that a model needs
constexpr std::size_t longest_walk = 4;
constexpr std::size_t most_neighbours = 128;
constexpr double fewest_relaxed_levels = 12;  // coarser blocks move by neighbours, not by gradients
constexpr double infinity = std::numeric_limits<double>::infinity();

Vector scores_of(const Acquisition& acquisition, const Tensor& points) {
  Vector scores;
  for (std::size_t first = 0; first < points.rows(); first += rows_per_call) {
    std::vector<std::size_t> rows(std::min(rows_per_call, points.rows() - first));
    std::iota(rows.begin(), rows.end(), first);
    for (const double score : acquisition(points.select_rows(rows), nullptr)) {
      scores.push_back(std::isnan(score) ? infinity : score);
    }
  }
  return scores;
}

std::vector<std::size_t> ascending(const Vector& scores) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return std::pair(scores[a], a) < std::pair(scores[b], b); });
  return order;
}

class Search {
 public:
  Search(const Acquisition& acquisition, const Encoding& encoding, SearchPlan plan, Random& random)
      : acquisition_(acquisition), encoding_(encoding), plan_(std::move(plan)), random_(random) {
    plan_.low.resize(encoding.width(), 0);
    plan_.high.resize(encoding.width(), 1);
    for (const Block& block : encoding.blocks()) {
      if (block.kind != Block::Kind::one_hot) continue;
      std::fill_n(&plan_.low[block.offset], block.width, 0);
      std::fill_n(&plan_.high[block.offset], block.width, 1);
    }
  }

  std::optional<Vector> run() {
    if (const auto grid = encoding_.grid(largest_full_grid)) {
      consider(within_box(*grid));
      return best_;
    }
    const Tensor samples = draw_samples();
    std::vector<std::size_t> order = consider(samples);
    order.resize(std::min(order.size(), plan_.starts));
    consider(refined(samples.select_rows(order)));
    walk_to_neighbours();
    return best_;
  }

 private:
  /// Keeps the best allowed row if it beats the best so far. Returns the rows from best to worst.
  std::vector<std::size_t> consider(const Tensor& points) {
    const Vector scores = scores_of(acquisition_, points);
    std::vector<std::size_t> order = ascending(scores);
    for (const std::size_t i : order) {
      if (best_ && scores[i] >= best_score_) break;
      if (plan_.excluded && plan_.excluded(points.row(i))) continue;
      best_ = Vector(points.row(i).begin(), points.row(i).end());
      best_score_ = scores[i];
    }
    return order;
  }

  [[nodiscard]] Tensor within_box(const Tensor& points) const {
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      std::size_t j = 0;
      while (j < points.columns() && points(i, j) >= plan_.low[j] && points(i, j) <= plan_.high[j]) ++j;
      if (j == points.columns()) rows.push_back(i);
    }
    return points.select_rows(rows);
  }

  /// Moves each parameter, with probability `share`, part of the way to a uniform draw from the box.
  void vary(Vector& point, double share, double part) {
    for (const Block& block : encoding_.blocks()) {
      if (block.kind == Block::Kind::one_hot) {
        if (random_.uniform() >= share * part) continue;
        std::fill_n(&point[block.offset], block.width, 0);
        point[block.offset + random_.index(block.width)] = 1;
        continue;
      }
      for (std::size_t j = block.offset; j < block.offset + block.width; ++j) {
        if (random_.uniform() >= share) continue;
        point[j] += part * (random_.uniform(plan_.low[j], plan_.high[j]) - point[j]);
      }
    }
  }

  Tensor draw_samples() {
    // In many dimensions a variation changes only about eight inputs.
    const double share = std::min(1.0, 8.0 / static_cast<double>(encoding_.width()));
    Tensor samples = Tensor::zeros(0, encoding_.width());
    for (std::size_t i = 0; i < plan_.samples; ++i) {
      Vector point = plan_.centre.empty() ? plan_.low : plan_.centre;
      if (plan_.centre.empty() || i % 4 == 0) {
        vary(point, 1, 1);
      } else {
        vary(point, share, std::pow(10.0, -1.5 * random_.uniform()));
      }
      if (encoding_.project(point)) samples.append_row(point);
    }
    if (samples.rows() == 0) samples.append_row(encoding_.sample(random_));
    return samples;
  }

  /// Onto the box and the constraints, with coarse blocks held where `start` has them.
  [[nodiscard]] Projection projection_from(std::span<const double> start) const {
    Vector low = plan_.low;
    Vector high = plan_.high;
    for (const Block& block : encoding_.blocks()) {
      const bool held = block.kind == Block::Kind::one_hot || block.levels < fewest_relaxed_levels;
      for (std::size_t j = block.offset; j < block.offset + block.width; ++j) {
        low[j] = held ? start[j] : std::min(low[j], start[j]);
        high[j] = held ? start[j] : std::max(high[j], start[j]);
      }
    }
    return [this, low = std::move(low), high = std::move(high)](std::span<double> point) {
      // Constraints come first as well: clamping a step that leaves them would bend it.
      const bool constrained = !encoding_.space().constraints().empty();
      if (constrained && !encoding_.project(point)) return false;
      for (std::size_t j = 0; j < point.size(); ++j) point[j] = std::clamp(point[j], low[j], high[j]);
      return !constrained || encoding_.project(point);
    };
  }

  [[nodiscard]] Tensor refined(const Tensor& starts) const {
    const double reach = 0.05 * std::sqrt(squared_distance(plan_.low, plan_.high));
    std::vector<Descent> descents;
    descents.reserve(starts.rows());
    for (std::size_t i = 0; i < starts.rows(); ++i) {
      descents.emplace_back(starts.row(i), projection_from(starts.row(i)), reach);
    }
    for (std::size_t step = 0; step < plan_.steps; ++step) {
      Tensor trials;
      for (const Descent& descent : descents) {
        if (!descent.finished()) trials.append_row(descent.trial());
      }
      if (trials.rows() == 0) break;
      Tensor gradients;
      const Vector values = acquisition_(trials, &gradients);
      std::size_t row = 0;
      for (Descent& descent : descents) {
        if (descent.finished()) continue;
        descent.report(values[row], gradients.row(row));
        ++row;
      }
    }
    Tensor ends;
    for (const Descent& descent : descents) {
      Vector end = descent.best();
      if (encoding_.project(end)) ends.append_row(end);
    }
    return ends;
  }

  void walk_to_neighbours() {
    bool moved = false;
    for (std::size_t step = 0; step < longest_walk && best_; ++step) {
      const double before = best_score_;
      const Tensor near = within_box(encoding_.neighbours(*best_));
      consider(near.select_rows(random_.choose(most_neighbours, near.rows())));
      if (best_score_ == before) break;
      moved = true;
    }
    if (moved && best_) consider(refined(Tensor::from_row(*best_)));
  }

  const Acquisition& acquisition_;
  const Encoding& encoding_;
  SearchPlan plan_;
  Random& random_;
  std::optional<Vector> best_;
  double best_score_ = infinity;
};

}  // namespace

std::optional<Vector> search(const Acquisition& acquisition, const Encoding& encoding, const SearchPlan& plan,
                             Random& random) {
  return Search(acquisition, encoding, plan, random).run();
}

Vector best_candidate(const Acquisition& acquisition, const Tensor& candidates) {
  const Vector scores = scores_of(acquisition, candidates);
  const auto best = std::min_element(scores.begin(), scores.end()) - scores.begin();
  const auto row = candidates.row(static_cast<std::size_t>(best));
  return {row.begin(), row.end()};
}

}  // namespace nninf
