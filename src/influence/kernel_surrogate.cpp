module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :offsets;
import :tuning;

namespace nninf {
namespace {

constexpr double whole_space_radius = 0.4;       // about the spread of a coordinate around the middle
constexpr double least_first_noise = -4;         // from near zero, the log noise has no gradient to climb
constexpr std::size_t refits_to_a_restart = 18;  // a restart costs about five

class KernelSurrogate {
 public:
  KernelSurrogate(ModelInputs inputs, KernelSettings settings)
      : inputs_(std::move(inputs)),
        settings_(std::move(settings)),
        table_(std::make_shared<const FeatureTable>(FeatureTable{.map = settings_.features})) {}

  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    table_ = std::make_shared<const FeatureTable>(table_->moved_to(set.points));
    std::optional<LenderTerms> terms;
    if (!set.lenders.empty()) terms.emplace(set.lenders, set.points);
    const Observations all = observations_of(
        set, terms ? std::make_shared<const FeatureTable>(table_->beside(terms->features())) : table_);
    const Hyperparameters& last = tuning_.rprop.current();
    if (last.feature_gains.size() != all.table->grams.size() ||
        last.offset_gains.size() != set.blockings.size())
      study_size_ = 0;  // it is another model
    const bool sampled = set.values.size() > settings_.max_tuning_rows;
    const std::size_t news = std::max(set.study_size, study_size_) - std::min(set.study_size, study_size_);
    if (news > 0) {
      const Observations some = sampled ? sample_of(all, set, random) : all;
      study_size_ == 0 ? tune_afresh(some) : tune_further(some, set, news);
    }
    study_size_ = set.study_size;

    const Hyperparameters hyper = tuning_.rprop.current();
    Assessment fit = tuning_.assess(all);
    if (news > 0 && !sampled) tuning_.step(fit, all);  // the fit has done half the work of one more step
    Warp warp = std::move(fit.warp);
    KernelPosterior::Solution solution = std::move(fit).solution();
    if (!set.blockings.empty()) {
      const Tensor none = Tensor::zeros(set.values.size(), set.values.size());
      solution.offsets = multiply(with_offsets(none, all, hyper), solution.dual);
    }
    if (set.pending.rows() > 0) add_pending(solution, all, set.pending, hyper);
    solution.sigma = settings_.sigma;
    const auto shared = std::make_shared<const KernelPosterior::Solution>(std::move(solution));
    if (!terms) return std::make_shared<const KernelPosterior>(std::move(warp), shared);
    return borrowing_posterior(std::move(warp), shared, std::move(*terms),
                               std::span(hyper.feature_gains).subspan(settings_.features.groups));
  }

 private:
  [[nodiscard]] Observations observations_of(const TrainingSet& set,
                                             std::shared_ptr<const FeatureTable> table) const {
    Frame frame = set.centre.empty() ? inputs_.frame(Vector(set.points.columns(), 0.5), whole_space_radius)
                                     : inputs_.frame(set.centre, set.radius);
    const Tensor seen = settings_.ignores_constant_inputs ? inputs_.of(set.points) : Tensor();
    for (std::size_t j = 0; j < seen.columns(); ++j) {
      std::size_t i = 1;
      while (i < seen.rows() && seen(i, j) == seen(0, j)) ++i;
      if (i == seen.rows()) frame.scale[j] = 0;
    }
    // Where every result states its error, no other noise is expected.
    const bool unknown_noise =
        set.noisy && (set.errors[lowest_of(set.errors)] == 0 || !set.noise_shares.empty());
    std::vector<Tensor> offset_covariances;
    for (const Blocking& blocking : set.blockings) offset_covariances.push_back(offset_covariance(blocking));
    return {inputs_,
            std::move(frame),
            std::move(table),
            set.values,
            set.errors,
            set.noise_shares.empty() ? Vector(set.values.size(), 1) : set.noise_shares,
            settings_.hyperpriors(unknown_noise),
            settings_.harshest_warp,
            settings_.warp_cost,
            std::move(offset_covariances)};
  }

  Observations sample_of(Observations data, const TrainingSet& set, Random& random) const {
    const Rows rows = random.choose(settings_.max_tuning_rows, data.values.size());
    data.table = std::make_shared<const FeatureTable>(data.table->for_evidence(rows));
    data.values = select(data.values, rows);
    data.errors = select(data.errors, rows);
    data.noise_shares = select(data.noise_shares, rows);
    for (std::size_t k = 0; k < set.blockings.size(); ++k)
      data.offset_covariances[k] =
          offset_covariance({select(set.blockings[k].labels, rows), set.blockings[k].is_time});
    return data;
  }

