/// Why a trial failed, and when a run is good enough.
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "support/studies.hpp"

import nninf.optimizer;
import nninf.space;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

/// What a reopened study holds of a cause.
std::string kept_of(const std::string& why) {
  Optimizer optimizer(plane(), {.method = "random"});
  optimizer.fail(optimizer.ask().id, why);
  const Trial reopened = Optimizer::load(optimizer.save()).trial(0);
  CHECK(reopened == optimizer.trial(0));
  CHECK(reopened.state == Trial::State::failed);
  return reopened.failure;
}

}  // namespace

TEST_CASE("any bytes will do as the cause of a failure") {
  for (const std::string& why : {std::string(), std::string("é\r\n\t\\\x1B"),
                                 std::string(R"(,"crc":"00000000"})"), std::string(1000, 'a')}) {
    CHECK(kept_of(why) == why);
  }
  CHECK(kept_of(std::string("a\0b\xFF", 4)) == "a�b�");
  CHECK(kept_of("\xED\xA0\x80") == "���");  // half of a surrogate pair
  CHECK(kept_of(std::string(1001, 'a')) == std::string(997, 'a') + "…");
  CHECK(kept_of(std::string(996, 'a') + "ééé") == std::string(996, 'a') + "…");
}

TEST_CASE("a run stops at its target, in the goal's direction") {
  const double sign = GENERATE(1.0, -1.0);
  Optimizer optimizer(plane(), {.goal = sign > 0 ? Goal::maximize : Goal::minimize});
  const std::vector<double> values{1, std::numeric_limits<double>::infinity(), 2, 3, 4, 5};
  std::size_t calls = 0;
  const auto next_value = [&](const Params&) { return sign * values.at(calls++); };

  optimizer.run(next_value, 6, sign * 3);
  CHECK(calls == 4);
  optimizer.run(next_value, 6, sign * 2.5);
  CHECK(calls == 4);
  CHECK_THAT(refusal([&] { optimizer.run(next_value, 6, std::numeric_limits<double>::quiet_NaN()); }),
             Contains("target"));
  optimizer.run(next_value, 5, sign * 9);
  CHECK(calls == 5);
}
