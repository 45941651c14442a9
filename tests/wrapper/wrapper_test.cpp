// It imports no module, and so sees only the wrapper's names.
#include <catch2/catch.hpp>
#include <cmath>
#include <filesystem>
#include <limits>
#include <nninf.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

using namespace nninf;
using Catch::Contains;

namespace {

const std::string odd_label = "é \"50%\" a\\b";

Space every_kind() {
  return Space({with_guess(real("rate", 1e-4, 1, {true}), 0.01), integer("n", 1, 9, {false, 2}),
                ordinal("dose", {0.1, 0.3}), choice("solvent", {"water", odd_label}), boolean("stir"),
                array("image", {2}, -1, 1)},
               {constraint_of("n * dose <= 2")}, {"yield", Goal::maximize});
}

double bowl(const Params& params) {
  return std::pow(params.number("x") - 0.3, 2) + (0.1 * std::pow(params.number("y") - 0.5, 2));
}

Space plane() { return {real("x", 0, 1), real("y", 0, 1)}; }

}  // namespace

TEST_CASE("each kind of value goes in and comes out exactly") {
  Optimizer study(every_kind());
  const Params params{{"rate", 1.0 / 3},      {"n", 3},       {"dose", 0.3},
                      {"solvent", odd_label}, {"stir", true}, {"image", std::vector{-0.25, 1e-300}}};
  const Trial added = study.add(params, -1.5e-7, 0.25);
  CHECK(added.params == params);
  CHECK(added.params.integer("n") == 3);
  CHECK(added.values.at("yield") == -1.5e-7);
  CHECK(added.standard_error == 0.25);
  const Trial asked = study.ask_fixed(1, {{"stir", false}}).at(0);
  CHECK_FALSE(asked.params.flag("stir"));
  study.fail(asked.id, "line\nand\x01more");
  CHECK(Optimizer::load(study.save()).trial(1).failure == "line\nand\x01more");
  CHECK(study.add(params, std::numeric_limits<double>::infinity()).state == Trial::State::failed);
  CHECK(study.count(Trial::State::failed) == 2);
}

TEST_CASE("a refusal is an exception with the library's diagnostic") {
  CHECK_THROWS_WITH(Space{real("x", 2, 1)}, Contains("\"x\""));
  Optimizer study({boolean("on")});
  CHECK_THROWS_WITH(study.ask(2).at(0).params.label("on"), Contains("not a label"));
  std::optional<Error> refusal;
  try {
    study.ask();
  } catch (const Error& error) {
    refusal = error;
  }
  CHECK(refusal.value().kind() == Error::Kind::exhausted);
  CHECK(refusal.value().diagnostic().code == "exhausted");
}

TEST_CASE("a run finds the minimum, and the model answers") {
  Optimizer study(plane());
  std::vector<Event::Kind> kinds;
  Subscription subscription = study.subscribe([&](const Event& event) { kinds.push_back(event.kind); });
  study.run(bowl, 1);
  subscription.end();
  study.run(bowl, 25);
  CHECK(kinds == std::vector{Event::Kind::asked, Event::Kind::told, Event::Kind::improved});
  CHECK(study.best().value().value < 1e-5);
  CHECK(minimize(bowl, plane(), 25).params == study.best().value().params);

  const Params point{{"x", 0.5}, {"y", 0.5}};
  CHECK(study.predict({point}).at(0).mean == Approx(0.04).margin(0.01));
  CHECK(study.intervals({point}).at(0).low < study.intervals({point}).at(0).high);
  CHECK(study.explain(point).size() == 25);
  CHECK(study.importance().at(0).name == "x");
  CHECK(study.recommend().window.at(0).range.high > 0.3);
  CHECK(study.chance_of_gain(0.1, 10) < 0.1);
  CHECK_THROWS_AS(study.run([](const Params&) -> double { throw std::out_of_range("own"); }, 30),
                  std::out_of_range);
  CHECK(study.pending().empty());
}

TEST_CASE("a study is locked until its optimizer is destroyed") {
  const std::string path = "wrapper.jsonl";
  std::filesystem::remove(path);
  {
    Optimizer study = open_study(path, plane());
    study.tell(study.ask().id, {{"value", 2.0}});
    CHECK_THROWS_WITH(open_study(path), Contains("in use"));
  }
  CHECK(open_study(path).pareto().at(0).value == 2);
}
