module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// Σ strength · gap² to a random point. It breaks ties, so that a setting which makes no difference keeps
/// varying.
Acquisition random_pull(const Encoding& encoding, const Vector& strengths, Random& random) {
  return [encoding, strengths, target = encoding.sample(random)](const Tensor& points, Tensor* gradients) {
    if (gradients != nullptr) *gradients = Tensor(points.shape());
    Vector scores(points.rows());
    for (std::size_t i = 0; i < points.rows(); ++i) {
      for (std::size_t j = 0; j < target.size(); ++j) {
        const Coordinate& coordinate = encoding.coordinates()[j];
        const double gap = coordinate.gap(points(i, j), target[j]);
        scores[i] += strengths[j] * gap * gap;
        if (gradients != nullptr && coordinate.ordered)
          (*gradients)(i, j) = 2 * strengths[j] * (points(i, j) - target[j]);
      }
    }
    return scores;
  };
}

/// Makes the pull so strong on some coordinates that they take the random point's values. Those with the
/// least share of the variance are the likeliest, but any may be drawn, since the model can be wrong about
/// one that has hardly varied.
void randomise_some(Vector& strengths, const Vector& shares, Random& random) {
  constexpr double chance_of_least = 1;
  constexpr double chance_of_most = 0.5;
  constexpr double overwhelming = 100;  // beside a mean, which is in units of a choice's noise
  Rows order(shares.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return std::pair(shares[a], a) < std::pair(shares[b], b); });
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const double standing = (static_cast<double>(rank) + 0.5) / static_cast<double>(order.size());
    if (random.uniform() < std::lerp(chance_of_least, chance_of_most, standing))
      strengths[order[rank]] = overwhelming;
  }
}

/// The expected gain over a rival, with σ times `boldness`. At 1 it maximises the expected value of the one
/// that will be chosen. `caution` is the power of the chance of winning, which multiplies it.
Criterion gain_over_rival(double boldness, double caution) {
  return [boldness, caution](Prediction lead) {
    const Merit gain = negative_log_expected_improvement({lead.mean, boldness * lead.sigma}, 0);
    const Merit chance = negative_log_probability_of_improvement(lead, 0);
    return Merit{gain.value + (caution * chance.value), gain.by_mean + (caution * chance.by_mean),
                 (boldness * gain.by_sigma) + (caution * chance.by_sigma)};
  };
}

}  // namespace

struct PreferenceModel::RecentChoices {
  RecentChoices(const Dataset& data, const Tensor& rivals)
      : first(data.comparisons().size()), rivals(rivals.rows()) {
    constexpr std::size_t most_gaps = 150;  // a fit costs their cube, for each sweep of each step
    for (std::size_t gaps = 0; first > 0 && gaps < most_gaps;)
      gaps += data.comparisons()[--first].losers.size();
    const auto position_of = [&](TrialId id) {
      const std::size_t row = data.row_of(id);
      const auto position = static_cast<std::size_t>(std::find(rows.begin(), rows.end(), row) - rows.begin());
      if (position == rows.size()) rows.push_back(row);
      return position;
    };
    for (const auto& [winner, losers] : std::span(data.comparisons()).subspan(first)) {
      choices.push_back({position_of(winner)});
      for (const TrialId loser : losers) choices.back().losers.push_back(position_of(loser));
    }
    points = data.points().select_rows(rows);
    points.append_rows(rivals);
  }

  std::size_t first;
  std::size_t rivals;
  Rows rows;
  std::vector<Choice> choices;
  Tensor points;
};

PreferenceModel::PreferenceModel(const Dataset& data, const FeatureMap& features, const Tensor& rivals)
    : PreferenceModel(data, features, RecentChoices(data, rivals)) {}

