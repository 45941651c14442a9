module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double readings_of_a_sample = 5;
constexpr double habit = 1.5;  // results for each point; an occasional repeat is an experiment of its own

/// Where each result stands among the means.
struct Grouping {
  Rows groups;     // by result
  Vector offsets;  // by result: from its group's mean, in the results' units
  Vector counts;   // by group
  Vector values;   // by group
  Vector errors;   // by group: of one result
};

class PosteriorOfMeans final : public Posterior {
 public:
  PosteriorOfMeans(std::shared_ptr<const Posterior> of_means, Grouping grouping)
      : Posterior(of_means->warp().of_rows(grouping.groups)),
        of_means_(std::move(of_means)),
        grouping_(std::move(grouping)) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    return pullback != nullptr ? of_means_->predict_batch(points, pullback) : of_means_->predict(points);
  }
  [[nodiscard]] Vector means(const Tensor& points) const override { return of_means_->means(points); }
  [[nodiscard]] Tensor covariance(const Tensor& points) const override {
    return of_means_->covariance(points);
  }
  [[nodiscard]] const Posterior& of_distinct_points() const override { return *of_means_; }

  [[nodiscard]] const Borrowing* borrowing() const override { return of_means_->borrowing(); }

  [[nodiscard]] Vector fitted() const override {
    const Vector all = of_means_->fitted();
    Vector by_result = select(all, grouping_.groups);
    by_result.insert(by_result.end(), all.begin() + static_cast<std::ptrdiff_t>(grouping_.counts.size()),
                     all.end());
    return by_result;
  }

  /// With the scatter that taking means has averaged away.
  [[nodiscard]] double noise() const override {
    double averaged = 0;
    for (std::size_t g = 0; g < grouping_.counts.size(); ++g)
      averaged += scatter(g) * (1 - (1 / grouping_.counts[g]));
    return std::sqrt(std::pow(of_means_->noise(), 2) +
                     (averaged / static_cast<double>(grouping_.counts.size())));
  }

  /// A prediction is linear in the fit at each group, so a result's share of its group's influence is its
  /// share of the move of that fit.
  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    const Vector of_groups = of_means_->influence(point);
    const Vector fit = of_means_->fitted();
    const std::vector<Prediction> without_group = of_means_->leave_one_out();
    const std::vector<Prediction> without_result = leave_one_out();
    Vector shifts;
    for (std::size_t i = 0; i < grouping_.groups.size(); ++i) {
      const std::size_t g = grouping_.groups[i];
      const double move = fit[g] - without_group[g].mean;
      shifts.push_back(move == 0 ? 0 : of_groups[g] * (fit[g] - without_result[i].mean) / move);
    }
    return shifts;
  }

  /// The other groups predict a group's mean with some variance, of which its leverage is the model's share
  /// and the rest is noise. That prediction is updated with the mean of the group's other results.
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override {
    const Vector fit = of_means_->fitted();
    const std::vector<Prediction> others = of_means_->leave_one_out();
    std::vector<Prediction> all;
    for (std::size_t i = 0; i < grouping_.groups.size(); ++i) {
      const std::size_t g = grouping_.groups[i];
      const auto [mean, sigma] = others[g];
      const double rest = grouping_.counts[g] - 1;
      if (rest == 0) {
        all.push_back(others[g]);
        continue;
      }
      const double miss = warp().targets()[i] - mean;
      const double leverage = miss == 0 ? 0 : std::clamp((fit[g] - mean) / miss, 0.0, 1.0);
      const double prior = leverage * sigma * sigma;
      const double between = std::max((sigma * sigma) - prior - (scatter(g) / grouping_.counts[g]), 0.0);
      const double gain = prior > 0 ? prior / (prior + between + (scatter(g) / rest)) : 0;
      const double mean_of_rest = warp().target(grouping_.values[g] - (grouping_.offsets[i] / rest));
      all.push_back({mean + (gain * (mean_of_rest - mean)),
                     std::max(std::sqrt((prior * (1 - gain)) + between + scatter(g)), least_sigma * sigma)});
    }
    return all;
  }

 private:
  static constexpr double least_sigma = 1e-6;  // of the group's, since exact replicates would leave none

  /// The variance of one result about its group's value, in targets.
  [[nodiscard]] double scatter(std::size_t g) const {
    return std::pow(grouping_.errors[g] * warp().slope(grouping_.values[g]), 2);
  }

  std::shared_ptr<const Posterior> of_means_;
  Grouping grouping_;
};

/// The pooled deviation within groups.
double scatter_within(const Grouping& grouping) {
  double unit = 0;  // so that no square overflows
  for (const double offset : grouping.offsets) unit = std::max(unit, std::abs(offset));
  double squares = 0;
  for (const double offset : grouping.offsets) squares += unit > 0 ? std::pow(offset / unit, 2) : 0;
  return unit * std::sqrt(squares / static_cast<double>(grouping.groups.size() - grouping.counts.size()));
}

}  // namespace

std::vector<Rows> rows_by_point(const Tensor& points) {
  const auto is_before = [&](std::size_t a, std::size_t b) {
    const auto first = points.row(a);
    const auto second = points.row(b);
    return std::lexicographical_compare(first.begin(), first.end(), second.begin(), second.end());
  };
  std::map<std::size_t, std::size_t, decltype(is_before)> positions(is_before);
  std::vector<Rows> groups;
  for (std::size_t row = 0; row < points.rows(); ++row) {
    const auto [entry, is_new] = positions.try_emplace(row, groups.size());
    if (is_new) groups.emplace_back();
    groups[entry->second].push_back(row);
  }
  return groups;
}

std::shared_ptr<const Posterior> fit_to_means(const Surrogate& surrogate, const TrainingSet& set,
                                              Random& random) {
  const std::vector<Rows> groups = rows_by_point(set.points);
  if (static_cast<double>(set.values.size()) < habit * static_cast<double>(groups.size()) ||
      groups.size() < 2)
    return surrogate(set, random);
  Grouping grouping{.groups = Rows(set.values.size()), .offsets = Vector(set.values.size())};
  Rows firsts;
  for (const Rows& group : groups) {
    const auto count = static_cast<double>(group.size());
    double mean = set.values[group.front()];
    double stated = 0;
    for (const std::size_t row : group) {
      mean += (set.values[row] / count) - (set.values[group.front()] / count);
      stated = std::hypot(stated, set.errors[row] / std::sqrt(count));
    }
    for (const std::size_t row : group) {
      grouping.groups[row] = firsts.size();
      grouping.offsets[row] = set.values[row] - mean;
    }
    firsts.push_back(group.front());
    grouping.counts.push_back(count);
    grouping.values.push_back(mean);
    grouping.errors.push_back(stated);
  }
  const double scatter = scatter_within(grouping);
  TrainingSet means = set;
  means.points = set.points.select_rows(firsts);
  means.values = grouping.values;
  means.errors.clear();
  means.blockings.clear();  // a mean may span several
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (grouping.errors[g] == 0) grouping.errors[g] = scatter;
    means.errors.push_back(grouping.errors[g] / std::sqrt(grouping.counts[g]));
    means.noise_shares.push_back(1 / std::max(1.0, grouping.counts[g] / readings_of_a_sample));
  }
  std::shared_ptr<const Posterior> of_means = surrogate(means, random);
  // Means that are all equal have no scale, but their results do.
  if (of_means->warp().flat() && scatter > 0) return surrogate(set, random);
  return std::make_shared<const PosteriorOfMeans>(std::move(of_means), std::move(grouping));
}

}  // namespace nninf
