module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <map>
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

// Bounds on the walk through discrete neighbours, which only has to mend what the samples missed.
constexpr std::size_t longest_walk = 4;
constexpr std::size_t max_neighbours = 128;
constexpr double fewest_relaxed_levels = 12;  // coarser coordinates move by neighbours, not by gradients
constexpr double first_step_share = 0.05;     // of the box's diagonal
constexpr double varied_coordinates = 8;      // with more at once, a variation is no better than a fresh draw
constexpr std::size_t samples_per_fresh_draw = 4;

Vector scores_of(const Acquisition& acquisition, const Tensor& points) {
  checkpoint();
  Vector scores = acquisition(points, nullptr);
  for (double& score : scores) {
    if (!std::isfinite(score)) score = std::numeric_limits<double>::infinity();
  }
  return scores;
}

/// Replaces `best` by the best row that is allowed, if that beats it.
void keep_best(std::optional<Optimum>& best, const Tensor& points, const Vector& scores,
               const Exclusion& excluded) {
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if ((best && scores[i] >= best->score) || (excluded && excluded(points.row(i)))) continue;
    best = {copy_of(points.row(i)), scores[i]};
  }
}

std::vector<std::size_t> ascending(const Vector& scores) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return std::pair(scores[a], a) < std::pair(scores[b], b); });
  return order;
}

/// A copy of `point` for each of the values of one coordinate.
Tensor with_each(const Tensor& values, Vector point, std::size_t coordinate) {
  Tensor points = Tensor::zeros(0, point.size());
  for (const double value : values.values()) {
    point[coordinate] = value;
    points.append_row(point);
  }
  return points;
}

class Search {
 public:
  Search(const Acquisition& acquisition, const Encoding& encoding, SearchPlan plan, Random& random)
      : acquisition_(acquisition), encoding_(encoding), plan_(std::move(plan)), random_(random) {
    plan_.low.resize(encoding.width(), 0);
    plan_.high.resize(encoding.width(), 1);
  }

  std::optional<Optimum> run() {
    if (const auto grid = encoding_.grid(largest_full_grid)) {
      consider(within_box(*grid));
      return best_;
    }
    Tensor starts = leaders_of(draw_samples());
    if (plan_.parents.rows() == 1) starts.append_rows(plan_.parents);
    consider(refined(starts));
    for (std::size_t k = 0; k < plan_.effort.restarts && best_; ++k)
      consider(refined(Tensor::from_row(best_->point)));
    walk_to_neighbours();
    return best_;
  }

  Optimum across_libraries(Optimum start, Shortlists& shortlists) {
    best_ = std::move(start);
    for (std::size_t j = 0; j < encoding_.width(); ++j) {
      if (!encoding_.coordinates()[j].library || !encoding_.movable(best_->point)[j]) continue;
      const Vector around = best_->point;
      if (!shortlists.contains(j)) shortlists[j] = shortlist_labels(around, j);
      const Tensor relabelled = with_each(shortlists[j], around, j);
      Tensor valid = Tensor::zeros(0, around.size());
      for (std::size_t i = 0; i < relabelled.rows(); ++i) {
        if (Vector point = copy_of(relabelled.row(i)); encoding_.project(point)) valid.append_row(point);
      }
      consider(refined(leaders_of(valid)));
    }
    walk_to_neighbours();
    return *best_;
  }

 private:
  [[nodiscard]] Tensor shortlist_labels(const Vector& around, std::size_t library) const {
    constexpr std::size_t length = 1000;
    constexpr std::size_t rows_per_pass = 1024;
    const auto count = static_cast<std::size_t>(encoding_.coordinates()[library].levels);
    Tensor labels = Tensor::zeros(count, 1);
    for (std::size_t i = 0; i < count; ++i)
      labels[i] = static_cast<double>(i) / static_cast<double>(count - 1);
    const auto of_labels = [&](const Tensor& all, Tensor* /*gradients*/) {
      Vector scores;
      in_batches(all, rows_per_pass, [&](const Tensor& some) {
        const Vector more = acquisition_(with_each(some, around, library), nullptr);
        scores.insert(scores.end(), more.begin(), more.end());
      });
      return scores;
    };
    return count > length ? shortlist_of(of_labels, labels, length) : labels;
  }

  /// Considers the points, and returns those that are worth refining.
  Tensor leaders_of(const Tensor& points) {
    std::vector<std::size_t> order = ascending(consider(points));
    order.resize(std::min(order.size(), plan_.effort.starts));
    return points.select_rows(order);
  }

  Vector consider(const Tensor& points) {
    Vector scores = scores_of(acquisition_, points);
    keep_best(best_, points, scores, plan_.excluded);
    return scores;
  }

