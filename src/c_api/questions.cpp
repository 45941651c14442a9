/// Questions to the model.
#include <string>
#include <string_view>
#include <vector>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

nninf_error* nninf_predict_json(const nninf_optimizer* optimizer, const char* points_json, int noise,
                                char** json) {
  return replying(json, [&] {
    const auto predictions =
        unwrap(optimizer).predict(points_from_json(text_of(points_json, "points_json")), noise != 0);
    const auto column = [&](double Prediction::* member) {
      return json_array(predictions, [&](const Prediction& each) { return json_number(each.*member); });
    };
    return json_object({{"mean", column(&Prediction::mean)}, {"sigma", column(&Prediction::sigma)}});
  });
}

nninf_error* nninf_acquisition_json(const nninf_optimizer* optimizer, const char* points_json, char** json) {
  return replying(json, [&] {
    return json_array(unwrap(optimizer).acquisition(points_from_json(text_of(points_json, "points_json"))),
                      json_number);
  });
}

nninf_error* nninf_explain_json(const nninf_optimizer* optimizer, const char* params_json, char** json) {
  return replying(json, [&] {
    const Optimizer& study = unwrap(optimizer);
    const auto ranked = study.explain(params_from_json(text_of(params_json, "params_json")));
    return json_array(ranked, [&](const TrialInfluence& each) {
      return json_object({{"trial", to_json(study.trial(each.id), study.space())},
                          {"influence", json_number(each.influence)}});
    });
  });
}

nninf_error* nninf_leave_one_out_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] {
    return json_array(unwrap(optimizer).leave_one_out(), [](const HeldOut& each) {
      return json_object({{"id", std::to_string(each.id)},
                          {"value", json_number(each.value)},
                          {"mean", json_number(each.prediction.mean)},
                          {"sigma", json_number(each.prediction.sigma)}});
    });
  });
}

nninf_error* nninf_importance_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] {
    return json_array(unwrap(optimizer).importance(), [](const Importance& each) {
      return json_object({{"name", json_string(each.name)}, {"share", json_number(each.share)}});
    });
  });
}
