/// Questions to the model.
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

namespace {

std::string_view outcome_or_objective(const char* outcome) { return outcome == nullptr ? "" : outcome; }

std::unique_ptr<std::vector<Params>> points_or_none(const char* json) {
  return json == nullptr ? nullptr : std::make_unique<std::vector<Params>>(points_from_json(json));
}

}  // namespace

nninf_error* nninf_predict_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                        const char* points_json, int noise, char** json) {
  return replying(json, [&] {
    return reply(unwrap(optimizer).predict(points_from_json(text_of(points_json, "points_json")), noise != 0,
                                           outcome_or_objective(outcome)));
  });
}

nninf_error* nninf_intervals_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                          const char* points_json, int noise, char** json) {
  return replying(json, [&] {
    return reply(unwrap(optimizer).intervals(points_from_json(text_of(points_json, "points_json")),
                                             noise != 0, outcome_or_objective(outcome)));
  });
}

nninf_error* nninf_explain_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                        const char* params_json, char** json) {
  return replying(json, [&] {
    const Optimizer& study = unwrap(optimizer);
    const Params params = params_from_json(text_of(params_json, "params_json"));
    return explanation(study, params, outcome_or_objective(outcome));
  });
}

nninf_error* nninf_sources_json(const nninf_optimizer* optimizer, const char* fixed_json, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).sources(params_or_none(fixed_json))); });
}

nninf_error* nninf_recommend_json(const nninf_optimizer* optimizer, const char* fixed_json,
                                  const char* candidates_json, char** json) {
  return replying(json, [&] {
    const Optimizer& study = unwrap(optimizer);
    const auto candidates = points_or_none(candidates_json);
    return reply(study.recommend(params_or_none(fixed_json), candidates.get()), study.space());
  });
}

nninf_error* nninf_chance_of_gain_json(const nninf_optimizer* optimizer, double gain, size_t experiments,
                                       const char* outcome, const char* fixed_json,
                                       const char* candidates_json, char** json) {
  return replying(json, [&] {
    const auto candidates = points_or_none(candidates_json);
    return reply(unwrap(optimizer).chance_of_gain(number_or_none(gain), experiments,
                                                  outcome_or_objective(outcome), params_or_none(fixed_json),
                                                  candidates.get()));
  });
}

nninf_error* nninf_can_stop_json(const nninf_optimizer* optimizer, double gain, double remaining,
                                 const char* fixed_json, char** json) {
  return replying(json, [&] {
    return std::string(unwrap(optimizer).can_stop(gain, remaining, params_or_none(fixed_json)) ? "true"
                                                                                               : "false");
  });
}

nninf_error* nninf_leave_one_out_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                              char** json) {
  return replying(json,
                  [&] { return reply(unwrap(optimizer).leave_one_out(outcome_or_objective(outcome))); });
}

nninf_error* nninf_importance_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                           char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).importance(outcome_or_objective(outcome))); });
}

nninf_error* nninf_predict_json(const nninf_optimizer* optimizer, const char* points_json, int noise,
                                char** json) {
  return nninf_predict_outcome_json(optimizer, nullptr, points_json, noise, json);
}

nninf_error* nninf_intervals_json(const nninf_optimizer* optimizer, const char* points_json, int noise,
                                  char** json) {
  return nninf_intervals_outcome_json(optimizer, nullptr, points_json, noise, json);
}

nninf_error* nninf_explain_json(const nninf_optimizer* optimizer, const char* params_json, char** json) {
  return nninf_explain_outcome_json(optimizer, nullptr, params_json, json);
}

nninf_error* nninf_leave_one_out_json(const nninf_optimizer* optimizer, char** json) {
  return nninf_leave_one_out_outcome_json(optimizer, nullptr, json);
}

nninf_error* nninf_importance_json(const nninf_optimizer* optimizer, char** json) {
  return nninf_importance_outcome_json(optimizer, nullptr, json);
}

nninf_error* nninf_acquisition_json(const nninf_optimizer* optimizer, const char* points_json, char** json) {
  return replying(json, [&] {
    return reply(unwrap(optimizer).acquisition(points_from_json(text_of(points_json, "points_json"))));
  });
}

nninf_error* nninf_trust_region_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).trust_region()); });
}

nninf_error* nninf_suspects_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).suspects()); });
}
