/// The table of methods, and the rules for their options.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.surrogate;
import nninf.text;

namespace nninf {
namespace {

constexpr double paper_growing_beta = 0.01;

/// What a row of the table builds its method from.
struct Ingredients {
  const Options& options;
  ModelInputs inputs;
  std::optional<Sequential> network;  ///< imported
  std::optional<ExternalFeatures> external;
};

/// An interval must hold hills and detail that no result has shown, which a search may overlook.
Hyperpriors wary_hyperpriors(bool noisy) {
  Hyperpriors priors = smooth_hyperpriors(noisy);
  // Under noise, short waves would follow the luck, and spoil `best` and the recommendation.
  priors.dense_scale.centre = noisy ? 0.5 : 0.9;
  priors.single_scale.centre = noisy ? -1 : 0.9;
  priors.dense_scale.variance = priors.single_scale.variance = 0.2;
  if (!noisy) priors.noise = {.centre = -3.5, .variance = 2};
  return priors;
}

/// A harsh warp resolves the best values at the cost of the rest, which suits a search but not a prediction.
Surrogate predicting_surrogate(const ModelInputs& inputs, const FeatureMap& features) {
  return kernel_surrogate(inputs, {.hyperpriors = wary_hyperpriors,
                                   .features = features,
                                   .harshest_warp = Warp::harshest_level / 2,
                                   .warp_cost = 4,
                                   .max_tuning_rows = 256,
                                   .tries_quadratic = true});
}

Method default_method(const Ingredients& given) {
  const Options& options = given.options;
  const ModelInputs& inputs = given.inputs;
  FeatureMap features;
  if (given.network) features = network_features(*given.network, inputs.encoding());
  if (given.external) features = given.external->map();
  const Sigma sigma = options.ablation == "paper-sigma" ? Sigma::residual : Sigma::damped;

  KernelSettings smooth{.features = features, .sigma = sigma, .warp_cost = 1, .tries_quadratic = true};
  const Surrogate of_whole = kernel_surrogate(inputs, smooth);
  Surrogate rough = kernel_surrogate(
      inputs, {.hyperpriors = rough_hyperpriors, .features = features, .sigma = sigma, .harshest_warp = 0});
  if (!utility_for(inputs.encoding().space(), {})->traits().reads_poor_values)
    rough = with_poor_results_compressed(rough);
  smooth.realign_interval = 5;  // a realignment costs about five fits

  Method method{.global = smooth_or_rough(of_whole, rough),
                .local = kernel_surrogate(inputs, smooth),
                .answers = predicting_surrogate(inputs, features),
                .criterion = default_rule(),
                .features = features,
                .robust = true,
                // Fewer mislead, and after so many a model chooses better.
                .settings = {.opening_size = 5, .guided_opening_size = 2}};
  if (options.beta || options.schedule == Schedule::growing)
    method.criterion = bound_rule(options, 0, paper_growing_beta);
  if (options.ablation == "no-sigma") method.criterion = bound_rule({}, 0, 0);
  if (options.ablation == "no-trust-region") method.local = nullptr;
  if (features.at) {
    // A network serves spaces of many inputs, which need many results. Each model keeps their features.
    constexpr std::size_t max_rows = 600;
    constexpr std::size_t feature_budget = std::size_t{1} << 24;  // numbers: 128 MB
    method.settings.working_set = std::clamp<std::size_t>(feature_budget / features.width, 16, max_rows);
    method.settings.model_rows = method.settings.working_set;
  }
  return method;
}

// The paper's methods have no trust region and no warp. Their constants are the paper's; see docs/paper.md.

Method paper_method(const Ingredients& given) {
  const auto network = given.external ? given.external->with_head(given.options.seed) : given.network;
  return {.global = with_constant_liar(
              paper_surrogate(given.inputs, network, given.options.paper, given.options.seed)),
          .criterion = bound_rule(given.options, 0.2, paper_growing_beta),
          .borrows = false,
          .settings = {.working_set = 10'000, .model_rows = 10'000, .lifetime = 1000}};
}

Method gaussian_process(const Ingredients& given, CriterionRule criterion, Sigma sigma = Sigma::damped) {
  const Surrogate surrogate = kernel_surrogate(
      given.inputs,
      {.hyperpriors = matern_hyperpriors, .sigma = sigma, .harshest_warp = 0, .max_tuning_rows = 128});
  return {.global = sigma == Sigma::damped ? surrogate : with_constant_liar(surrogate),
          .answers = surrogate,
          .criterion = std::move(criterion),
          .settings = {.guided_opening_size = 3, .working_set = 1000, .model_rows = 1000}};
}

CriterionRule gp_bound(const Options& options) { return bound_rule(options, 2, 0.1); }

Method random_search(const Ingredients& /*given*/) {
  return {.answers = mean_surrogate(),
          .borrows = false,
          .settings = {.model_rows = std::numeric_limits<std::size_t>::max()}};
}

struct MethodRow {
  std::string_view name;
  Method (*make)(const Ingredients&);
  bool takes_network = false;
};

constexpr std::array methods{
    MethodRow{"auto", default_method, true},
    MethodRow{"nn-inf", paper_method, true},
    MethodRow{
        "gp-inf",
        [](const auto& given) { return gaussian_process(given, gp_bound(given.options), Sigma::residual); }},
    MethodRow{"gp-lcb", [](const auto& given) { return gaussian_process(given, gp_bound(given.options)); }},
    MethodRow{"gp-ei",
              [](const auto& given) { return gaussian_process(given, expected_improvement_rule()); }},
    MethodRow{"gp-mpi",
              [](const auto& given) { return gaussian_process(given, probability_of_improvement_rule()); }},
    MethodRow{"random", random_search},
};

/// The position of `value` among `names`.
std::size_t require_one_of(std::string_view field, const std::string& value,
                           const std::vector<std::string_view>& names) {
  const auto found = std::find(names.begin(), names.end(), value);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::string list;
  for (const std::string_view name : names) list += (list.empty() ? "" : ", ") + in_quotes(name);
  throw refusal(codes::invalid_value, path_in(field),
                fmt::format("{}: it is {}, but must be one of {}", field, in_quotes(value), list));
}

void require_between(std::string_view field, std::size_t value, std::size_t low, std::size_t high) {
  if (value >= low && value <= high) return;
  throw refusal(codes::invalid_value, field,
                fmt::format("{}: it is {}, but must be from {} to {}", field, value, low, high));
}

void check(const PaperOptions& paper) {
  require_between("the number of paper.hidden layers", paper.hidden.size(), 0, 64);
  for (const std::size_t units : paper.hidden) require_between("paper.hidden", units, 1, 4096);
  require_one_of("paper.activation", paper.activation, {"relu", "tanh", "silu", "sine"});
  require_between("paper.rank", paper.rank, 1, 4096);
  require_between("paper.hessian_samples", paper.hessian_samples, 1, 1'000'000);
  require_between("paper.influence_samples", paper.influence_samples, 1, 1'000'000);
}

void check(const Options& options) {
  if (options.initial_samples) require_between("initial_samples", *options.initial_samples, 0, 1'000'000);
  if (options.beta && !(std::isfinite(*options.beta) && *options.beta >= 0)) {
    throw refusal(codes::invalid_value, "beta",
                  fmt::format("beta: it is {}, but must be finite and at least 0", *options.beta));
  }
  if (!options.ablation.empty()) {
    require_one_of("ablation", options.ablation, {"no-sigma", "paper-sigma", "no-trust-region"});
  }
  check(options.paper);
}

void check_for_several_outcomes(const Options& options, std::vector<Diagnostic>& warnings) {
  constexpr std::string_view such = "a study with several outcomes, a constrained one or a target";
  if (options.method == "random" ||
      (seeks_improvement(options) && !options.beta && options.schedule == Schedule::constant))
    return;
  warnings.push_back(diagnostic_of(codes::option_ignored, "method",
                                   fmt::format("{} always seeks expected improvement, so the method's own "
                                               "criterion, beta and schedule have no effect",
                                               such)));
}

/// Choices have one model and one criterion.
void check_for_comparisons(const Encoding& encoding, const Options& options) {
  const auto refuse = [](std::string_view field, bool is_given) {
    if (is_given)
      throw refusal(codes::unsupported, path_in(field),
                    fmt::format("{}: it is given, but a compared objective takes none", field));
  };
  require_one_of("method, with a compared objective", options.method, {"auto", "random"});
  refuse("a fidelity", encoding.fidelities().target() > 0);
  refuse("beta", options.beta.has_value());
  refuse("schedule", options.schedule == Schedule::growing);
  refuse("ablation", !options.ablation.empty());
}

void check_descriptors(const Space& space, std::vector<Diagnostic>& warnings) {
  for (const Parameter& parameter : space.parameters()) {
    if (parameter.descriptors.empty()) continue;
    const std::string whose = "the descriptors of " + in_quotes(parameter.name);
    const DescriptorSummary& summary = summary_of(parameter.descriptors);
    if (summary.constant_columns == summary.columns) {
      warnings.push_back(diagnostic_of(codes::poor_descriptors, parameter.name,
                                       whose + " do not vary, so only its labels count"));
    } else if (summary.missing > 0) {
      warnings.push_back(
          diagnostic_of(codes::poor_descriptors, parameter.name,
                        fmt::format("{} lack {} of their {} numbers, and each counts as its column's mean",
                                    whose, summary.missing, summary.rows * summary.columns)));
    }
  }
}

}  // namespace

std::vector<std::string_view> method_names() {
  std::vector<std::string_view> names;
  for (const MethodRow& row : methods) names.push_back(row.name);
  return names;
}

bool seeks_improvement(const Options& options) {
  return options.method == "gp-ei" ||
         (options.method == "auto" && !options.beta && options.schedule == Schedule::constant &&
          options.ablation != "no-sigma");
}

void check_takes_network(const Space& space, const Options& options) {
  if (!methods.at(require_one_of("method", options.method, method_names())).takes_network)
    throw refusal(codes::unsupported, "network",
                  fmt::format("network: the method {} takes none; use auto or nn-inf", options.method));
  for (const Parameter& parameter : space.parameters()) {
    if (parameter.descriptors.empty()) continue;
    throw refusal(codes::unsupported, "network",
                  fmt::format("network: it is given, but cannot take the descriptors of {} as its inputs",
                              in_quotes(parameter.name)));
  }
}

Method make_method(const Encoding& encoding, const Options& options, std::vector<Diagnostic>& warnings,
                   const std::optional<ExternalFeatures>& external) {
  const MethodRow& row = methods.at(require_one_of("method", options.method, method_names()));
  check(options);
  if (!options.ablation.empty() && row.make != default_method) {
    warnings.push_back(diagnostic_of(codes::option_ignored, "ablation",
                                     fmt::format("ablation: {} has no effect on the method {}, only on auto",
                                                 options.ablation, row.name)));
  }
  if (is_compared(encoding.space())) check_for_comparisons(encoding, options);
  if (!is_plain(encoding.space())) check_for_several_outcomes(options, warnings);
  if (encoding.fidelities().target() > 0 && !seeks_improvement(options)) {
    warnings.push_back(diagnostic_of(codes::option_ignored, "method",
                                     "method: only expected improvement can be set against a cost, so every "
                                     "trial is at the target unless the "
                                     "fidelity is fixed; use auto with no beta, or gp-ei"));
  }
  check_descriptors(encoding.space(), warnings);
  Ingredients given{.options = options, .inputs = ModelInputs(encoding), .external = external};
  if (const auto& network = options.network) {
    check_takes_network(encoding.space(), options);
    given.network = load_user_network(network->layers, network->weights, given.inputs, options.seed);
  }
  Method method = row.make(given);
  StrategySettings& settings = method.settings;
  constexpr std::size_t external_lifetime = 32;  // a replay runs the network as often as the asks did
  if (external && method.local) settings.lifetime = external_lifetime;
  settings.is_scoring_costly = external.has_value();
  if (is_compared(encoding.space()))
    settings.opening_size = settings.guided_opening_size = 0;  // until informed
  if (options.initial_samples) {
    settings.opening_size = settings.unguided_trials = *options.initial_samples;
    settings.guided_opening_size =
        std::max(*options.initial_samples, method.borrows ? 0 : settings.guided_opening_size);
  }
  return method;
}

}  // namespace nninf
