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
    return reply(
        unwrap(optimizer).predict(points_from_json(text_of(points_json, "points_json")), noise != 0));
  });
}

nninf_error* nninf_intervals_json(const nninf_optimizer* optimizer, const char* points_json, int noise,
                                  char** json) {
  return replying(json, [&] {
    return reply(
        unwrap(optimizer).intervals(points_from_json(text_of(points_json, "points_json")), noise != 0));
  });
}

nninf_error* nninf_acquisition_json(const nninf_optimizer* optimizer, const char* points_json, char** json) {
  return replying(json, [&] {
    return reply(unwrap(optimizer).acquisition(points_from_json(text_of(points_json, "points_json"))));
  });
}

nninf_error* nninf_explain_json(const nninf_optimizer* optimizer, const char* params_json, char** json) {
  return replying(json, [&] {
    const Optimizer& study = unwrap(optimizer);
    return reply(study.explain(params_from_json(text_of(params_json, "params_json"))), study);
  });
}

nninf_error* nninf_leave_one_out_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).leave_one_out()); });
}

nninf_error* nninf_suspects_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).suspects()); });
}

nninf_error* nninf_importance_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return reply(unwrap(optimizer).importance()); });
}
