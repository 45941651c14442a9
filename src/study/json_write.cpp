module;

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../json/params.hpp"

module nninf.study;

import nninf.space;
import nninf.text;
import :lines;

namespace nninf {
namespace {

using json::Json;

Json network_object(const Network& network) {
  return {{"layers", json::parse(network.layers, "network.layers")}, {"weights", to_base64(network.weights)}};
}

/// A value that is not finite teaches nothing, and is left out.
Json row_object(const Experiment& row) {
  Json object{{"params", json::from_params(row.params, {})}};
  if (row.value && std::isfinite(*row.value)) object["value"] = *row.value;
  for (const auto& [name, value] : row.values.entries()) {
    if (std::isfinite(value)) object["values"][name] = value;
  }
  return object;
}

Json options_object(const Options& options) {
  Json object{{"method", options.method}, {"seed", options.seed}};
  if (options.goal) object["goal"] = name_of(*options.goal, direction_names);
  if (options.initial_samples) object["initial_samples"] = *options.initial_samples;
  if (options.beta) object["beta"] = *options.beta;
  object["schedule"] = name_of(options.schedule, schedule_names);
  if (const PaperOptions& paper = options.paper; options.method == "nn-inf" || paper != PaperOptions{}) {
    object["paper"] = {{"hidden", paper.hidden},
                       {"activation", paper.activation},
                       {"rank", paper.rank},
                       {"hessian_samples", paper.hessian_samples},
                       {"influence_samples", paper.influence_samples}};
  }
  if (!options.ablation.empty()) object["ablation"] = options.ablation;
  if (options.network) object["network"] = network_object(*options.network);
  for (const auto& [params, value] : options.pretrain) {
    object["pretrain"].push_back({{"params", json::from_params(params, {})}, {"value", value}});
  }
  for (const Campaign& campaign : options.campaigns) {
    Json& rows = object["pretrain"][campaign.name] = Json::array();
    for (const Experiment& row : campaign.rows) rows.push_back(row_object(row));
  }
  return object;
}

}  // namespace

std::string to_json(const Options& options) { return json::dump(options_object(options)); }
std::string to_json(const Network& network) { return json::dump(network_object(network)); }

std::string header_json(int version, const Space& space, const Options& options) {
  return json::dump({{"nninf_study", version},
                     {"space", json::parse(space.to_json(), "space")},
                     {"options", options_object(options)}});
}

std::string record_json(const SpaceChange& change) {
  return json::dump({{"event", "space_changed"},
                     {"space", json::parse(change.space.to_json(), "space")},
                     {"so_far", json::from_params(change.so_far, {})}});
}

std::string record_json(const Fingerprint& fingerprint) {
  return json::dump({{"event", "network_given"}, {"fingerprint", fingerprint.groups}});
}

std::string record_json(const Change& change, bool more, const Space& space) {
  const Trial& trial = change.trial;
  Json line{{"event", name_of(change.kind, event_names)}, {"id", trial.id}};
  if (change.begins_trial()) line["params"] = json::from_params(trial.params, space.parameters());
  if (change.kind == Event::Kind::added) line["state"] = name_of(trial.state, state_names);
  if (space.outcomes().size() == 1) {
    if (trial.value) line["value"] = *trial.value;
    if (trial.standard_error) line["stderr"] = *trial.standard_error;
  } else if (!trial.values.empty() || !trial.failed_outcomes.empty()) {
    json::add_outcomes(line, trial.values, trial.standard_errors, trial.failed_outcomes);
  }
  if (!trial.failure.empty()) line["failure"] = trial.failure;
  if (change.begins_trial() && !trial.reason.empty()) line["reason"] = trial.reason;
  if (change.among_candidates) line["among_candidates"] = true;
  if (!change.fixed.empty()) line["fixed"] = change.fixed;
  if (!change.levels.empty()) line["levels"] = change.levels;
  if (change.saw) line["saw"] = *change.saw;
  if (!change.losers.empty()) line["over"] = change.losers;
  if (change.earlier) line["earlier"] = true;
  if (more) line["more"] = true;
  return json::dump(line);
}

}  // namespace nninf
