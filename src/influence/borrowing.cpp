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
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

Vector centred(Vector values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return values;
}

std::shared_ptr<const Posterior> proxy_among(const Lenders& lenders) {
  return lenders.back()->is_proxy ? lenders.back()->model : nullptr;
}

Tensor predictions_of(const Lenders& lenders, const Tensor& points) {
  Tensor table = Tensor::zeros(points.rows(), lenders.size());
  for (std::size_t s = 0; s < lenders.size(); ++s) {
    const Vector means = lenders[s]->model->means(points);
    for (std::size_t i = 0; i < means.size(); ++i) table(i, s) = means[i];
  }
  return table;
}

/// The predictions on the tape, where they can be differentiated once.
Variable taped(const Lenders& lenders, const Variable& points) {
  const auto derivative = [lenders](const Variable& result, const Variable& upstream, std::size_t) {
    const Tensor& at = result.operand(0).value();
    Tensor gradient(at.shape());
    for (std::size_t s = 0; s < lenders.size(); ++s) {
      Vector weights;
      for (std::size_t i = 0; i < at.rows(); ++i) weights.push_back(upstream.value()(i, s));
      add_scaled(gradient.values(), 1, lenders[s]->model->gradient_of_means(at, weights).values());
    }
    return Variable(std::move(gradient));
  };
  return {predictions_of(lenders, points.value()), {points}, derivative};
}

class BorrowingPosterior final : public KernelPosterior {
 public:
  BorrowingPosterior(Warp warp, std::shared_ptr<const Solution> solution, Borrowing borrowing)
      : KernelPosterior(std::move(warp), std::move(solution)),
        borrowing_(std::move(borrowing)),
        proxy_(proxy_among(borrowing_.lenders())) {}

  [[nodiscard]] const Borrowing* borrowing() const override { return &borrowing_; }

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    std::vector<Prediction> own = KernelPosterior::predict_batch(points, pullback);
    if (!proxy_) return own;
    Pullback through_proxy;
    const auto theirs = proxy_->predict_batch(points, pullback != nullptr ? &through_proxy : nullptr);
    const double gain = borrowing_.proxy_gain();
    std::vector<Prediction> both = own;
    for (std::size_t i = 0; i < both.size(); ++i)
      both[i].sigma = std::hypot(own[i].sigma, std::sqrt(gain) * theirs[i].sigma);
    if (pullback == nullptr) return both;
    *pullback = [=, through_own = std::move(*pullback)](std::vector<Prediction> weights) {
      std::vector<Prediction> on_proxy(weights.size());
      for (std::size_t i = 0; i < weights.size(); ++i) {
        on_proxy[i].sigma = weights[i].sigma * gain * theirs[i].sigma / both[i].sigma;
        weights[i].sigma *= own[i].sigma / both[i].sigma;
      }
      Tensor gradient = through_own(weights);
      add_scaled(gradient.values(), 1, through_proxy(on_proxy).values());
      return gradient;
    };
    return both;
  }

  [[nodiscard]] Tensor covariance(const Tensor& points) const override {
    Tensor both = KernelPosterior::covariance(points);
    if (proxy_) add_scaled(both.values(), borrowing_.proxy_gain(), proxy_->covariance(points).values());
    return both;
  }

 private:
  Borrowing borrowing_;
  std::shared_ptr<const Posterior> proxy_;
};

}  // namespace

LenderTerms::LenderTerms(Lenders lenders, const Tensor& points) : lenders_(std::move(lenders)) {
  // The weights add up to `prior_trust`, give or take so much that a few results can turn the sum negative. A
  // proxy was chosen for its likeness, so it is doubted less.
  constexpr double campaigns_deviation = 1;
  constexpr double proxy_deviation = 0.6;
  constexpr double own_deviation = 0.4;  // of the weights about their shares, all taken together
  constexpr double unexplained = 0.3;    // the variance that is left to the network
  const double shared_deviation = proxy_among(lenders_) ? proxy_deviation : campaigns_deviation;
  // A proxy has drawn on the campaigns already, so they begin with no weight beside it.
  const auto count = static_cast<double>(lenders_.size());
  Vector shares(lenders_.size(), proxy_among(lenders_) ? 0 : 1 / count);
  if (proxy_among(lenders_)) shares.back() = 1;
  double scale = 1;
  if (points.rows() > 0) {
    const Vector spread = centred(multiply(at(points), shares));
    scale = 1 / std::sqrt(unexplained + (prior_trust * prior_trust * dot(spread, spread) /
                                         static_cast<double>(points.rows())));
  }
  loadings_ = {Tensor({shares.size(), 1}, shares), Tensor::identity(shares.size())};
  for (double& loading : loadings_.front().values()) loading *= scale * shared_deviation;
  for (double& loading : loadings_.back().values()) loading *= scale * own_deviation / std::sqrt(count);
  for (const double share : shares) prior_weights_.push_back(scale * prior_trust * share);
}

