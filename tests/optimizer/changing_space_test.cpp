/// Fixed values for one ask, and a space that changes during a study.
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "support/studies.hpp"

import nninf;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

Space oven(double low, double high, const std::vector<std::string>& flours = {"rye", "oat", "spelt"}) {
  return {real("heat", low, high), choice("flour", flours)};
}

Params loaf(double heat, const std::string& flour) { return {{"heat", heat}, {"flour", flour}}; }

Optimizer with_loaves() {
  Optimizer optimizer(oven(20, 120));
  for (const std::string flour : {"rye", "oat", "spelt"}) {
    for (const double heat : {20, 45, 80, 120})
      optimizer.add(loaf(heat, flour), ((heat - 40) * (heat - 40) / 100) + (flour == "oat" ? 0 : 9));
  }
  return optimizer;
}

}  // namespace

TEST_CASE("fixed values come back exactly, and their asks replay") {
  Optimizer optimizer(plane());
  for (int i = 0; i < 14; ++i) {
    const double x = i % 3 == 0 ? 0.1 * i / 3 : 0.7;
    const Trial trial = optimizer.ask_fixed(1, {{"x", x}}).front();
    REQUIRE(trial.params.number("x") == x);
    optimizer.tell(trial.id, bowl(trial.params));
  }
  CHECK(Optimizer::load(optimizer.save()).ask() == optimizer.ask());
  CHECK(optimizer.ask_fixed(1, {{"x", -0.2}}).front().params.number("y") == Approx(-0.4).margin(0.1));
}

TEST_CASE("a fixed parameter is made active, and bad fixed values change nothing") {
  Optimizer optimizer(Space({boolean("degas"), only_when({"degas", {"true"}}, integer("minutes", 5, 60)),
                             choice("solvent", {"water", "oil"})},
                            {forbid({{"solvent", {"water"}}, {"degas", {"true"}}})}));
  const std::vector<Trial> only = optimizer.ask_fixed(3, {{"minutes", 30}});
  REQUIRE(only.size() == 1);
  CHECK(only.front().params == Params{{"degas", true}, {"minutes", 30}, {"solvent", "oil"}});

  const std::string before = optimizer.save();
  const auto refused = [&](const Params& fixed) { return refusal([&] { optimizer.ask_fixed(1, fixed); }); };
  CHECK_THAT(refused({{"hours", 1}}), Contains(R"(fixed: the space has no parameter "hours")"));
  CHECK_THAT(refused({{"minutes", 600}}), Contains(R"("minutes" is 600)"));
  CHECK_THAT(refused({{"minutes", 30}, {"solvent", "water"}}), Contains("constraint 1"));
  CHECK_THAT(refused({{"minutes", 30}, {"degas", false}}), Contains("conditions"));
  CHECK(optimizer.save() == before);
}

TEST_CASE("candidates take the fixed values that they lack, and are passed over if they have others") {
  Optimizer optimizer(oven(20, 120));
  const std::vector<Trial> trials =
      optimizer.ask_fixed(3, {{"flour", "oat"}}, {loaf(30, "rye"), loaf(40, "oat"), {{"heat", 50}}});
  REQUIRE(trials.size() == 2);
  CHECK(trials[0].params.number("heat") + trials[1].params.number("heat") == 90);
  for (const Trial& trial : trials) CHECK(trial.params.label("flour") == "oat");
}

TEST_CASE("after narrowing, every result teaches, and only one inside is the best") {
  Optimizer optimizer = with_loaves();
  const std::vector<Trial> before = optimizer.trials();
  optimizer.change_space(oven(70, 95, {"rye", "spelt"}));
  CHECK(optimizer.trials() == before);
  CHECK(best_of(optimizer).params == loaf(80, "rye"));
  CHECK(optimizer.leave_one_out().size() == 12);
  CHECK(optimizer.predict({loaf(70, "rye")}).front().mean == Approx(18).margin(3));
  CHECK(optimizer.predict({loaf(45, "oat")}).front().mean == Approx(0.25).margin(3));

  Optimizer reopened = Optimizer::load(optimizer.save(), oven(20, 120), {}, {});
  CHECK(reopened.space() == optimizer.space());
  CHECK(reopened.take_warnings().size() == 1);
  const Trial next = optimizer.ask();
  CHECK(reopened.ask() == next);
  CHECK(next.params.number("heat") == Approx(70).margin(2));

  optimizer.change_space(oven(50, 60));
  CHECK(!optimizer.best());
  CHECK_THAT(optimizer.take_warnings().back(), Contains("outside the space"));
}

TEST_CASE("a parameter is added with the value that it had so far, and a dropped one stays on record") {
  Optimizer optimizer = with_loaves();
  const Space stirred{real("heat", 20, 120), integer("turns", 0, 9)};
  const std::string before = optimizer.save();
  CHECK_THAT(refusal([&] { optimizer.change_space(stirred); }),
             Contains(R"("turns" is missing; give the value)"));
  CHECK_THAT(refusal([&] { optimizer.change_space(stirred, {{"turns", "few"}}); }), Contains("a number"));
  CHECK_THAT(refusal([&] { optimizer.change_space(Space({real("heat", 0, 1)}, {}, {.name = "taste"})); }),
             Contains("taste"));
  CHECK(optimizer.save() == before);

  optimizer.change_space(stirred, {{"turns", 3}});
  CHECK(optimizer.trial(0).params == Params{{"heat", 20}, {"turns", 3}, {"flour", "rye"}});
  CHECK(optimizer.predict({optimizer.trial(0).params}).size() == 1);
  CHECK(!optimizer.ask().params.contains("flour"));
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());
}

TEST_CASE("a table from a wider space loads, with a word on a likely slip of units") {
  Optimizer optimizer(oven(70, 95, {"rye"}));
  const std::string table = "heat,flour,value\n80,rye,5\n20,rye,1\n85,oat,2\n850,rye,0\n";
  optimizer.add(read_csv(optimizer.space(), table).experiments);
  const std::vector<std::string> warnings = optimizer.take_warnings();
  REQUIRE(warnings.size() == 3);
  CHECK_THAT(warnings[0], Contains("cannot be the best") && !Contains("slip"));
  CHECK_THAT(warnings[2], Contains("a slip of units for 85?"));
  CHECK(best_of(optimizer).id == 0);
  CHECK(to_csv(optimizer) == table);
  CHECK(Optimizer::load(optimizer.save()).ask() == optimizer.ask());
  CHECK_THAT(refusal([&] { optimizer.add(loaf(80, "barley"), 1); }), Contains("barley"));
}

TEST_CASE("one setting in the wrong units does not bend the model") {
  Optimizer optimizer = with_loaves();
  const double before = optimizer.predict({loaf(100, "rye")}).front().mean;
  optimizer.add({Experiment{.params = loaf(8000, "rye"), .value = 25, .earlier = true}});
  CHECK(optimizer.predict({loaf(100, "rye")}).front().mean == Approx(before));
  CHECK(optimizer.leave_one_out().size() == 12);
}

TEST_CASE("an inactive value makes no difference") {
  const Space space{boolean("degas"), only_when({"degas", {"true"}}, integer("minutes", 5, 6))};
  Optimizer optimizer(space);
  optimizer.add({{"degas", false}, {"minutes", 5}}, 1);
  CHECK(optimizer.trial(0).params == Params{{"degas", false}});
  CHECK(optimizer.ask(9).size() == 2);
  CHECK_THAT(to_csv(optimizer), Contains("degas,minutes,value\nfalse,,1\ntrue,"));
  CHECK(Space::from_json(space.to_json()) == space);
}
