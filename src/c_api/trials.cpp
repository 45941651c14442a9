/// Asking, telling, and reading the trials.
#include <algorithm>
#include <limits>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "boundary.hpp"

import nninf.text;

using namespace nninf;
using namespace nninf::c_api;

nninf_error* nninf_ask(nninf_optimizer* optimizer, size_t* id) {
  return guarded([&] {
    required(id, "id");
    *id = unwrap(optimizer).ask().id;
  });
}

nninf_error* nninf_ask_json(nninf_optimizer* optimizer, size_t count, const char* candidates_json,
                            char** json) {
  return replying(json, [&] {
    Optimizer& study = unwrap(optimizer);
    if (candidates_json == nullptr) return reply(study.ask(count), study.space());
    const auto candidates = optimizer->shared->candidates.parsed(candidates_json);
    return reply(study.ask(count, *candidates), study.space());
  });
}

nninf_error* nninf_ask_fixed_json(nninf_optimizer* optimizer, size_t count, const char* fixed_json,
                                  const char* candidates_json, char** json) {
  return replying(json, [&] {
    Optimizer& study = unwrap(optimizer);
    const Params fixed = params_from_json(text_of(fixed_json, "fixed_json"));
    if (candidates_json == nullptr) return reply(study.ask_fixed(count, fixed), study.space());
    const auto candidates = optimizer->shared->candidates.parsed(candidates_json);
    return reply(study.ask_fixed(count, fixed, *candidates), study.space());
  });
}

nninf_error* nninf_ask_within_json(nninf_optimizer* optimizer, size_t count, double remaining,
                                   const char* fixed_json, const char* candidates_json, char** json) {
  return replying(json, [&] {
    Optimizer& study = unwrap(optimizer);
    const auto candidates =
        candidates_json == nullptr ? nullptr : optimizer->shared->candidates.parsed(candidates_json);
    return reply(study.ask({count, params_or_none(fixed_json), candidates.get(), remaining}), study.space());
  });
}

nninf_error* nninf_spent_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).spent()); });
}

nninf_error* nninf_cost_json(const nninf_optimizer* optimizer, const char* params_json, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).cost(params_or_none(params_json))); });
}

nninf_error* nninf_tell(nninf_optimizer* optimizer, size_t id, double value, double standard_error) {
  return guarded([&] {
    unwrap(optimizer).tell(id, value, standard_error == 0 ? std::nullopt : std::optional(standard_error));
  });
}

nninf_error* nninf_tell_values(nninf_optimizer* optimizer, size_t id, const char* const* names,
                               const double* values, const double* standard_errors, size_t count) {
  return guarded([&] {
    required(names, "names");
    required(values, "values");
    std::vector<OutcomeValues::Entry> told;
    std::vector<OutcomeValues::Entry> errors;
    for (size_t k = 0; k < count; ++k) {
      const std::string name(text_of(names[k], "a name"));
      told.emplace_back(name, values[k]);
      if (standard_errors != nullptr && standard_errors[k] != 0)
        errors.emplace_back(name, standard_errors[k]);
    }
    unwrap(optimizer).tell(id, OutcomeValues(std::move(told)), OutcomeValues(std::move(errors)));
  });
}

nninf_error* nninf_tell_json(nninf_optimizer* optimizer, size_t id, const char* values_json,
                             const char* stderrs_json) {
  return guarded([&] {
    unwrap(optimizer).tell(
        id, outcome_values_from_json(text_of(values_json, "values_json"), "values"),
        outcome_values_from_json(stderrs_json == nullptr ? "null" : stderrs_json, "stderrs"));
  });
}

nninf_error* nninf_prefer(nninf_optimizer* optimizer, size_t winner, const size_t* losers, size_t count) {
  return guarded(
      [&] { unwrap(optimizer).prefer(winner, std::vector(&required(losers, "losers"), losers + count)); });
}

nninf_error* nninf_prefer_json(nninf_optimizer* optimizer, size_t winner, const char* losers_json) {
  return guarded([&] { unwrap(optimizer).prefer(winner, ids_in(text_of(losers_json, "losers_json"))); });
}

nninf_error* nninf_comparisons_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).comparisons()); });
}

nninf_error* nninf_fail(nninf_optimizer* optimizer, size_t id) {
  return guarded([&] { unwrap(optimizer).fail(id); });
}

nninf_error* nninf_fail_because(nninf_optimizer* optimizer, size_t id, const char* why) {
  return guarded([&] { unwrap(optimizer).fail(id, why == nullptr ? "" : why); });
}

nninf_error* nninf_cancel(nninf_optimizer* optimizer, size_t id) {
  return guarded([&] { unwrap(optimizer).cancel(id); });
}

