/// Searching a choice by its descriptors.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "support/seeds.hpp"
#include "support/studies.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

/// Items with four descriptors, of which the first two decide the loss.
struct Shelf {
  Shelf(std::size_t size, std::uint64_t seed) {
    Random random(seed);
    while (labels.size() < size) {
      labels.push_back(std::to_string(labels.size()));
      for (double& entry : rows.emplace_back(4)) entry = random.uniform(-1, 1);
    }
  }

  [[nodiscard]] Parameter described() const { return choice("item", labels, rows); }
  [[nodiscard]] double loss(const Params& params) const {
    const std::vector<double>& row = rows[std::stoul(params.label("item"))];
    return bowl(at(row[0], row[1]));
  }

  std::vector<std::string> labels;
  std::vector<std::vector<double>> rows;
};

}  // namespace

TEST_CASE("descriptors find one of a library's best items in a few trials") {
  const double better_items = median_over_seeds(5, [](const Options& options) {
    const Shelf shelf(400, options.seed);
    const auto loss = [&](const Params& params) { return shelf.loss(params); };
    const double found = loss(minimize(loss, {shelf.described()}, 20, options).params);
    return static_cast<double>(
        std::count_if(shelf.labels.begin(), shelf.labels.end(),
                      [&](const auto& label) { return loss({{"item", label}}) < found; }));
  });
  CHECK(better_items <= 1);  // 13 at random
}

TEST_CASE("a long library is searched beside a number, under a constraint, and its study reopens") {
  const Shelf shelf(1500, 1);
  const Space space({shelf.described(), real("heat", 0, 1), boolean("stir")}, {forbid({{"stir", {"true"}}})});
  const auto loss = [&](const Params& params) {
    return shelf.loss(params) + std::pow(params.number("heat") - 0.8, 2);
  };
  Optimizer optimizer(space, {.seed = 1});
  for (int batch = 0; batch < 10; ++batch) {
    for (const Trial& trial : optimizer.ask(3)) {
      CHECK_FALSE(trial.params.flag("stir"));
      optimizer.tell(trial.id, loss(trial.params));
    }
  }
  CHECK(loss(best_of(optimizer).params) < 0.01);  // one random search in thirty gets there
  CHECK(Optimizer::load(optimizer.save()).ask(2) == optimizer.ask(2));
  CHECK(optimizer.ask_fixed(1, {{"item", "7"}}).front().params.label("item") == "7");
}

TEST_CASE(
    "the marginal likelihood trusts descriptors that explain the results, and the labels where they do not") {
  const bool misleading = GENERATE(false, true);
  Shelf shelf(24, 2);
  Random random(3);
  std::vector<double> effects;
  for (const std::vector<double>& row : shelf.rows)
    effects.push_back(misleading ? random.uniform(-1, 1) : row[0]);
  Optimizer optimizer({shelf.described(), real("x", 0, 1)});
  const auto point = [&](std::size_t item, double x) {
    return Params{{"item", shelf.labels[item]}, {"x", x}};
  };
  for (std::size_t i = 0; i < 36; ++i) {
    const double x = random.uniform(0, 1);
    optimizer.add(point(i % 18, x), effects[i % 18] + x);
  }
  for (std::size_t item = 0; item < 24; ++item) {
    const Prediction prediction = optimizer.predict({point(item, 0.5)}).front();
    const bool is_unknown = misleading && item >= 18;
    CHECK(prediction.mean == Approx(effects[item] + 0.5).margin(is_unknown ? 3 * prediction.sigma : 0.1));
    CHECK((prediction.sigma > 0.25) == is_unknown);
  }
}

TEST_CASE("a library may grow, shrink or gain its descriptors in the middle of a study") {
  const Shelf large(100, 4);
  Optimizer optimizer({choice("item", Shelf(50, 4).labels)});
  const auto loss = [&](const Params& params) { return large.loss(params); };
  optimizer.run(loss, 15);
  optimizer.change_space({large.described()});
  optimizer.run(loss, 22);
  CHECK(loss(best_of(optimizer).params) < 0.03);
  optimizer.change_space({Shelf(40, 4).described()});
  CHECK(std::stoi(optimizer.ask().params.label("item")) < 40);
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());
}

TEST_CASE("every method takes descriptors, and what cannot be used is said") {
  const Shelf shelf(70, 5);
  for (const char* method : {"nn-inf", "gp-inf", "gp-ei", "random"}) {
    Optimizer optimizer({shelf.described()}, {.method = method, .initial_samples = 3});
    optimizer.run([&](const Params& params) { return shelf.loss(params); }, 5);
    CHECK(all_distinct(optimizer.trials()));
    CHECK(optimizer.take_warnings().empty());
  }
  Optimizer flat({choice("c", {"a", "b"}, {{1}, {1}})});
  CHECK_THAT(flat.take_warnings().at(0), Contains(R"("c" do not vary)"));
  flat.add({{"c", "a"}}, 1);
  flat.add({{"c", "b"}}, 2);
  CHECK(flat.predict({{{"c", "a"}}})[0].mean < flat.predict({{{"c", "b"}}})[0].mean);
  CHECK_THAT(Optimizer({choice("c", {"a", "b"}, {{1, NAN}, {2, 3}})}).take_warnings().at(0),
             Contains("lack 1 of their 4 numbers"));
}
