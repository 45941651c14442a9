/// `Params` as a JSON object. It imports a module, so include it after every other header.
#pragma once

#include <string_view>

#include "json.hpp"

import nninf.space;

namespace nninf::json {

Json from_params(const Params& params);
/// Members are numbers, labels or lists of numbers. Nested lists are flattened in row-major order.
Params params(const Json& value, std::string_view field);

}  // namespace nninf::json
