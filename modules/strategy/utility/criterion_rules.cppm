/// How a method weighs exploration against exploitation: which criterion each ask minimises.
export module nninf.strategy:criterion_rules;

import nninf.acquisition;
import nninf.standard;
import nninf.study;

export namespace nninf {

/// Where an ask looks.
enum class SearchScope {
  local,   ///< in the trust region
  global,  ///< anywhere
  listed,  ///< among candidates, or in a space too coarse for a region to shrink in
};

/// What a criterion may depend on. Values are in the units of the posterior's targets.
struct Situation {
  SearchScope scope = SearchScope::global;
  std::size_t step = 1;     ///< counts the trials since the opening design, from 1
  bool ends_cycle = false;  ///< the last local ask before a global one
  double incumbent = 0;     ///< the lowest result or fitted value, pending trials included
  double noise = 0;         ///< the posterior's
  bool noisy = false;       ///< if not, `noise` is detail that the fit has missed
};

using CriterionRule = std::function<Criterion(const Situation&)>;

/// The default method's: expected improvement outside the trust region. Inside it, or under noise, a
/// confidence bound whose β follows the scope and the noise.
CriterionRule default_rule();
/// A confidence bound. β is `options.beta` if given, and otherwise the default for `options.schedule`.
CriterionRule bound_rule(const Options& options, double constant_beta, double growing_scale);
CriterionRule expected_improvement_rule();
CriterionRule probability_of_improvement_rule();

}  // namespace nninf
