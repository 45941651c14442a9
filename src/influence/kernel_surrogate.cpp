module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double whole_space_radius = 0.4;  // about the spread of a coordinate around the middle
constexpr double least_first_noise = -4;    // from near zero, the log noise has no gradient to climb
constexpr double pending_noise_share =
    0.1;  // pending points count as nearly exact, so that a noisy batch spreads too
constexpr std::size_t restart_steps = 3;  // enough to see whether a start leads anywhere

// Starts from which tuning finds optima that it would not reach from the prior's centre.
const Hyperparameters exact_quadratic{
    .dense_gain = -7, .pair_gain = 0, .single_gain = -7, .bowl_gain = -2, .noise = -10};
const Hyperparameters rippled_bowl{
    .single_scale = 1.5, .dense_gain = -2, .pair_gain = -2, .single_gain = -1, .bowl_gain = 0, .noise = -4};

/// A training set as the evidence needs it.
struct Observations {
  Frame frame;
  std::shared_ptr<const FeatureTable> table;
  Vector values;
  Vector errors;
  Hyperpriors priors;
};

/// The model at one setting of the hyperparameters, under its best warp.
struct Candidate {
  Warp warp;
  Kernel kernel;
  GaussNewtonCurvature curvature;
  Evidence evidence;
  double level;
  double cost;  // −log posterior
};

/// The hyperparameters and the level of warp, which are all that one fit hands on to the next.
struct Tuning {
  Tuner tuner;
  int warp_level = 0;
};

class KernelSurrogate {
 public:
  KernelSurrogate(ModelInputs inputs, KernelSettings settings)
      : inputs_(std::move(inputs)),
        settings_(std::move(settings)),
        table_(std::make_shared<const FeatureTable>(FeatureTable{.map = settings_.features})) {}

  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    table_ = std::make_shared<const FeatureTable>(table_->moved_to(set.points));
    const Observations all{frame_of(set), table_, set.values, set.errors, settings_.hyperpriors(set.noisy)};
    const bool sampled = set.values.size() > settings_.max_tuning_rows;
    const std::size_t news = std::max(set.study_size, study_size_) - std::min(set.study_size, study_size_);
    if (news > 0) {
      const Observations some = sampled ? sample_of(all, random) : all;
      study_size_ == 0 ? tune_afresh(some) : tune_further(some, set, news, sampled);
    }
    study_size_ = set.study_size;

