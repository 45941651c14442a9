/// `Params` and `OutcomeValues` as JSON objects. It imports a module, so include it after every other header.
#pragma once

#include <string_view>
#include <vector>

#include "json.hpp"

import nninf.space;

namespace nninf::json {

/// A whole number is an integer if `parameters` lists it in the same place, and not as a real.
Json from_params(const Params& params, const std::vector<Parameter>& parameters);
/// Members are numbers, labels or lists of numbers. Nested lists are flattened in row-major order.
Params params(const Json& value, std::string_view field);

/// Gives `object` the key "values", and "stderrs" and "failed_outcomes" unless they are empty.
void add_outcomes(Json& object, const OutcomeValues& values, const OutcomeValues& standard_errors,
                  const std::vector<std::string>& failed);

}  // namespace nninf::json
