/// The JSON that the C API answers with; nninf.h lists the shapes. A number that is not finite becomes null.
/// Include it after every other header, since it imports modules.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

import nninf;

namespace nninf::c_api {

std::string reply(const Trial& trial, const Space& space);
std::string reply(const std::vector<Trial>& trials, const Space& space);
std::string reply(const Event& event, const Space& space);
std::string reply(const Feed& feed);
std::string reply(const std::vector<Experiment>& experiments, const std::vector<Diagnostic>& warnings,
                  const Space& space);
std::string reply(const std::vector<Diagnostic>& diagnostics);
std::string reply(const Error& error);
/// The influences of results or of choices, and of the rows of named campaigns.
std::string explanation(const Optimizer& optimizer, const Params& params, std::string_view outcome);
std::string reply(const std::vector<Source>& sources);
std::string reply(const Recommendation& advice, const Space& space);
std::string reply(double number);
std::string reply(const std::vector<Comparison>& comparisons);
std::string reply(const std::vector<std::pair<std::string, Range>>& region);
std::string reply(const std::vector<Prediction>& predictions);
std::string reply(const std::vector<Range>& intervals);
std::string reply(const std::vector<HeldOut>& results);
std::string reply(const std::vector<SuspectResult>& suspects);
std::string reply(const std::vector<Importance>& importances);
std::string reply(const std::vector<double>& numbers);
std::string reply(const std::vector<std::string>& texts);

// The requests whose JSON the core does not read itself.
std::vector<TrialId> ids_in(std::string_view losers_json);
RunLimits limits_in(std::string_view limits_json);
DraftOptions draft_options_in(std::string_view columns_json);

}  // namespace nninf::c_api
