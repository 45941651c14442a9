// Transfer from an earlier campaign. With that campaign's prediction m, a guide models the new objective as
//
//   f(x) = w · m(x) + constant + smooth(x),
//
// where w starts at a guess and is learnt. The guide and the wrapped method take turns to propose.
module;

#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :earlier_campaign;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr double guessed_weight = 0.7;
constexpr double weight_deviation = 0.4;  // less than the guess, or the worst point would seem worth a try
constexpr double least_useful_weight = 0.2;
constexpr double constant_variance = 4;  // the first results are no fair sample, so their mean says little
constexpr std::size_t trials_per_stage = 20;

class GuideLearner {
 public:
  GuideLearner(EarlierCampaign earlier, std::size_t inputs)
      : earlier_(std::move(earlier)), tracker_(inputs, 2) {}

  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    const Covariance& covariance = tracker_.update(set, random, [this](CovarianceData& data) {
      const Variable guesses = earlier_(Variable(data.points));
      add_scaled(data.values, -guessed_weight, guesses.value().values());
      data.grams = {gram(affine(guesses, weight_deviation).value()),
                    gram(constant_column(guesses.rows(), std::sqrt(constant_variance)).value())};
    });
    const Variable trained = earlier_(Variable(set.points));
    const double gain = covariance.gains[0] * weight_deviation * weight_deviation;
    const Prior prior = [earlier = earlier_, smooth = smooth_prior(covariance, set.points), trained, gain,
                         level = constant_variance * covariance.gains[1]](const Variable& points) {
      const PriorRows rows = smooth(points);
      const Variable guesses = earlier(points);
      return PriorRows{affine(guesses, guessed_weight),
                       rows.variance + affine(guesses * guesses, gain, level),
                       rows.covariances + affine(matmul(guesses, trained, Transpose::right), gain, level)};
    };
    auto posterior =
        std::make_shared<const KernelPosterior>(prior, prior(Variable(set.points)), set, covariance.noise);
    weight_ = guessed_weight + (gain * dot(trained.value().values(), posterior->dual()));
    return posterior;
  }

  /// Whether the results so far bear the earlier campaign out.
  [[nodiscard]] bool helps() const { return weight_ > least_useful_weight; }

  /// The acquisition before any result: the earlier prediction, raised near the trials under way.
  [[nodiscard]] Acquisition before_results(const History& history) const {
    Tensor tried = history.pending();
    for (std::size_t i = 0; i < history.failed().rows(); ++i) tried.append_row(history.failed().row(i));
    return [earlier = earlier_, tried](const Tensor& points, Tensor* slopes) {
      const Variable x(points);
      Variable scores = earlier(x);
      if (tried.rows() > 0) {
        const Variable nearness = Matern(Covariance::typical(points.columns(), 0), tried)(x);
        scores = scores + sum_to(power(nearness, 4), points.rows(), 1);
      }
      if (slopes != nullptr) *slopes = gradients(scores, {x})[0].value();
      return concatenate({scores});
    };
  }

 private:
  EarlierCampaign earlier_;
  CovarianceTracker tracker_;
  double weight_ = guessed_weight;
};

class PretrainedMethod final : public Method {
 public:
  PretrainedMethod(std::unique_ptr<Method> method, EarlierCampaign earlier, const Encoding& encoding,
                   Options options)
      : method_(std::move(method)),
        guide_(std::move(earlier), encoding.width()),
        encoding_(encoding),
        options_(std::move(options)) {}

  /// The guide has every turn of the first stage, every second of the next, and so on, while it helps.
  void learn(const History& history, Random& random) override {
    method_->learn(history, random);
    acquisition_ = nullptr;
    const std::size_t trials = trials_so_far(history);
    if (trials < options_.initial_samples.value_or(0) || trials % (1 + (trials / trials_per_stage)) != 0)
      return;
    if (history.size() == 0) {
      acquisition_ = guide_.before_results(history);
      return;
    }
    const Recipe settings = recipe();
    TrainingSet set = TrainingSet::of_results(history, settings.capacity);
    set.add_stand_ins(history, settings.capacity);
    auto posterior = guide_(set, random);
    if (guide_.helps()) acquisition_ = acquisition_of(std::move(posterior), set, settings, options_, history);
  }

  [[nodiscard]] std::optional<Vector> propose(const History& history, const Tensor* candidates,
                                              Random& random) const override {
    if (!acquisition_) return method_->propose(history, candidates, random);
    return best_allowed(acquisition_, encoding_, history, candidates, random);
  }

  [[nodiscard]] std::unique_ptr<Model> model(const History& history, Random& random) const override {
    return guide_.helps() ? model_from(recipe(), options_, history, random) : method_->model(history, random);
  }

  [[nodiscard]] std::size_t lifetime() const override { return method_->lifetime(); }

 private:
  [[nodiscard]] Recipe recipe() const {
    return {.refit = guide_, .constant_beta = 1, .initial_samples = 0, .capacity = 500};
  }

  std::unique_ptr<Method> method_;
  GuideLearner guide_;
  Encoding encoding_;
  Options options_;
  Acquisition acquisition_;
};

}  // namespace

std::unique_ptr<Method> with_pretraining(std::unique_ptr<Method> method, const Encoding& encoding,
                                         const Options& options) {
  std::optional<EarlierCampaign> earlier = EarlierCampaign::fit(encoding, options);
  if (!earlier) return method;
  return std::make_unique<PretrainedMethod>(std::move(method), std::move(*earlier), encoding, options);
}

}  // namespace nninf
