#include <cmath>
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
  return json::dump({{"kind", name_of(event.kind, event_names)}, {"trial", object_of(event.trial, space)}});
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

std::string reply(const std::vector<TrialInfluence>& influences, const Optimizer& optimizer) {
  return list_of(influences, [&](const TrialInfluence& each) {
    return Json{{"trial", object_of(optimizer.trial(each.id), optimizer.space())},
                {"influence", each.influence}};
  });
}

std::string reply(const std::vector<ComparisonInfluence>& influences, const Optimizer& optimizer) {
  return list_of(influences, [&](const ComparisonInfluence& each) {
    Json losers = Json::array();
    for (const TrialId id : each.comparison.losers)
      losers.push_back(object_of(optimizer.trial(id), optimizer.space()));
    return Json{{"trial", object_of(optimizer.trial(each.comparison.winner), optimizer.space())},
                {"losers", std::move(losers)},
                {"influence", each.influence}};
  });
}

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

DraftOptions draft_options_in(std::string_view columns_json) {
  const Json columns = json::parse(columns_json, "the columns");
  json::object(columns, "the columns", {"maximize", "minimize", "include", "ignore", "settings"});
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
          .settings = names("settings")};
}

}  // namespace nninf::c_api
