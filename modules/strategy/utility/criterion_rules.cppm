/// How a method weighs exploration against exploitation: which criterion each ask minimises.
export module nninf.strategy:criterion_rules;

import nninf.acquisition;
import nninf.standard;
import nninf.study;

export namespace nninf {

/// What a criterion may depend on. Values are in the units of the posterior's targets.
struct Situation {
  bool local = false;  ///< whether the ask looks in the trust region
  /// Whether fixed values are new. They may never come again, and their variety does much of the exploring.
  bool first_try = false;
  std::size_t step = 1;  ///< counts the trials since the opening design, from 1
  double incumbent = 0;  ///< the lowest result or fitted value, pending trials included
  double noise = 0;      ///< the posterior's
  bool noisy = false;    ///< if not, `noise` is detail that the fit has missed
};

using CriterionRule = std::function<Criterion(const Situation&)>;

/// The default method's: expected improvement, but in the trust region a confidence bound whose β rises with
/// the noise.
CriterionRule default_rule();
/// A confidence bound. β is `options.beta` if given, and otherwise the default for `options.schedule`.
CriterionRule bound_rule(const Options& options, double constant_beta, double growing_scale);
CriterionRule expected_improvement_rule();
CriterionRule probability_of_improvement_rule();

}  // namespace nninf
