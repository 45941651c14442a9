/// What the tests of the optimizer share. It imports modules, so include it after every other header.
#pragma once

#include <catch2/catch.hpp>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

import nninf;

namespace nninf::testing {

inline Space plane(Objective objective = {}) {
  return Space({real("x", -1, 1), real("y", -1, 1)}, {}, std::move(objective));
}

/// Its minimum, 0, is off centre.
inline double bowl(const Params& params) {
  return std::pow(params.number("x") - 0.3, 2) + std::pow(params.number("y") + 0.4, 2);
}

inline Params at(double x, double y) { return {{"x", x}, {"y", y}}; }

inline Trial best_of(const Optimizer& optimizer) {
  const std::optional<Trial> best = optimizer.best();
  REQUIRE(best);
  return best.value_or(Trial{});
}

inline bool all_distinct(const std::vector<Trial>& trials) {
  for (const Trial& a : trials) {
    for (const Trial& b : trials) {
      if (a.id < b.id && a.params == b.params) return false;
    }
  }
  return true;
}

/// The message of the error that `call` must throw.
template <class Call>
std::string refusal(Call call, Error::Kind kind = Error::Kind::invalid_input) {
  try {
    call();
  } catch (const Error& error) {
    CHECK(error.kind() == kind);
    return error.what();
  }
  FAIL_CHECK("the call was not refused");
  return {};
}

}  // namespace nninf::testing