PreferenceModel::PreferenceModel(const Dataset& data, const FeatureMap& features, const RecentChoices& recent)
    : first_comparison_(recent.first),
      rows_(recent.rows),
      rivals_(recent.rivals),
      preferences_(ModelInputs(data.encoding()), recent.points, recent.choices,
                   data.columns().front().lenders, features) {
  const Vector values = posterior()->fitted();
  const auto rank = [&](const Choice& choice) {
    return std::pair(data.outside(rows_[choice.winner]) > 0, values[choice.winner]);
  };
  const auto is_better = [&](const Choice& a, const Choice& b) { return rank(a) < rank(b); };
  favourite_ = rows_[std::min_element(recent.choices.begin(), recent.choices.end(), is_better)->winner];
}

std::shared_ptr<const Posterior> PreferenceModel::posterior() const {
  Rows all(rows_.size());
  std::iota(all.begin(), all.end(), 0);
  return preferences_.relative_to(all);
}

Acquisition PreferenceModel::against_rivals(const Criterion& criterion) const {
  Rows baselines(rivals_);
  std::iota(baselines.begin(), baselines.end(), rows_.size());
  if (baselines.empty())
    baselines.push_back(
        static_cast<std::size_t>(std::find(rows_.begin(), rows_.end(), favourite_) - rows_.begin()));
  Acquisition sum;
  for (const std::size_t baseline : baselines) {
    Acquisition gain = acquisition_of(preferences_.relative_to({baseline}), criterion);
    sum = sum ? sum_of(std::move(sum), std::move(gain)) : std::move(gain);
  }
  return sum;
}

namespace {

Gain gain_of_choice(const Dataset& data, const FeatureMap& features, std::size_t batch, Random& random) {
  constexpr std::size_t most_rivals = 3;  // a person compares few at once
  const Encoding& encoding = data.encoding();
  const std::size_t pending = data.pending().rows();
  Rows latest(std::min(pending, most_rivals));
  std::iota(latest.begin(), latest.end(), pending - latest.size());
  const PreferenceModel preferences(data, features, data.pending().select_rows(latest));
  Gain gain{.leaders = Tensor::from_row(data.points().row(preferences.favourite())),
            .reason = reasons::challenger};
  // A choice teaches most between equals that lie far apart, on either side of the favourite.
  constexpr double boldness = 3;   // of the first of those equals, which sets how far apart they are
  constexpr double caution = 0.3;  // without it, a far corner that keeps losing keeps coming back
  Vector pulls(encoding.width(), 1 / static_cast<double>(encoding.width()));  // enough to break a tie
  if (pending >= 2 && batch > 2) {  // a pair has no room for a trial that only varies
    randomise_some(pulls, preferences.shares(), random);
    gain.score =
        acquisition_of(preferences.posterior(), [](Prediction at) { return lower_confidence_bound(at, 0); });
    gain.reason = reasons::variation;
  } else if (pending > 0) {
    gain.score = preferences.against_rivals(negative_log_information_of_choice);
    gain.reason = reasons::even_match;
  } else {
    gain.score =
        preferences.against_rivals(batch > 1 ? gain_over_rival(boldness, caution) : gain_over_rival(1, 0));
  }
  gain.score = sum_of(std::move(gain.score), random_pull(encoding, pulls, random));
  return gain;
}

class Preference final : public Utility {
 public:
  explicit Preference(FeatureMap features) : features_(std::move(features)) {}

  [[nodiscard]] Traits traits() const override { return {.reads_values = false, .has_one_best = false}; }
  [[nodiscard]] bool is_informed(const Dataset& data, bool /*listed*/) const override {
    return !data.comparisons().empty();
  }
  [[nodiscard]] Gain gain(const Dataset& data, const Fits& /*fits*/, std::size_t /*step*/, std::size_t batch,
                          Random& random) const override {
    return gain_of_choice(data, features_, batch, random);
  }

 private:
  FeatureMap features_;
};

}  // namespace

std::shared_ptr<const Utility> preference_utility(FeatureMap features) {
  return std::make_shared<const Preference>(std::move(features));
}

}  // namespace nninf