nninf_error* nninf_retract(nninf_optimizer* optimizer, size_t id) {
  return guarded([&] { unwrap(optimizer).retract(id); });
}

nninf_error* nninf_add_json(nninf_optimizer* optimizer, const char* experiments_json, char** json) {
  return guarded([&] {
    Optimizer& study = unwrap(optimizer);
    const auto ids =
        study.add(experiments_from_json(text_of(experiments_json, "experiments_json"), study.space()));
    if (json == nullptr) return;
    std::vector<Trial> added;
    for (const TrialId id : ids) added.push_back(study.trial(id));
    *json = copy_out(reply(added, study.space()));
  });
}

nninf_error* nninf_trial_number(const nninf_optimizer* optimizer, size_t id, const char* name,
                                double* number) {
  return guarded(
      [&] { required(number, "number") = unwrap(optimizer).trial(id).params.number(text_of(name, "name")); });
}

nninf_error* nninf_trial_label(const nninf_optimizer* optimizer, size_t id, const char* name,
                               const char** label) {
  return guarded([&] {
    const std::string chosen = unwrap(optimizer).trial(id).params.label(text_of(name, "name"));
    const std::scoped_lock lock(optimizer->shared->mutex);
    required(label, "label") = optimizer->shared->labels.insert(chosen).first->c_str();
  });
}

nninf_error* nninf_trial_array(const nninf_optimizer* optimizer, size_t id, const char* name,
                               double* elements, size_t size) {
  return guarded([&] {
    const Trial trial = unwrap(optimizer).trial(id);
    const std::vector<double>& values = trial.params.array(text_of(name, "name"));
    if (size != values.size()) {
      throw refusal(codes::invalid_value, "size",
                    "size: it is " + std::to_string(size) + ", but " + in_quotes(name) + " has " +
                        std::to_string(values.size()) + " elements");
    }
    std::copy(values.begin(), values.end(), &required(elements, "elements"));
  });
}

nninf_error* nninf_best(const nninf_optimizer* optimizer, size_t* id, double* value) {
  return guarded([&] {
    required(id, "id");
    required(value, "value");
    const std::optional<Trial> best = unwrap(optimizer).best();
    if (!best) {
      const bool has_results = unwrap(optimizer).count(Trial::State::complete) > 0;
      throw refusal(has_results ? codes::none_feasible : codes::no_result, "",
                    !has_results ? "the study has no result yet, so none is the best"
                                 : "no trial is feasible yet, so none is the best");
    }
    *id = best->id;
    *value = best->value.value_or(std::numeric_limits<double>::quiet_NaN());
  });
}

nninf_error* nninf_trial_json(const nninf_optimizer* optimizer, size_t id, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).trial(id), unwrap(optimizer).space()); });
}

nninf_error* nninf_trials_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).trials(), unwrap(optimizer).space()); });
}

nninf_error* nninf_pending_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).pending(), unwrap(optimizer).space()); });
}

nninf_error* nninf_best_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] {
    const std::optional<Trial> best = unwrap(optimizer).best();
    return best ? reply(*best, unwrap(optimizer).space()) : "null";
  });
}

nninf_error* nninf_pareto_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).pareto(), unwrap(optimizer).space()); });
}

nninf_error* nninf_trusted_pareto_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).trusted_pareto(), unwrap(optimizer).space()); });
}

nninf_error* nninf_has_reached_json(const nninf_optimizer* optimizer, double target, const char* fixed_json,
                                    char** json) {
  return replying(json, [&] {
    const Params fixed = params_or_none(fixed_json);
    return std::string(unwrap(optimizer).has_reached(target, fixed) ? "true" : "false");
  });
}

nninf_error* nninf_nearest_to_feasible_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] {
    const std::optional<Trial> nearest = unwrap(optimizer).nearest_to_feasible();
    return nearest ? reply(*nearest, unwrap(optimizer).space()) : "null";
  });
}

namespace {

/// Those of tables first.
std::vector<Diagnostic> take_warnings(nninf_optimizer* optimizer) {
  const std::vector<Diagnostic> of_trials = unwrap(optimizer).take_diagnostics();
  const std::scoped_lock lock(optimizer->shared->mutex);
  std::vector<Diagnostic> warnings = std::exchange(optimizer->shared->table_warnings, {});
  warnings.insert(warnings.end(), of_trials.begin(), of_trials.end());
  return warnings;
}

}  // namespace

nninf_error* nninf_take_diagnostics_json(nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(take_warnings(optimizer)); });
}

nninf_error* nninf_take_warnings_json(nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(messages_of(take_warnings(optimizer))); });
}
