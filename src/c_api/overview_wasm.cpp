/// Parts of the report, for the demo. They are no part of nninf.h, and wasm/src/overview.ts has their JSON as
/// types.
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "../json/params.hpp"
#include "boundary.hpp"

import nninf.report;

using namespace nninf;
using namespace nninf::c_api;

namespace {

using json::Json;

Json json_of(const Estimate& estimate) {
  return {{"mean", estimate.median},
          {"low", estimate.interval.low},
          {"high", estimate.interval.high},
          {"figures", figures_of(estimate)}};
}

}  // namespace

extern "C" {

nninf_error* nninf_overview_estimates(const nninf_optimizer* study, const char* outcome, const char* ids,
                                      int noise, char** reply) {
  return replying(reply, [&] {
    const Optimizer& optimizer = unwrap(study);
    const Scope scope(optimizer.space());
    std::vector<Params> points;
    for (const TrialId id : ids_in(ids)) points.push_back(scope.active(optimizer.trial(id).params));
    Json list = Json::array();
    for (const Estimate& estimate : estimates_at(optimizer, outcome, points, noise != 0))
      list.push_back(json_of(estimate));
    return json::dump(list);
  });
}

nninf_error* nninf_overview_suspects(const nninf_optimizer* study, char** reply) {
  return replying(reply, [&] {
    Json list = Json::array();
    for (const SuspectResult& each : unwrap(study).suspects())
      list.push_back({{"id", each.id},
                      {"outcome", each.outcome},
                      {"value", each.value},
                      {"expected", within_doubt(each.prediction.mean, each.prediction.sigma)}});
    return json::dump(list);
  });
}

nninf_error* nninf_overview_is_noisy(const nninf_optimizer* study, char** reply) {
  return replying(reply, [&] { return json::dump(Snapshot(unwrap(study)).is_noisy(0)); });
}

nninf_error* nninf_overview_effects(const nninf_optimizer* study, const char* outcome, size_t most,
                                    char** reply) {
  return replying(reply, [&] {
    Json list = Json::array();
    for (const auto& [importance, through, points] : effect_curves(unwrap(study), outcome, most)) {
      Json effect{{"name", importance.name}, {"share", importance.share}, {"curve", Json::array()}};
      if (through) effect["through"] = *through;
      for (const auto& [value, estimate] : points) {
        effect["curve"].push_back(json_of(estimate));
        effect["curve"].back()["setting"] = json::from_params(
            {{importance.name, value}}, unwrap(study).space().parameters())[importance.name];
      }
      list.push_back(std::move(effect));
    }
    return json::dump(list);
  });
}

nninf_error* nninf_overview_recipe(const nninf_optimizer* study, const char* fixed, char** reply) {
  return replying(reply, [&] {
    const std::optional<RecipeCard> card = recipe_card(unwrap(study), params_or_none(fixed));
    if (!card) return std::string("null");
    return json::dump({{"params", json::from_params(card->params, unwrap(study).space().parameters())},
                       {"summary", card->summary},
                       {"settings", card->settings},
                       {"confirmation", card->confirmation}});
  });
}

nninf_error* nninf_overview_sources(const nninf_optimizer* study, char** reply) {
  return replying(reply, [&] { return json::dump(sources_grid(unwrap(study).sources())); });
}

nninf_error* nninf_overview_campaigns(const nninf_optimizer* study, char** reply) {
  return replying(reply, [&] {
    std::vector<std::string> names;
    for (const Campaign& campaign : unwrap(study).options().campaigns) names.push_back(campaign.name);
    return json::dump(names);
  });
}

nninf_error* nninf_overview_label_codes(const nninf_optimizer* study, char** reply) {
  return replying(reply, [&] { return json::dump(label_codes_of(unwrap(study).space())); });
}

/// `places` is NULL, or a list of what to call each trial.
nninf_error* nninf_report_with_places(const nninf_optimizer* study, const char* fixed, double gain,
                                      double remaining, const char* places, char** html) {
  return replying(html, [&] {
    ReportRequest request{.with_html = true,
                          .fixed = params_or_none(fixed),
                          .gain = number_or_none(gain),
                          .remaining = number_or_none(remaining)};
    const Json names = json::parse(places != nullptr ? places : "null", "places");
    if (places != nullptr) request.place_of = [&](TrialId id) { return json::text(names.at(id), "places"); };
    return make_report(unwrap(study), request).html;
  });
}
}
