/// Acquisition criteria as functions of a prediction's mean μ and deviation σ. Lower is better.
export module nninf.acquisition:criteria;

import nninf.influence;
import nninf.standard;

export namespace nninf {

/// A criterion's value, with its derivatives by μ and σ.
struct Merit {
  double value;
  double by_mean;
  double by_sigma;
};

using Criterion = std::function<Merit(Prediction)>;
/// A criterion of several outcomes. Unless `slopes` is empty, it sets them to its derivatives by each μ and
/// σ.
using JointCriterion =
    std::function<double(std::span<const Prediction> predictions, std::span<Prediction> slopes)>;

/// μ − √β σ.
Merit lower_confidence_bound(Prediction prediction, double beta);
/// E[max(best − y, 0)] = ∫ P(y ≤ t) dt up to `best`, for y ~ N(μ, σ²) plus a `trace` of Student's t with two
/// degrees of freedom. Higher is better.
Merit expected_improvement(Prediction prediction, double best, double trace);
/// −log E[max(best − y, 0)] for y ~ N(μ, σ²), finite far into the tail.
Merit negative_log_expected_improvement(Prediction prediction, double best);
/// −log P(y < best).
Merit negative_log_probability_of_improvement(Prediction prediction, double best);

/// −log P(low < y < high). Either may be infinite.
Merit negative_log_probability_between(Prediction prediction, double low, double high);

/// For a choice between two points whose values differ by N(μ, σ²), in units of the choice's noise. It is low
/// where either may win, and the doubt is the model's and not the noise's. With t = σ² + 1, it is
/// μ² / t − log(σ² / t).
Merit negative_log_information_of_choice(Prediction lead);

/// `criterion`, with `detail` added to σ in quadrature. Where results are exact, a posterior's noise is
/// detail that the fit has missed, and so a part of the true value.
Criterion with_detail(Criterion criterion, double detail);

/// β_t = scale · √t · log²(10 t), for steps t ≥ 1.
double growing_beta(double scale, std::size_t step);

}  // namespace nninf