    const Hyperparameters hyper = tuning_.tuner.current();
    Candidate fit = assess(tuning_, all);
    if (news > 0 && !sampled) step(tuning_, fit, all);  // the fit has done half the work of one more step
    KernelPosterior::Solution solution{std::move(fit.kernel), std::move(fit.curvature),
                                       std::move(fit.evidence.dual), fit.evidence.amplitude, fit.level};
    if (set.pending.rows() > 0) add_pending(solution, set, all.frame, hyper);
    return std::make_shared<const KernelPosterior>(std::move(fit.warp), std::move(solution), settings_.sigma,
                                                   relevances());
  }

 private:
  [[nodiscard]] Frame frame_of(const TrainingSet& set) const {
    Frame frame = set.centre.empty() ? inputs_.frame(Vector(set.points.columns(), 0.5), whole_space_radius)
                                     : inputs_.frame(set.centre, set.radius);
    const Tensor seen = settings_.ignores_constant_inputs ? inputs_.of(set.points) : Tensor();
    for (std::size_t j = 0; j < seen.columns(); ++j) {
      std::size_t i = 1;
      while (i < seen.rows() && seen(i, j) == seen(0, j)) ++i;
      if (i == seen.rows()) frame.scale[j] = 0;
    }
    return frame;
  }

  Observations sample_of(const Observations& all, Random& random) const {
    const Rows rows = random.choose(settings_.max_tuning_rows, all.values.size());
    return {all.frame, std::make_shared<const FeatureTable>(all.table->for_evidence(rows)),
            select(all.values, rows), select(all.errors, rows), all.priors};
  }

  /// Walks through the levels of warp from the last one, while the evidence rises by more than they cost.
  Candidate assess(Tuning& tuning, const Observations& data) const {
    constexpr double largest_error =
        1e6;  // in targets: such a result counts for nothing, and its square is finite
    const Hyperparameters& hyper = tuning.tuner.current();
    Warp warp(data.values, tuning.warp_level);
    Vector noise(data.values.size(), std::exp(hyper.noise));
    bool free_amplitude = true;  // standard errors fix the scale
    for (std::size_t i = 0; i < noise.size(); ++i) {
      if (data.errors[i] == 0) continue;
      noise[i] += std::pow(std::min(data.errors[i] * warp.slope(data.values[i]), largest_error), 2);
      free_amplitude = false;
    }
    Kernel kernel(inputs_, data.frame, hyper, data.table);
    GaussNewtonCurvature curvature(kernel.gram(), std::move(noise));

    // Targets have mean 0, so the prior mean is brought to that too.
    const double level = -std::accumulate(kernel.means().begin(), kernel.means().end(), 0.0) /
                         static_cast<double>(data.values.size());
    const auto judge = [&](const Warp& tried, int warp_level) {
      Vector targets = tried.targets();
      for (std::size_t i = 0; i < targets.size(); ++i) targets[i] -= level + kernel.means()[i];
      Evidence evidence(curvature, targets, free_amplitude);
      const double cost = evidence.cost - tried.log_jacobian() + (settings_.warp_cost * std::abs(warp_level));
      return std::pair(std::move(evidence), cost);
    };
    auto best = judge(warp, tuning.warp_level);
    const int start = tuning.warp_level;
    for (const int direction : {-1, 1}) {
      for (int next = start + direction; std::abs(next) <= settings_.harshest_warp; next += direction) {
        Warp tried(data.values, next);
        auto verdict = judge(tried, next);
        if (!(verdict.second < best.second)) break;
        warp = std::move(tried);
        best = std::move(verdict);
        tuning.warp_level = next;
      }
    }
    const double cost = best.second + prior_cost(hyper, data.priors);
    return {std::move(warp), std::move(kernel), std::move(curvature), std::move(best.first), level, cost};
  }

  static void step(Tuning& tuning, const Candidate& now, const Observations& data) {
    if (now.warp.flat()) return;
    const Tensor by_gram = now.evidence.gradient(now.curvature);
    Hyperparameters gradient = now.kernel.hyper_gradient(by_gram);
    const double noise = std::exp(tuning.tuner.current().noise);
    for (std::size_t i = 0; i < by_gram.rows(); ++i) gradient.noise += noise * by_gram(i, i);
    tuning.tuner.step(std::move(gradient), data.priors);
  }

  void tune(Tuning& tuning, const Observations& data, std::size_t steps) const {
    for (std::size_t k = 0; k < steps; ++k) step(tuning, assess(tuning, data), data);
  }

  /// Tunes briefly from another start, and moves there if that explains the data better.
  void restart(const Observations& data, Hyperparameters start, int warp_level) {
    start.relevances.resize(inputs_.groups());
    start.feature_gains = tuning_.tuner.current().feature_gains;
    Tuning rival{Tuner(std::move(start)), warp_level};
    tune(rival, data, restart_steps);
    const Candidate theirs = assess(rival, data);
    if (!theirs.warp.flat() && theirs.cost < assess(tuning_, data).cost) tuning_ = std::move(rival);
  }

  void tune_afresh(const Observations& data) {
    Hyperparameters start = typical_of(data.priors, inputs_.groups(), settings_.features.groups);
    start.noise = std::max(start.noise, least_first_noise);
    tuning_ = {Tuner(std::move(start))};
    tune(tuning_, data, settings_.cold_steps / 2);
    if (settings_.restarts) {
      restart(data, exact_quadratic, 0);
      restart(data, rippled_bowl, 0);
    }
    tune(tuning_, data, settings_.cold_steps / 2);
  }

  void tune_further(const Observations& data, const TrainingSet& set, std::size_t news, bool sampled) {
    if (settings_.restart_interval > 0 && ++refits_ % settings_.restart_interval == 0) {
      const std::size_t turn = (refits_ / settings_.restart_interval) % 3;
      if (turn == 0) restart(data, exact_quadratic, 0);
      if (turn == 1 && !set.relevances.empty())
        restart(data, with_relevances(set.relevances), tuning_.warp_level);
      if (turn == 2) restart(data, rippled_bowl, 0);
    }
    // Few rows are cheap to tune on, and each new one moves the optimum far. With many it is the reverse.
    constexpr std::size_t rows_worth_a_step = 100;
    constexpr std::size_t steps_if_all_are_new = 20;
    const std::size_t rows = set.values.size();
    const std::size_t steps = (rows_worth_a_step / rows) + (steps_if_all_are_new * news / rows);
    tune(tuning_, data, std::clamp<std::size_t>(steps, sampled ? 1 : 0, settings_.cold_steps));
  }

  [[nodiscard]] Hyperparameters with_relevances(const Vector& by_coordinate) const {
    Hyperparameters hyper = tuning_.tuner.current();
    for (const ModelInputs::Input& input : inputs_.all())
      hyper.relevances[input.group] = std::log(by_coordinate[input.coordinate]);
    return hyper;
  }

  [[nodiscard]] Vector relevances() const {
    Vector result(inputs_.encoding().width());
    for (const ModelInputs::Input& input : inputs_.all())
      result[input.coordinate] = tuning_.tuner.current().relevances[input.group];
    const double mean =
        std::accumulate(result.begin(), result.end(), 0.0) / static_cast<double>(result.size());
    for (double& relevance : result) relevance = std::exp(relevance - mean);
    return result;
  }

  /// Pending points join the curvature with no residual, which lowers σ around them and leaves the mean
  /// alone.
  void add_pending(KernelPosterior::Solution& solution, const TrainingSet& set, const Frame& frame,
                   const Hyperparameters& hyper) const {
    Tensor points = set.points;
    points.append_rows(set.pending);
    Vector noise = solution.curvature.noise();
    noise.resize(points.rows(), std::max(pending_noise_share * std::exp(hyper.noise), 1e-9));
    solution.dual.resize(points.rows());
    solution.kernel =
        Kernel(inputs_, frame, hyper, std::make_shared<const FeatureTable>(table_->moved_to(points)));
    solution.curvature = GaussNewtonCurvature(solution.kernel.gram(), std::move(noise));
  }

  ModelInputs inputs_;
  KernelSettings settings_;
  std::shared_ptr<const FeatureTable> table_;  // of the last fit
  Tuning tuning_;
  std::size_t study_size_ = 0;
  std::size_t refits_ = 0;
};

}  // namespace

Surrogate kernel_surrogate(ModelInputs inputs, KernelSettings settings) {
  return KernelSurrogate(std::move(inputs), std::move(settings));
}

}  // namespace nninf