  void tune_afresh(const Observations& data) {
    Hyperparameters start = typical_of(data.priors, inputs_, data.table->grams.size());
    start.offset_gains.resize(data.offset_covariances.size());
    start.noise = std::max(start.noise, least_first_noise);
    tuning_ = {Rprop(std::move(start))};
    tuning_.tune(data, settings_.cold_steps / 2);
    if (settings_.tries_quadratic) try_quadratic(data);
    if (settings_.realign_interval > 0) realign(data);
    tuning_.tune(data, settings_.cold_steps / 2);
  }

  void tune_further(const Observations& data, const TrainingSet& set, std::size_t news) {
    ++refits_;
    if (settings_.tries_quadratic && refits_ % refits_to_a_restart == 0) try_quadratic(data);
    if (settings_.realign_interval > 0 && refits_ % settings_.realign_interval == 0) realign(data);

    // Few rows are cheap to tune on, and each new one moves the optimum far. With many it is the reverse.
    constexpr std::size_t rows_worth_a_step = 100;
    constexpr std::size_t steps_if_all_are_new = 20;
    const std::size_t rows = set.values.size();
    const std::size_t steps = (rows_worth_a_step / rows) + (steps_if_all_are_new * news / rows);
    const std::size_t fewest = rows > data.values.size() ? 1 : 0;  // a sample gets no step from the fit
    tuning_.tune(data, std::clamp(steps, fewest, settings_.cold_steps));
  }

  /// Tunes briefly from an exact quadratic, and moves there if that explains the data better.
  void try_quadratic(const Observations& data) {
    constexpr std::size_t steps = 3;  // enough to see whether the start leads anywhere
    const Hyperparameters& now = tuning_.rprop.current();
    Tuning rival{Rprop({.dense_gain = -13,
                        .single_gain = -13,
                        .bowl_gain = -2,
                        .noise = -16,
                        .inverse_lengthscales = Vector(inputs_.groups()),
                        .feature_gains = now.feature_gains,
                        .facets = now.facets,
                        .offset_gains = now.offset_gains})};
    rival.tune(data, steps);
    const Assessment theirs = rival.assess(data);
    if (!theirs.warp.flat() && theirs.cost < tuning_.assess(data).cost) tuning_ = std::move(rival);
  }

  /// Moves to the principal axes of the present fit, if they explain the data better.
  void realign(const Observations& data) {
    constexpr std::size_t steps = 2;
    // In log marginal likelihood, since axes that were fitted to the data flatter it.
    constexpr double cost_per_input = 0.8;
    if (data.values.size() <= 2 * (inputs_.width() + 1)) return;
    Assessment ours = tuning_.assess(data);
    if (ours.warp.flat()) return;
    const double to_beat =
        ours.cost - (tuning_.axes.rows() == 0 ? cost_per_input * static_cast<double>(inputs_.width()) : 0);
    const Warp warp = ours.warp;
    const KernelPosterior posterior(
        warp, std::make_shared<const KernelPosterior::Solution>(std::move(ours).solution()));
    Hyperparameters start = tuning_.rprop.current();
    std::fill(start.inverse_lengthscales.begin(), start.inverse_lengthscales.end(), 0);
    Tuning rival{Rprop(std::move(start)), tuning_.warp_level, principal_axes(posterior, data.table->points)};
    rival.tune(data, steps);
    if (rival.assess(data).cost < to_beat) tuning_ = std::move(rival);
  }

  /// Pending points join the curvature with no residual, which lowers σ but leaves the mean alone.
  void add_pending(KernelPosterior::Solution& solution, const Observations& data, const Tensor& pending,
                   const Hyperparameters& hyper) const {
    constexpr double noise_share = 0.1;  // they count as nearly exact, so that a noisy batch spreads too
    constexpr double least_noise = 1e-9;
    Tensor points = data.table->points;
    points.append_rows(pending);
    Vector noise = solution.curvature.noise();
    noise.resize(points.rows(), std::max(noise_share * std::exp(hyper.noise), least_noise));
    solution.dual.resize(points.rows());
    solution.kernel = Kernel(inputs_, tuning_.frame(data), hyper,
                             std::make_shared<const FeatureTable>(data.table->moved_to(points)));
    solution.curvature =
        GaussNewtonCurvature(with_offsets(solution.kernel.gram(), data, hyper), std::move(noise));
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
  // Labels have no directions, and among many numbers no study has the results to find them.
  constexpr std::size_t max_realigned_inputs = 32;
  const bool numbers_only =
      std::none_of(inputs.all().begin(), inputs.all().end(), [](auto input) { return input.of_choice; });
  if (!numbers_only || inputs.width() < 2 || inputs.width() > max_realigned_inputs)
    settings.realign_interval = 0;
  if (settings.realign_interval > 0)
    settings.max_tuning_rows = std::numeric_limits<std::size_t>::max();  // it needs all features
  return KernelSurrogate(std::move(inputs), std::move(settings));
}

}  // namespace nninf