  [[nodiscard]] Tensor within_box(const Tensor& points) const {
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      const auto inside = [&](std::size_t j) {
        const Coordinate& coordinate = encoding_.coordinates()[j];
        return !coordinate.ordered || coordinate.fixed ||
               (points(i, j) >= plan_.low[j] && points(i, j) <= plan_.high[j]);
      };
      std::size_t j = 0;
      while (j < points.columns() && inside(j)) ++j;
      if (j == points.columns()) rows.push_back(i);
    }
    return points.select_rows(rows);
  }

  /// Moves each coordinate, with probability `share`, part of the way to a uniform draw from the box. A label
  /// cannot move part of the way, so it is drawn again that much less often. What is inactive is drawn
  /// afresh, in case its branch is entered.
  void vary(Vector& point, double usual_share, double usual_part) {
    const std::vector<bool> movable =
        encoding_.branches().empty() ? std::vector<bool>() : encoding_.movable(point);
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Coordinate& coordinate = encoding_.coordinates()[j];
      const bool inactive = !movable.empty() && !movable[j];
      const double share = inactive ? 1 : usual_share;
      const double part = inactive ? 1 : usual_part;
      if (random_.uniform() >= share * (coordinate.ordered ? 1 : part)) continue;
      if (coordinate.ordered) {
        point[j] += part * (random_.uniform(plan_.low[j], plan_.high[j]) - point[j]);
      } else {
        point[j] = std::floor(random_.uniform() * coordinate.levels) / std::max(coordinate.levels - 1, 1.0);
      }
    }
  }

  Tensor draw_samples() {
    const double share = std::min(1.0, varied_coordinates / static_cast<double>(encoding_.width()));
    Tensor samples = Tensor::zeros(0, encoding_.width());
    for (std::size_t i = 0; i < plan_.effort.samples; ++i) {
      Vector point = plan_.centre.empty() ? plan_.low : plan_.centre;
      if (plan_.centre.empty() || i % samples_per_fresh_draw == 0) {
        vary(point, 1, 1);
      } else {
        if (plan_.parents.rows() > 0) point = copy_of(plan_.parents.row(random_.index(plan_.parents.rows())));
        vary(point, share, std::pow(10.0, -plan_.effort.decades * random_.uniform()));
      }
      if (encoding_.project(point)) samples.append_row(point);
    }
    samples.append_rows(plan_.seeds);
    if (samples.rows() == 0) samples.append_row(encoding_.sample(random_));
    return samples;
  }

  /// Onto the box and the constraints, with coarse coordinates held where `start` has them.
  [[nodiscard]] Projection projection_from(std::span<const double> start) const {
    Vector low = plan_.low;
    Vector high = plan_.high;
    std::vector<bool> movable = encoding_.movable(start);
    for (const Branch& branch : encoding_.branches()) movable[branch.coordinate] = false;
    for (std::size_t j = 0; j < start.size(); ++j) {
      const Coordinate& coordinate = encoding_.coordinates()[j];
      const bool held = !movable[j] || !coordinate.ordered || coordinate.levels < fewest_relaxed_levels;
      low[j] = held ? start[j] : std::min(low[j], start[j]);
      high[j] = held ? start[j] : std::max(high[j], start[j]);
    }
    return [this, low = std::move(low), high = std::move(high)](std::span<double> point) {
      // Constraints come first as well: clamping a step that leaves them would bend it.
      const bool constrained = !encoding_.rules().empty();
      if (constrained && !encoding_.project(point)) return false;
      for (std::size_t j = 0; j < point.size(); ++j) point[j] = std::clamp(point[j], low[j], high[j]);
      return !constrained || encoding_.project(point);
    };
  }

  [[nodiscard]] Tensor refined(const Tensor& starts) const {
    const double first_step = first_step_share * std::sqrt(squared_distance(plan_.low, plan_.high));
    std::vector<Descent> descents;
    descents.reserve(starts.rows());
    for (std::size_t i = 0; i < starts.rows(); ++i) {
      descents.emplace_back(starts.row(i), projection_from(starts.row(i)), first_step);
    }
    for (std::size_t step = 0; step < plan_.effort.steps; ++step) {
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
      const double before = best_->score;
      const Tensor near = within_box(encoding_.neighbours(best_->point));
      consider(near.select_rows(random_.choose(max_neighbours, near.rows())));
      if (best_->score == before) break;
      moved = true;
    }
    if (moved && best_) consider(refined(Tensor::from_row(best_->point)));
  }

  const Acquisition& acquisition_;
  const Encoding& encoding_;
  SearchPlan plan_;
  Random& random_;
  std::optional<Optimum> best_;
};

}  // namespace

std::optional<Optimum> search(const Acquisition& acquisition, const Encoding& encoding,
                              const SearchPlan& plan, Random& random) {
  return Search(acquisition, encoding, plan, random).run();
}

Optimum search_libraries(const Acquisition& acquisition, const Encoding& encoding, const SearchPlan& plan,
                         Optimum best, Shortlists& shortlists, Random& random) {
  const auto& all = encoding.coordinates();
  const bool has_library =
      std::any_of(all.begin(), all.end(), [](const Coordinate& one) { return one.library; });
  if (!has_library || encoding.combinations() <= largest_full_grid) return best;
  return Search(acquisition, encoding, plan, random).across_libraries(std::move(best), shortlists);
}

Tensor shortlist_of(const Acquisition& acquisition, const Tensor& candidates, std::size_t length) {
  constexpr double thinning_power = 4;  // half of the list comes from the best sixteenth
  const Rows order = ascending(scores_of(acquisition, candidates));
  Rows kept(length);
  for (std::size_t k = 0; k < length; ++k) {
    const double skipped = std::pow(static_cast<double>(k) / static_cast<double>(length), thinning_power);
    kept[k] = order[k + static_cast<std::size_t>(skipped * static_cast<double>(order.size() - length))];
  }
  return candidates.select_rows(kept);
}

std::optional<Optimum> best_among(const Acquisition& acquisition, const Tensor& candidates,
                                  const Exclusion& excluded) {
  std::optional<Optimum> best;
  keep_best(best, candidates, scores_of(acquisition, candidates), excluded);
  return best;
}

}  // namespace nninf
