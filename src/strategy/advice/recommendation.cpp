// Finding the point to recommend.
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

/// Of many points that look good, the best owes something to luck, and most where the model is unsure.
constexpr double caution_of_objectives = 0.75;

/// A Latin hypercube over the tolerances, mirrored so that it leans to no side. One row of zeros if there is
/// none.
Tensor offsets_within_tolerances(const Encoding& encoding) {
  constexpr std::size_t pairs = 8;
  Random random(0);
  Tensor offsets = Tensor::zeros(2 * pairs, encoding.width());
  bool has_tolerance = false;
  for (std::size_t j = 0; j < encoding.width(); ++j) {
    const double tolerance = encoding.space().parameters()[encoding.coordinates()[j].parameter].tolerance;
    if (tolerance == 0) continue;
    has_tolerance = true;
    const Rows strata = random.choose(pairs, pairs);
    for (std::size_t s = 0; s < pairs; ++s) {
      offsets(s, j) =
          (random.uniform() < 0.5 ? -tolerance : tolerance) * (static_cast<double>(strata[s]) + 0.5) / pairs;
      offsets(pairs + s, j) = -offsets(s, j);
    }
  }
  return has_tolerance ? offsets : Tensor::zeros(1, encoding.width());
}

/// −log d, and below a small d its tangent, so that what is worse than the worst still has a slope.
double undesirability(double share) {
  constexpr double least = 0.02;
  return share > least ? -std::log(share) : -std::log(least) + 1 - (share / least);
}

}  // namespace

Outlook::Outlook(Dataset data, std::vector<Model> models, FailureRisk risk, Rows trusted,
                 std::optional<Tensor> candidates, Random random)
    : data_(std::move(data)),
      models_(std::move(models)),
      risk_(std::move(risk)),
      trusted_(std::move(trusted)),
      candidates_(std::move(candidates)),
      random_(random),
      offsets_(offsets_within_tolerances(data_.encoding())) {
  constexpr double negligible_share = 0.02;
  constexpr std::size_t typical_points = 128;
  for (const Model& model : models_) {
    const Warp& warp = model.posterior()->warp();
    const double deviation = warp.inverse(0.5) - warp.inverse(-0.5);
    deviations_.push_back(std::isnormal(deviation) ? deviation : 1);
  }
  blend_ = [unit = deviations_.front()](const Vector& losses) { return losses.front() / unit; };
  if (data_.objectives() > 1) blend_ = desirability(random);
  Optimum best = best_by(blend_, random);
  bool moves_limit = false;
  for (std::size_t k = 0; k < models_.size(); ++k) {
    models_[k].allow_for(misfits_.emplace_back(misfit_near(best.point, k)));
    moves_limit = moves_limit || (misfits_.back() > 0 && data_.columns()[k].constrained());
  }
  if (moves_limit) best = best_by(blend_, random);
  point_ = std::move(best.point);
  beliefs_ = beliefs_at(Tensor::from_row(point_)).front();
  keeps_limits_ = breaches_at(Tensor::from_row(point_)).front() <= 0;
  prefer_measured(best.score);

  Tensor typical;
  for (std::size_t i = 0; i < typical_points; ++i) typical.append_row(data_.encoding().sample(random));
  for (std::size_t k = 0; k < data_.objectives(); ++k) {
    const Column& column = data_.columns()[k];
    Vector losses = models_[k].medians(typical);
    for (double& loss : losses) loss = column.loss(loss);
    const double least = std::min(losses[lowest_of(losses)], column.loss(beliefs_[k].median));
    negligible_.push_back(
        std::max(models_[k].scatter_at(point_), negligible_share * (quantile(losses, 0.5) - least)));
  }
}

Optimum Outlook::best_by(const Blend& blend, Random& random) const {
  constexpr SearchEffort effort{.samples = 300, .starts = 6, .steps = 40, .restarts = 1};
  constexpr std::size_t most_seeds = 100;
  const Encoding& encoding = data_.encoding();
  Rows rows = all_rows(data_.size());
  std::sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(data_.standings()[a], a) < std::pair(data_.standings()[b], b);
  });
  SearchPlan plan{.effort = effort};
  for (std::size_t i = 0; i < std::min(rows.size(), most_seeds); ++i) {
    if (Vector point = copy_of(data_.points().row(rows[i])); encoding.project(point))
      plan.seeds.append_row(point);
  }
  if (plan.seeds.rows() > 0) plan.centre = copy_of(plan.seeds.row(0));
  const Acquisition score = acquisition(blend, {caution_of_objectives, normal_95});
  const auto best = [&]() -> std::optional<Optimum> {
    if (candidates_) return best_among(score, *candidates_, plan.excluded);
    std::optional<Optimum> found = search(score, encoding, plan, random);
    Shortlists none;
    return found ? search_libraries(score, encoding, plan, std::move(*found), none, random) : found;
  };
  const auto has_failed = [&](std::span<const double> point) {
    return risk_.is_likely_at(point) || count_within(encoding, data_.failed(), point, same_point) > 0;
  };
  const std::vector<Exclusion> ever_fewer{[&](std::span<const double> point) {
                                            return has_failed(point) ||
                                                   breaches_at(Tensor::from_row(point)).front() > 0;
                                          },
                                          has_failed};
  for (const Exclusion& excluded : ever_fewer) {
    plan.excluded = excluded;
    if (std::optional<Optimum> found = best()) return std::move(*found);
  }
  plan.excluded = nullptr;
  return best().value_or(Optimum{encoding.sample(random), 0});
}

