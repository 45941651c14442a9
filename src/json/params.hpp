/// `Params` and `OutcomeValues` as JSON objects. It imports a module, so include it after every other header.
#pragma once

#include <string_view>
#include <vector>

#include "json.hpp"

import nninf.space;

namespace nninf::json {

/// Values are spelled as `parameters` declare them, which must be in the same order.
Json from_params(const Params& params, const std::vector<Parameter>& parameters);
/// Members are numbers, labels or lists of numbers; true and false become labels, and null is left out.
/// Nested lists are flattened in row-major order.
Params params(const Json& value, std::string_view field);

/// Gives `object` the key "values", and "stderrs" and "failed_outcomes" unless they are empty.
void add_outcomes(Json& object, const OutcomeValues& values, const OutcomeValues& standard_errors,
                  const std::vector<std::string>& failed);

}  // namespace nninf::json
