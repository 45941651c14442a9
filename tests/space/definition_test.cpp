#include <catch2/catch.hpp>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

import nninf.space;

namespace nninf {
namespace {

using Catch::Contains;

std::string file_with(const std::string& parameter, const std::string& rest = "") {
  return R"({"parameters": [{"name": "x", )" + parameter + "}]" + rest + "}";
}

std::string file_with_range(const std::string& range) {
  return file_with(R"("type": "real", "low": 0, "high": 1)", R"(, "objectives": [{"range": )" + range + "}]");
}

TEST_CASE("a broken parameter is refused by field, value and rule", "[space]") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::vector<std::pair<Parameter, std::string>> cases{
      {real("x", 2, 1), R"(parameter "x": low is 2, but must be below high (1))"},
      {real("x", 0, infinity), "high is inf, but must be finite"},
      {real("x", std::numeric_limits<double>::quiet_NaN(), 1), "low is nan"},
      {real("x", 0, 1, {.log = true}), "low is 0, but must be above 0 on a log scale"},
      {real("x", 0, 1, {.step = 2}), "step is 2, but must be at most"},
      {real("x", 0, 1, {.step = -1}), "step is -1"},
      {integer("x", 0, 9, {.step = 1.5}), "step is 1.5, but must be a whole number"},
      {ordinal("x", {1, 2, 1}), "a value is 1, but must be listed only once"},
      {choice("x", {}), "the number of values is 0"},
      {array("x", {2, 0}, 0, 1), "the product of shape is 0"},
      {real(" ", 0, 1), "name"},
      {real("\xFF", 0, 1), "UTF-8"}};
  for (const auto& [parameter, message] : cases) CHECK_THROWS_WITH(Space{parameter}, Contains(message));
  CHECK_THROWS_WITH((Space{real("x", 0, 1), integer("x", 0, 1)}),
                    Contains(R"(two parameters are named "x")"));
  CHECK_THROWS_WITH(Space(std::vector<Parameter>(10'001)), Contains("from 1 to 10000"));
}

TEST_CASE("a broken space file is refused", "[space]") {
  const std::string range = R"("type": "real", "low": 0, "high": 1)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {file_with(range + R"(, "lgo": true)"), R"(unknown key "lgo")"},
      {file_with(range + R"(, "values": [1])"), R"(unknown key "values")"},
      {file_with(range + R"(, "low": 0.5)"), R"(the key "low" twice)"},
      {file_with(R"("type": "real", "low": "0", "high": 1)"), R"(low is "0", but must be a number)"},
      {file_with(R"("type": "real", "low": 0)"), R"(lacks the key "high")"},
      {file_with(R"("type": "float")"), R"(type is "float", but must be one of "real")"},
      {file_with(R"("type": "choice", "values": [1, "1"])"), "listed only once"},
      {file_with(R"("type": "ordinal", "values": ["low"])"), "must be a number"},
      {file_with(range, R"(, "objectives": [{"name": "a"}, {"name": "a"}])"),
       R"(two objectives are named "a")"},
      {file_with(range, R"(, "objectives": [{"name": "a"}, {}])"), R"(objective 2 lacks the key "name")"},
      {file_with(range, R"(, "objectives": [])"), "the number of objectives is 0, but must be from 1 to 8"},
      {file_with(range, R"(, "objectives": [{"goal": "target"}])"), "needs a target"},
      {file_with(range, R"(, "objectives": [{"goal": "maximize", "target": 1}])"), "target is 1"},
      {file_with(range, R"(, "objectives": [{"target": 15, "range": [0, 14]}])"),
       "target is 15, but must be within its range, 0 to 14"},
      {file_with(range, R"(, "objectives": [{"threshold": 0, "range": [0, 14]}])"), "threshold is 0"},
      {file_with(range, R"(, "outcome_constraints": [{"name": "a", "op": "==", "value": 1}])"),
       R"(op is "==")"},
      {file_with(range, R"(, "outcome_constraints": [{"name": "x", "op": "<=", "value": 1}])"),
       "different from every parameter's"},
      {file_with(range, R"(, "outcome_constraints": [{"name": "a", "op": "<=", "value": 1},
                                                     {"name": "a", "op": "<=", "value": 2}])"),
       "listed only once"},
      {file_with(range, R"(, "outcome_constraints": [{"name": "a", "op": "<=", "value": 1},
                                                     {"name": "a", "op": ">=", "value": 2}])"),
       "lower bound is 2, but must be below its upper bound (1)"},
      {file_with(range, R"(, "objectives": [{"name": "x"}])"), "different from every parameter's"},
      {file_with(range, R"(, "constraints": [{"terms": {"y": 1}, "op": "<=", "value": 1}])"),
       R"(constraint 1: a term is "y")"},
      {file_with(range, R"(, "constraints": [{"terms": {"x": 1}, "op": "<", "value": 1}])"), R"(op is "<")"},
      {"{\n\"parameters\": [,]}", "line 2"},
      {std::string(100'000, '['), "nests more than 32 deep"},
      {std::string(std::size_t{65} << 20, ' '), "at most 64 MiB"}};
  for (const auto& [text, message] : cases) CHECK_THROWS_WITH(Space::from_json(text), Contains(message));
}

TEST_CASE("a space file reads as the space it describes, and is written back", "[space]") {
  const std::string text = R"({
    "objectives": [{"name": "yield", "goal": "maximize", "noisy": true}],
    "parameters": [
      {"name": "rate", "type": "real", "low": 1e-4, "high": 0.2, "log": true},
      {"name": "minutes", "type": "integer", "low": 5, "high": 90, "step": 5},
      {"name": "molarity", "type": "ordinal", "values": [0.05, 0.1]},
      {"name": "solvent", "type": "choice", "values": ["water", "éther"]},
      {"name": "image", "type": "array", "shape": [2, 3], "low": 0, "high": 1}],
    "constraints": [{"terms": {"minutes": 1, "rate": 100}, "op": ">=", "value": 95}]})";
  const Space expected(
      {real("rate", 1e-4, 0.2, {.log = true}), integer("minutes", 5, 90, {.step = 5}),
       ordinal("molarity", {0.05, 0.1}), choice("solvent", {"water", "éther"}), array("image", {2, 3}, 0, 1)},
      {{.terms = {{"rate", 100}, {"minutes", 1}}, .relation = Constraint::Relation::at_least, .value = 95}},
      {.name = "yield", .goal = Goal::maximize, .noisy = true});
  CHECK(Space::from_json(text) == expected);
  CHECK(Space::from_json("\xEF\xBB\xBF" + text) == expected);
  CHECK(Space::from_json(expected.to_json()) == expected);
}

TEST_CASE("an objective's range is read and written, with null for an open end", "[space]") {
  const auto [text, range] = GENERATE(table<std::string, Range>(
      {{"[0,100]", {.low = 0, .high = 100}}, {"[0.5,null]", {.low = 0.5}}, {"[null,-1]", {.high = -1}}}));
  const Space space = Space::from_json(file_with_range(text));
  CHECK(space.objective().range == range);
  CHECK_THAT(space.to_json(), Contains(R"("range":)" + text));
  CHECK_THAT(Space::from_json(file_with_range("[null, null]")).to_json(), !Contains("range"));
}

TEST_CASE("a broken range is refused by field, value and rule", "[space]") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[100, 0]", "the objective's range: low is 100, but must be below high (0)"},
      {"[1, 1]", "low is 1, but must be below high (1)"},
      {"[0, 1e200]", "high is 1e+200, but must be a number at most 1e100 in size"},
      {R"([0, "100"])", R"(range: high is "100", but must be a number, or null)"},
      {"[0]", "range is a list of length 1, but must be [low, high]"},
      {"100", "range is 100, but must be [low, high]"}};
  for (const auto& [text, message] : cases)
    CHECK_THROWS_WITH(Space::from_json(file_with_range(text)), Contains(message));

  const auto with = [](Range range) { return Space({real("x", 0, 1)}, {}, {.range = range}); };
  CHECK_THROWS_WITH(with({.high = std::numeric_limits<double>::quiet_NaN()}), Contains("range: high is nan"));
  CHECK_THROWS_WITH(with({.low = std::numeric_limits<double>::infinity()}), Contains("range: low is inf"));
}

TEST_CASE("params refuse an absent name and the wrong kind", "[space]") {
  const Params params{{"x", 3}, {"c", "red"}};
  CHECK(params.number("x") == 3);
  CHECK(params.label("c") == "red");
  CHECK_THROWS_WITH(params.number("c"), Contains(R"("c" is not a number)"));
  CHECK_THROWS_WITH(params.at("y"), Contains(R"("y")"));
}

}  // namespace
}  // namespace nninf
