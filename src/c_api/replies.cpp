#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "../json/params.hpp"
#include "replies.hpp"

import nninf.error;
import nninf.study;

namespace nninf::c_api {
namespace {

using json::Json;

/// Writes one item at a time, since a whole study as one value would take many times the room of its text.
template <class Items, class Describe>
std::string list_of(const Items& items, Describe describe) {
  std::string text = "[";
  for (const auto& item : items) text += (text.size() > 1 ? "," : "") + json::dump(describe(item));
  return text + ']';
}

Json or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

Json object_of(const Trial& trial, const Space& space) {
  Json object{{"id", trial.id},
              {"state", name_of(trial.state, state_names)},
              {"params", json::from_params(trial.params, space.parameters())},
              {"value", or_null(trial.value)},
              {"stderr", or_null(trial.standard_error)}};
  json::add_outcomes(object, trial.values, trial.standard_errors, trial.failed_outcomes);
  if (!trial.failure.empty()) object["failure"] = trial.failure;
  if (!trial.reason.empty()) object["reason"] = trial.reason;
  return object;
}

Json object_of(const Diagnostic& diagnostic) {
  Json object{{"code", diagnostic.code}, {"message", diagnostic.message}, {"detail", diagnostic.detail}};
  if (!diagnostic.field.empty()) object["field"] = diagnostic.field;
  if (diagnostic.line) object["line"] = *diagnostic.line;
  if (!diagnostic.column.empty()) object["column"] = diagnostic.column;
  if (diagnostic.trial) object["trial"] = *diagnostic.trial;
  return object;
}

Json object_of(const HeldOut& result) {
  const auto [mean, sigma] = result.prediction;
  return {{"id", result.id}, {"value", result.value}, {"mean", mean}, {"sigma", sigma}};
}

Json object_of(const Experiment& experiment, const Space& space) {
  Json object = object_of(with_result({.params = experiment.params}, experiment, space), space);
  object.erase("id");
  if (experiment.earlier) object["earlier"] = true;
  return object;
}

}  // namespace

std::string reply(const Trial& trial, const Space& space) { return json::dump(object_of(trial, space)); }

std::string reply(const std::vector<Trial>& trials, const Space& space) {
  return list_of(trials, [&](const Trial& trial) { return object_of(trial, space); });
}

std::string reply(const Event& event, const Space& space) {
  if (event.space) return R"({"kind":"space_changed","trial":null,"space":)" + event.space->to_json() + '}';
  Json object{{"kind", name_of(event.kind, event_names)}, {"trial", object_of(event.trial, space)}};
  if (!event.losers.empty()) object["losers"] = event.losers;
  return json::dump(object);
}

std::string reply(const Feed& feed) {
  return R"({"space":)" + feed.space().to_json() + R"(,"trials":)" + reply(feed.trials(), feed.space()) +
         R"(,"comparisons":)" + reply(feed.comparisons()) + '}';
}

std::string reply(const std::vector<Experiment>& experiments, const std::vector<Diagnostic>& warnings,
                  const Space& space) {
  const std::string rows =
      list_of(experiments, [&](const Experiment& each) { return object_of(each, space); });
  return R"({"experiments":)" + rows + R"(,"warnings":)" + reply(messages_of(warnings)) +
         R"(,"diagnostics":)" + reply(warnings) + '}';
}

std::string reply(const std::vector<Diagnostic>& diagnostics) {
  return list_of(diagnostics, [](const Diagnostic& each) { return object_of(each); });
}

std::string reply(const Error& error) {
  Json object = object_of(error.diagnostic());
  if (const std::vector<Diagnostic> problems = error.problems(); problems.size() > 1) {
    for (const Diagnostic& problem : problems) object["problems"].push_back(object_of(problem));
  }
  return json::dump(object);
}

std::string explanation(const Optimizer& optimizer, const Params& params, std::string_view outcome) {
  const Space& space = optimizer.space();
  const std::vector<Campaign>& campaigns = optimizer.options().campaigns;
  std::multimap<double, Json> by_size;
  const auto add = [&](const Trial& trial, double influence) -> Json& {
    return by_size
        .emplace(-std::abs(influence), Json{{"trial", object_of(trial, space)}, {"influence", influence}})
        ->second;
  };
  if (!outcome.empty()) static_cast<void>(outcome_named(space, outcome));
  try {
    for (const auto& [comparison, influence] :
         is_compared(space) ? optimizer.explain_comparisons(params) : std::vector<ComparisonInfluence>()) {
      Json& losers = add(optimizer.trial(comparison.winner), influence)["losers"];
      for (const TrialId id : comparison.losers) losers.push_back(object_of(optimizer.trial(id), space));
    }
    for (const auto [id, influence] :
         is_compared(space) ? std::vector<TrialInfluence>() : optimizer.explain(params, outcome))
      add(optimizer.trial(id), influence);
  } catch (const Error& error) {
    if (campaigns.empty() || error.diagnostic().code != codes::no_result) throw;
  }
  for (const RowInfluence& each :
       campaigns.empty() ? std::vector<RowInfluence>() : optimizer.explain_campaigns(params, outcome)) {
    const auto is_named = [&](const Campaign& campaign) { return campaign.name == each.campaign; };
    const Experiment& row = std::find_if(campaigns.begin(), campaigns.end(), is_named)->rows[each.row];
    Trial trial{each.row, row.params, Trial::State::complete, row.value};
    std::vector<OutcomeValues::Entry> values = row.values.entries();
    std::erase_if(values, [](const OutcomeValues::Entry& entry) { return !std::isfinite(entry.second); });
    if (row.value && values.empty()) values.emplace_back(space.measured().front(), *row.value);
    trial.values = OutcomeValues(std::move(values));
    if (space.objectives().size() == 1) trial.value = trial.values.find(space.outcomes().front());
    add(trial, each.influence)["campaign"] = each.campaign;
  }
  return list_of(by_size, [](const auto& entry) { return entry.second; });
}

std::string reply(const std::vector<Source>& sources) {
  constexpr std::array<std::string_view, 4> kinds{"campaign", "fidelity", "block", "drift"};
  return list_of(sources, [&](const Source& each) {
    return Json{{"kind", name_of(each.kind, kinds)}, {"name", each.name},
                {"parameter", each.parameter},       {"outcome", each.outcome},
                {"results", each.results},           {"trust", or_null(each.trust)},
                {"offset", or_null(each.offset)},    {"tested", each.is_tested}};
  });
}

std::string reply(const Recommendation& advice, const Space& space) {
  Json object{{"params", json::from_params(advice.params, space.parameters())},
              {"window", Json::object()},
              {"at_bounds", advice.at_bounds},
              {"keeps_constraints", advice.keeps_constraints}};
  for (const auto& [name, value] : advice.expected.entries()) object["expected"][name] = value;
  for (const auto& [name, value] : advice.negligible.entries()) object["negligible"][name] = value;
  for (const auto& [name, range] : advice.intervals) object["intervals"][name] = {range.low, range.high};
  for (const auto& [name, range, values] : advice.window) {
    for (const Value& value : values.empty() ? std::vector<Value>{range.low, range.high} : values)
      object["window"][name].push_back(json::from_params({{name, value}}, space.parameters())[name]);
  }
  return json::dump(object);
}

std::string reply(double number) { return json::dump(number); }

std::string reply(const std::vector<Comparison>& comparisons) {
  return list_of(comparisons, [](const Comparison& each) {
    return Json{{"winner", each.winner}, {"losers", each.losers}};
  });
}

std::string reply(const std::vector<std::pair<std::string, Range>>& region) {
  Json bounds;
  for (const auto& [name, range] : region) bounds[name] = {range.low, range.high};
  return json::dump(bounds);
}

std::string reply(const std::vector<Prediction>& predictions) {
  Json columns{{"mean", Json::array()}, {"sigma", Json::array()}};
  for (const auto& [mean, sigma] : predictions) {
    columns["mean"].push_back(mean);
    columns["sigma"].push_back(sigma);
  }
  return json::dump(columns);
}

std::string reply(const std::vector<Range>& intervals) {
  Json columns{{"low", Json::array()}, {"high", Json::array()}};
  for (const auto& [low, high] : intervals) {
    columns["low"].push_back(low);
    columns["high"].push_back(high);
  }
  return json::dump(columns);
}

std::string reply(const std::vector<HeldOut>& results) {
  return list_of(results, [](const HeldOut& each) { return object_of(each); });
}

std::string reply(const std::vector<SuspectResult>& suspects) {
  return list_of(suspects, [](const SuspectResult& each) {
    Json object = object_of(each);
    object["outcome"] = each.outcome;
    return object;
  });
}

std::string reply(const std::vector<Importance>& importances) {
  return list_of(importances,
                 [](const Importance& each) { return Json{{"name", each.name}, {"share", each.share}}; });
}

std::string reply(const std::vector<double>& numbers) { return json::dump(numbers); }
std::string reply(const std::vector<std::string>& texts) { return json::dump(texts); }

std::vector<TrialId> ids_in(std::string_view losers_json) {
  const Json losers = json::parse(losers_json, "losers");
  std::vector<TrialId> ids;
  for (const Json& id : json::list(losers, "losers")) ids.push_back(json::count(id, "a loser's id"));
  return ids;
}

RunLimits limits_in(std::string_view limits_json) {
  const Json given = json::parse(limits_json, "the limits");
  json::object(given, "the limits", {"budget", "target", "gain", "fixed", "patience"});
  const auto has = [&](const char* key) { return given.contains(key) && !given[key].is_null(); };
  RunLimits limits{json::number(has("budget") ? given["budget"] : Json(), "budget")};
  if (has("target")) limits.target = json::number(given["target"], "target");
  if (has("gain")) limits.gain = json::number(given["gain"], "gain");
  if (has("fixed")) limits.fixed = params_from_json(json::dump(given["fixed"]));
  if (has("patience")) limits.patience = json::count(given["patience"], "patience");
  return limits;
}

DraftOptions draft_options_in(std::string_view columns_json) {
  const Json columns = json::parse(columns_json, "the columns");
  json::object(columns, "the columns", {"maximize", "minimize", "include", "ignore", "settings", "blocks"});
  const auto names = [&](const std::string& role) {
    std::vector<std::string> found;
    if (!columns.contains(role)) return found;
    for (const Json& name : json::list(columns[role], role))
      found.push_back(json::text(name, "a name in " + role));
    return found;
  };
  return {.maximize = names("maximize"),
          .minimize = names("minimize"),
          .include = names("include"),
          .ignore = names("ignore"),
          .settings = names("settings"),
          .blocks = names("blocks")};
}

}  // namespace nninf::c_api
