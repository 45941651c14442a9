module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :slips;

namespace nninf {
namespace {

constexpr std::size_t fewest_others = 5;  // with fewer, nothing can be called unusual
constexpr std::size_t suspect_part = 5;   // at most a fifth of the results can be wrong
constexpr std::size_t max_rounds = 3;     // wild results hide each other, so they come to light in turn

// Real tables have cliffs and long tails, so a clean one passes any bar that is set for normal errors. These
// bars leave about one clean table in twenty-five with a flag.
constexpr double wide_gap = 3;  // in the measure of `count_beyond_gap`
constexpr double huge_gap = 12;
constexpr double least_share = 0.2;  // of the others' span: a smaller error does little harm
constexpr double surprise_with_slipped_digits = 2;
constexpr double surprise_beyond_gap = 4;
constexpr double surprise_of_a_slip = 12;
constexpr double surprise_alone = 30;
constexpr double surprise_under_noise = 5;  // once there are enough results to know the noise
constexpr std::size_t results_to_know_noise = 20;

/// How many of the highest values lie beyond a wide gap. The gap is measured against the span of the values
/// below it. It counts for more the more values there are, and for less if their own tail is long.
std::size_t count_beyond_gap(Vector values, double least_gap) {
  constexpr std::size_t max_group = 20;
  constexpr double symmetric = 0.4;  // a median this far up the span shows no tail
  constexpr double most_skewed = 0.02;
  constexpr std::size_t many = 50;    // more values than this make a gap no less likely
  constexpr double group_factor = 2;  // several alike may well be real
  const std::size_t size = values.size();
  if (size <= fewest_others) return 0;
  const double lowest = values[lowest_of(values)] / 2;  // halves, so that no difference overflows
  const double median = quantile(values, 0.5) / 2;
  const std::size_t most = std::min(size / suspect_part, max_group);
  std::partial_sort(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(most + 1), values.end(),
                    std::greater());
  for (std::size_t count = most; count > 0; --count) {
    const double gap = (values[count - 1] / 2) - (values[count] / 2);
    const double span = (values[count] / 2) - lowest;
    if (span == 0) continue;  // equal values say nothing about the scale
    const double evenness = std::clamp((median - lowest) / span, most_skewed, symmetric);
    const double weight = std::sqrt(static_cast<double>(std::min(size, many)) * evenness);
    if (gap / span * weight > least_gap * (count > 1 ? group_factor : 1)) return count;
  }
  return 0;
}

Rows rows_except(const std::set<std::size_t>& aside, std::size_t size) {
  Rows kept;
  for (std::size_t row = 0; row < size; ++row) {
    if (!aside.contains(row)) kept.push_back(row);
  }
  return kept;
}

/// Whether the row `looks_slipped` beside those that are not `aside`.
bool has_slipped_digits(std::size_t row, const Vector& values, std::set<std::size_t> aside) {
  aside.insert(row);
  return looks_slipped(values[row], select(values, rows_except(aside, values.size())));
}

std::size_t furthest_from_zero(Vector values) {
  for (double& value : values) value = -std::abs(value);
  return lowest_of(values);
}

TrainingSet part_of(const TrainingSet& set, const Rows& rows) {
  return {.points = set.points.select_rows(rows),
          .values = select(set.values, rows),
          .errors = select(set.errors, rows),
          .noisy = true,
          .study_size = set.study_size};
}

double span_of(const Vector& targets) {
  const auto [low, high] = std::minmax_element(targets.begin(), targets.end());
  return *high - *low;
}

/// The rows whose leave-one-out errors stand out from the typical one, which a wild result cannot inflate.
Rows nominees(const Posterior& posterior, const TrainingSet& set) {
  constexpr double median_of_normal = 0.6745;  // of |z|
  constexpr double least_score = 3;
  constexpr double near_highest = 0.7;
  const Vector& targets = posterior.warp().targets();
  Vector errors;
  Vector scores;
  for (const auto [mean, sigma] : posterior.leave_one_out()) {
    errors.push_back(std::abs(targets[errors.size()] - mean));
    scores.push_back(errors.back() / sigma);
  }
  const double typical = quantile(scores, 0.5) / median_of_normal;
  const double highest = *std::max_element(scores.begin(), scores.end());
  const double span = span_of(targets);
  Rows rows;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    // A wild result also spoils its neighbours' predictions, by less. A standard error vouches for one.
    const bool leads = scores[i] > near_highest * highest && set.errors[i] == 0;
    if (leads && scores[i] > least_score * typical && errors[i] > least_share * span) rows.push_back(i);
  }
  return rows;
}

/// Whether the value would fit if its decimal point had slipped one place too far to the right.
bool fits_as_a_tenth(double value, Prediction expected, const Warp& warp) {
  constexpr double deviations = 3;
  constexpr double margin = 0.3;  // of the others' span, beyond either end of it
  const double tenth = warp.target(value / 10);
  const Vector& targets = warp.targets();
  const double span = span_of(targets);
  return std::abs(tenth - expected.mean) < deviations * expected.sigma &&
         std::abs(tenth - targets[lowest_of(targets)] - (span / 2)) < (0.5 + margin) * span;
}

/// Drops suspects that bear each other out: two alike, at one point or, without noise, side by side.
void drop_corroborated(std::vector<Suspect>& suspects, const TrainingSet& set, const Encoding& encoding) {
  constexpr double side_by_side = 0.1;  // a root mean square over the coordinates
  const double limit = set.noisy ? 0 : side_by_side * side_by_side * static_cast<double>(encoding.width());
  std::erase_if(suspects, [&, all = suspects](const Suspect& one) {
    return std::any_of(all.begin(), all.end(), [&](const Suspect& other) {
      const double ratio = other.surprise / one.surprise;
      return other.row != one.row && ratio > 0.5 && ratio < 2 &&
             encoding.squared_distance(set.points.row(one.row), set.points.row(other.row)) <= limit;
    });
  });
}

Rows beyond_gaps(const Vector& values, double least_gap) {
  Rows rows;
  for (const double sign : {1, -1}) {
    Vector turned = values;
    for (double& value : turned) value *= sign;
    const std::size_t count = count_beyond_gap(turned, least_gap);
    if (count == 0) continue;
    const double edge = quantile(
        turned, (static_cast<double>(values.size() - count) + 0.5) / static_cast<double>(values.size()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (turned[i] >= edge) rows.push_back(i);
    }
  }
  return rows;
}

}  // namespace

Rows far_out(const Vector& values) { return beyond_gaps(values, wide_gap); }

SuspectFinder::SuspectFinder(const Encoding& encoding)
    : encoding_(encoding),
      new_judge_(kernel_surrogate(ModelInputs(encoding),
                                  {.harshest_warp = Warp::harshest_level / 2, .max_tuning_rows = 128})),
      judge_(new_judge_) {}

std::shared_ptr<const Posterior> SuspectFinder::fit_others(const TrainingSet& set,
                                                           std::set<std::size_t>& aside, Random& random) {
  const std::size_t size = set.values.size();
  for (std::size_t round = 1;; ++round) {
    const Rows kept = rows_except(aside, size);
    const TrainingSet rest = part_of(set, kept);
    auto others = judge_(rest, random);
    const Rows more = round < max_rounds && !others->warp().flat() ? nominees(*others, rest) : Rows();
    if (more.empty() || aside.size() + more.size() > size / suspect_part) return others;
    for (const std::size_t k : more) aside.insert(kept[k]);
    judge_ = new_judge_;  // its hyperparameters have adapted to them
  }
}

// A search that has converged on a bound leaves a crowd of near-equal results, beside which its first ones
// look wild.
void SuspectFinder::drop_those_on_a_trend(std::vector<Suspect>& suspects, const TrainingSet& set,
                                          const Posterior& without, Random& random) const {
  constexpr double share_of_miss = 0.25;
  const auto with =
      kernel_surrogate(ModelInputs(encoding_), {.harshest_warp = 0, .tries_quadratic = true})(set, random);
  const std::vector<Prediction> others = with->leave_one_out();
  std::erase_if(suspects, [&](const Suspect& suspect) {
    const double value = set.values[suspect.row];
    const double miss =
        value - without.warp().inverse(without.means(Tensor::from_row(set.points.row(suspect.row))).front());
    return std::abs(value - with->warp().inverse(others[suspect.row].mean)) < share_of_miss * std::abs(miss);
  });
}

std::vector<Suspect> SuspectFinder::find(const TrainingSet& set, const Rows& nominated, Random& random,
                                         bool lenient) {
  const std::size_t size = set.values.size();
  errors_.assign(size, 0);
  if (size <= fewest_others) return {};
  const Rows far = far_out(set.values);
  const Rows very_far = beyond_gaps(set.values, huge_gap);
  std::set<std::size_t> aside(far.begin(), far.end());
  if (aside.size() + nominated.size() + fewest_others <= size)
    aside.insert(nominated.begin(), nominated.end());
  const std::size_t largest = furthest_from_zero(set.values);
  if (aside.size() + fewest_others < size && has_slipped_digits(largest, set.values, aside))
    aside.insert(largest);
  const auto others = fit_others(set, aside, random);
  const Warp& warp = others->warp();
  if (warp.flat()) return {};
  const std::vector<Prediction> held_out = others->leave_one_out();
  const Rows kept = rows_except(aside, size);
  for (std::size_t k = 0; k < kept.size(); ++k)
    errors_[kept[k]] = (warp.targets()[k] - held_out[k].mean) / held_out[k].sigma;
  if (aside.empty()) return {};
  const double isolated = isolated_sigma(held_out);

  std::vector<Suspect> suspects;
  for (const std::size_t row : aside) {
    Prediction expected = others->predict(Tensor::from_row(set.points.row(row))).front();
    const double doubt =
        lenient ? extrapolation_factor(std::hypot(expected.sigma, others->noise()), isolated) : 1;
    expected.sigma = std::hypot(doubt * expected.sigma, doubt * others->noise(),
                                set.errors[row] * warp.slope(warp.inverse(0)));
    const double error = warp.target(set.values[row]) - expected.mean;
    const auto among = [row](const Rows& rows) {
      return std::find(rows.begin(), rows.end(), row) != rows.end();
    };
    const bool slip = fits_as_a_tenth(set.values[row], expected, warp);
    double bar = slip ? surprise_of_a_slip : surprise_alone;
    if (set.noisy && size >= results_to_know_noise) bar = surprise_under_noise;
    if (among(very_far) || (slip && among(far))) bar = surprise_beyond_gap;
    if (slip && has_slipped_digits(row, set.values, aside)) bar = surprise_with_slipped_digits;
    if (std::abs(error) > std::max(bar * expected.sigma, least_share * span_of(warp.targets()))) {
      suspects.push_back({row, error / expected.sigma});
    }
  }
  if (lenient && !suspects.empty()) drop_those_on_a_trend(suspects, set, *others, random);
  drop_corroborated(suspects, set, encoding_);
  std::sort(suspects.begin(), suspects.end(), [](Suspect a, Suspect b) {
    return std::pair(-std::abs(a.surprise), a.row) < std::pair(-std::abs(b.surprise), b.row);
  });
  return suspects;
}

}  // namespace nninf