Tensor LenderTerms::at(const Tensor& points) const { return predictions_of(lenders_, points); }

Tensor LenderTerms::prior_covariance(std::span<const double> log_gains) const {
  Tensor covariance = Tensor::zeros(lenders_.size(), lenders_.size());
  for (std::size_t k = 0; k < loadings_.size(); ++k)
    add_scaled(covariance.values(), std::exp(log_gains[k]), gram(loadings_[k]).values());
  return covariance;
}

FeatureMap LenderTerms::features() const {
  std::vector<Variable> loadings(loadings_.begin(), loadings_.end());
  const Variable weights(Tensor({lenders_.size(), 1}, prior_weights_));
  const auto at = [lenders = lenders_, loadings, weights](const Variable& points) {
    const Variable predictions = taped(lenders, points);
    Features features{.mean = matmul(predictions, weights)};
    for (const Variable& loading : loadings) features.groups.emplace_back(matmul(predictions, loading));
    return features;
  };
  return {.groups = loadings_.size(), .width = lenders_.size() + 1, .at = at};
}

// The weights have the mean w₀ + G Mᵀ dual, and the covariance G − G Mᵀ K⁻¹ M G.
Borrowing::Borrowing(LenderTerms terms, std::shared_ptr<const KernelPosterior::Solution> solution,
                     std::span<const double> log_gains)
    : terms_(std::move(terms)),
      solution_(std::move(solution)),
      covariance_(terms_.prior_covariance(log_gains)),
      table_(terms_.at(solution_->kernel.points())),
      weights_(terms_.prior_weights()) {
  const Tensor with_results = multiply(covariance_, table_, Transpose::right);
  add_scaled(weights_, 1, multiply(with_results, solution_->dual));
  if (proxy_among(lenders())) proxy_gain_ = weights_.back() * weights_.back();
}

// With a = K⁻¹ k, the mean moves by w · dm(x) − Σ_i a_i w · dm(x_i) as the residuals change, by
// Σ_i dual_i dm(x_i)ᵀ G (m(x) − Mᵀ a) as the weights do, and by −(1 − Σ_i a_i) w₀ · mean dm(x_i) as the prior
// mean is centred again.
std::vector<Borrowing::Influences> Borrowing::influence(const Tensor& points, const Vector& shares) const {
  const Vector pulls =
      solution_->curvature.dual(multiply(solution_->kernel.at(points).similarities, shares, Transpose::left));
  Vector unexplained = multiply(terms_.at(points), shares, Transpose::left);
  add_scaled(unexplained, -1, multiply(table_, pulls, Transpose::left));
  const Vector by_weights = multiply(covariance_, unexplained);
  const double uncovered =
      std::reduce(shares.begin(), shares.end()) - std::reduce(pulls.begin(), pulls.end());
  Tensor all = points;
  all.append_rows(solution_->kernel.points());

  std::vector<Influences> found;
  for (std::size_t s = 0; s < weights_.size(); ++s) {
    Vector reliance(points.rows());
    add_scaled(reliance, weights_[s], shares);
    const double by_level = uncovered * terms_.prior_weights()[s] / static_cast<double>(pulls.size());
    for (std::size_t i = 0; i < pulls.size(); ++i)
      reliance.push_back((solution_->dual[i] * by_weights[s]) - (pulls[i] * weights_[s]) - by_level);
    const Lender& lender = *lenders()[s];
    found.push_back({lenders()[s], Vector(lender.rows.size())});
    for (std::size_t i = 0; i < all.rows(); ++i) {
      const Vector shifts = lender.model->influence(all.row(i));
      add_scaled(found.back().by_point, reliance[i], std::span(shifts).first(lender.rows.size()));
    }
    if (const Borrowing* further = lender.model->borrowing()) {
      for (Influences& more : further->influence(all, reliance)) found.push_back(std::move(more));
    }
  }
  return found;
}

std::shared_ptr<const Posterior> borrowing_posterior(
    Warp warp, const std::shared_ptr<const KernelPosterior::Solution>& solution, LenderTerms terms,
    std::span<const double> log_gains) {
  return std::make_shared<const BorrowingPosterior>(std::move(warp), solution,
                                                    Borrowing(std::move(terms), solution, log_gains));
}

double trust_in(const Lender& lender, const Posterior& posterior) {
  Vector means;
  double doubt = 0;
  for (const auto [mean, sigma] : posterior.predict(lender.points)) {
    means.push_back(mean);
    doubt += sigma * sigma;
  }
  const Vector ours = centred(std::move(means));
  const Vector theirs = centred(lender.model->means(lender.points));
  const double scale = std::sqrt(dot(theirs, theirs) * (dot(ours, ours) + doubt));
  return scale > 0 ? dot(ours, theirs) / scale : 0;
}

}  // namespace nninf