Outlook::Blend Outlook::desirability(Random& random) const {
  constexpr double tie_break = 0.01;  // so that each end of the front is on it
  constexpr double room = 0.05;       // beyond the worst, so that an end may be chosen
  const std::size_t count = data_.objectives();
  std::vector<Vector> ends(count);  // each objective's losses, where each is best
  for (std::size_t k = 0; k < count; ++k) {
    const Blend alone = [&](const Vector& losses) {
      double sum = 0;
      for (std::size_t m = 0; m < count; ++m) sum += (m == k ? 1 : tie_break) * losses[m] / deviations_[m];
      return sum;
    };
    const std::vector<Belief> there = beliefs_at(Tensor::from_row(best_by(alone, random).point)).front();
    for (std::size_t m = 0; m < count; ++m) ends[m].push_back(data_.columns()[m].loss(there[m].median));
  }
  std::vector<Range> spans;
  Vector weights;
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Column& column = data_.columns()[k];
    const auto [best, worst] = std::minmax_element(ends[k].begin(), ends[k].end());
    spans.push_back({*best, *worst + (room * std::max(*worst - *best, deviations_[k]))});
    if (const auto threshold = column.outcome.threshold;
        threshold && column.loss(column.sign * *threshold) > *best)
      spans.back().high = column.loss(column.sign * *threshold);
    total += weights.emplace_back(column.outcome.weight);
  }
  return [spans, weights, total](const Vector& losses) {
    double sum = 0;
    for (std::size_t k = 0; k < losses.size(); ++k)
      sum +=
          weights[k] / total * undesirability((spans[k].high - losses[k]) / (spans[k].high - spans[k].low));
    return sum;
  };
}

double Outlook::misfit_near(const Vector& point, std::size_t outcome) const {
  constexpr std::size_t neighbours = 4;
  constexpr double by_chance = 0.25;  // of the noise: about the median size of so many residuals' mean
  constexpr double sharpness = 3;     // the miss at a peak's top, against that at the results round it
  const Column& column = data_.columns()[outcome];
  std::vector<std::pair<double, std::size_t>> by_distance;
  for (const std::size_t row : models_[outcome].rows())
    by_distance.emplace_back(data_.encoding().squared_distance(data_.points().row(row), point),
                             by_distance.size());
  if (column.is_computed() || by_distance.size() < neighbours) return 0;
  std::sort(by_distance.begin(), by_distance.end());
  const Vector residuals = models_[outcome].residuals();
  double mean = 0;
  for (std::size_t i = 0; i < neighbours; ++i) mean += residuals[by_distance[i].second] / neighbours;
  return sharpness * std::max(std::abs(mean) - (by_chance * models_[outcome].scatter_at(point)), 0.0);
}

void Outlook::prefer_measured(double score) {
  constexpr double most_noise = 0.2;  // of the results' deviation; more is noise that nobody has declared
  const auto is_exact = [&](const Model& model) { return model.posterior()->noise() < most_noise; };
  if (offsets_.rows() > 1 || data_.noisy() || !data_.blocks().empty() ||
      !std::all_of(models_.begin(), models_.end(), is_exact))
    return;
  std::optional<std::size_t> best;
  for (const std::size_t row : trusted_) {
    if (!data_.feasible(row)) continue;
    const double own = blend_(data_.losses(row));
    if (own > score && (keeps_limits_ || best)) continue;
    score = own;
    best = row;
  }
  if (!best) return;
  point_ = copy_of(data_.points().row(*best));
  beliefs_ = beliefs_at(Tensor::from_row(point_)).front();
  keeps_limits_ = true;
  for (std::size_t k = 0; k < beliefs_.size(); ++k) {
    const double value = data_.columns()[k].values[*best];
    const auto [low, high] = beliefs_[k].interval;
    beliefs_[k] = {value, {std::min(low, value), std::max(high, value)}};
  }
}

}  // namespace nninf
