#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "support/studies.hpp"

import nninf.optimizer;
import nninf.space;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

std::string refusal_to_load(const std::string& text) {
  return refusal([&] { Optimizer::load(text); }, Error::Kind::storage);
}

std::size_t start_of_line(const std::string& text, std::size_t number) {
  std::size_t start = 0;
  while (--number > 0) start = text.find('\n', start) + 1;
  return start;
}

/// Line 2 is an ask, line 3 its result, and lines 4 and 5 are one call.
std::string short_study() {
  Optimizer optimizer({integer("n", 0, 9)}, {.method = "random"});
  optimizer.tell(optimizer.ask().id, 0.25);
  optimizer.add({{{{"n", 1}}, 2}, {{{"n", 2}}, 3}});
  return optimizer.save();
}

}  // namespace

TEST_CASE("a study holds every kind of value and change exactly") {
  const std::string awkward = "a \"b\"\\\n\t\u00e9,\"crc\":\"";
  const Space space{real(awkward, -1e90, 1e90), integer("crc", -5, 1LL << 49), ordinal("o", {0.1, 2}),
                    choice("c", {awkward, "2"}), array("image", {2, 2}, 0, 1)};
  Optimizer optimizer(space, {.seed = std::numeric_limits<std::uint64_t>::max(), .method = "random"});
  optimizer.ask(8);
  optimizer.tell(0, 5e-324, 0.1);
  optimizer.tell(1, 1.0 / 3);
  optimizer.fail(2);
  optimizer.cancel(3);
  optimizer.retract(1);
  optimizer.retract(2);
  optimizer.tell(2, -1e22);
  const Params params = optimizer.trial(0).params;
  optimizer.add({{params}, {params, 1}, {params, std::numeric_limits<double>::infinity()}});

  const Optimizer reopened = Optimizer::load(optimizer.save());
  CHECK(reopened.trials() == optimizer.trials());
  CHECK(reopened.space() == space);
  CHECK(reopened.options().seed == optimizer.options().seed);
  CHECK(reopened.save() == optimizer.save());
}

TEST_CASE("options pass through JSON whole") {
  Options options{.goal = Goal::maximize,
                  .seed = 7,
                  .method = "nn-inf",
                  .initial_samples = 3,
                  .beta = 0.1,
                  .schedule = Schedule::growing,
                  .paper = {{3, 2}, "tanh", 2, 4, 6},
                  .ablation = "no-sigma",
                  .pretrain = {{{{"z", 1.5}, {"a", "new"}}, 2}}};
  options.network = {R"([{"type":"relu"}])", std::string("\0\xff\x80\n!", GENERATE(0U, 1U, 2U, 3U, 4U, 5U))};
  const Options read = options_from_json(to_json(options));
  CHECK(to_json(read) == to_json(options));
  CHECK(read.network == options.network);
  CHECK(read.pretrain == options.pretrain);
  CHECK(read.paper == options.paper);
  CHECK_THAT(to_json(Network{"[]", "foob"}), Contains("Zm9vYg=="));  // from RFC 4648
}

TEST_CASE("a reopened study goes on as an uninterrupted one does") {
  Options options{.seed = 3, .method = GENERATE("auto", "random"), .initial_samples = 4};
  const std::size_t budget =
      std::min<std::size_t>(make_method(Encoding(plane()), options)->lifetime(), 64) + 5;
  Optimizer whole(plane(), options);
  whole.add(at(0, 0), 99);
  whole.run(bowl, 7);
  whole.retract(0);  // so the asks to replay saw a result that is gone
  const std::size_t lines_before = 1 + 1 + (2 * 6) + 1;
  whole.run(bowl, budget);
  const std::string text = whole.save();

  // Killed between an ask and its result, early and after the method has been replaced.
  for (const std::size_t asks : {std::size_t{1}, budget - 8}) {
    Optimizer resumed = Optimizer::load(text.substr(0, start_of_line(text, lines_before + (2 * asks))));
    REQUIRE(resumed.pending().size() == 1);
    resumed.run(bowl, std::min(budget, asks + 9));
    CHECK(text.starts_with(resumed.save()));
  }
  CHECK(Optimizer::load(text).predict({at(0, 1)})[0].mean == whole.predict({at(0, 1)})[0].mean);
}

TEST_CASE("a study of any method, with a network or an earlier campaign, resumes from its text alone") {
  Options options{.initial_samples = 3};
  SECTION("a method") { options.method = GENERATE("nn-inf", "gp-inf", "gp-ei"); }
  SECTION("an earlier campaign") {
    for (const double x : {-0.9, -0.2, 0.4, 0.8})
      options.pretrain.push_back({at(x, x * x), bowl(at(x, x * x))});
  }
  SECTION("a network") {
    const std::string header = R"({"0.weight":{"dtype":"F32","shape":[2,2],"data_offsets":[0,16]}})";
    const std::string size = static_cast<char>(header.size()) + std::string(7, '\0');
    options.method = GENERATE("auto", "nn-inf");
    options.network = {.layers = R"([{"type": "linear"},
                                     {"type": "tanh"}, {"type": "head"}])",
                       .weights = size + header + "abc?def>ghi\xbfjkl?"};
  }
  Optimizer whole(plane(), options);
  whole.run(bowl, 5);
  Optimizer resumed = Optimizer::load(whole.save());
  CHECK(resumed.ask() == whole.ask());
}

TEST_CASE("pending trials are offered again, once, unless they are kept") {
  Optimizer optimizer(plane(), {.method = "random"});
  optimizer.ask(3);
  optimizer.add({Experiment{at(0, 0)}});
  Optimizer reopened = Optimizer::load(optimizer.save());
  reopened.tell(1, 0);
  CHECK(reopened.ask({at(1, 1)}).id == 4);
  const auto batch = reopened.ask(3);
  CHECK(std::vector{batch.at(0).id, batch.at(1).id, batch.at(2).id} == std::vector<TrialId>{0, 2, 5});

  reopened = Optimizer::load(optimizer.save());
  reopened.keep_pending();
  CHECK(reopened.ask().id == 4);
}

TEST_CASE("a study cut at any byte reopens with its whole calls") {
  const std::string text = short_study();
  for (std::size_t size = start_of_line(text, 2); size <= text.size(); ++size) {
    std::size_t kept = 0;
    for (const std::size_t line : {2U, 3U, 4U, 6U}) {
      if (size + 1 >= start_of_line(text, line))
        kept = start_of_line(text, line);  // a newline may be missing
    }
    CHECK(Optimizer::load(text.substr(0, size)).save() == text.substr(0, kept));
  }
  CHECK(Optimizer::load(text + std::string(9, '\0')).save() == text);
}

TEST_CASE("damage anywhere is refused") {
  const std::string text = short_study();
  for (std::size_t position = 0; position < text.size(); ++position) {
    std::string damaged = text;
    damaged[position] ^= 1;
    CAPTURE(position);
    refusal_to_load(damaged);
  }
  const std::string gap = text.substr(0, start_of_line(text, 3)) + text.substr(start_of_line(text, 4));
  CHECK_THAT(refusal_to_load(gap), Contains("line 3"));
  CHECK_THAT(refusal_to_load(R"({"nninf_study":2,"anything":0})"), Contains("version 2"));
  CHECK_THAT(refusal_to_load("x,y\n1,2\n"), Contains("not a study"));
  CHECK_THAT(refusal_to_load(""), Contains("not a study"));
}

TEST_CASE("Windows line ends are no damage") {
  std::string text;
  for (const char letter : short_study()) text += letter == '\n' ? "\r\n" : std::string(1, letter);
  Optimizer optimizer = Optimizer::load(text);
  optimizer.ask();
  CHECK(Optimizer::load(optimizer.save()).trials().size() == 4);
}

TEST_CASE("a change that cannot be stored does not happen") {
  Optimizer steady(plane(), {.initial_samples = 4});
  steady.run(bowl, 6);
  steady.ask();
  std::string stored = steady.save();
  bool full = true;
  Optimizer troubled = Optimizer::load(stored, [&](std::string_view lines) {
    if (full) throw Error("the disk is full", Error::Kind::storage);
    stored += lines;
  });
  refusal([&] { troubled.tell(6, 1); }, Error::Kind::storage);
  refusal([&] { troubled.ask(3); }, Error::Kind::storage);
  refusal([&] { troubled.add(at(0, 0), 1); }, Error::Kind::storage);
  CHECK(troubled.trials() == steady.trials());

  full = false;
  CHECK(troubled.ask().id == 6);
  CHECK(troubled.ask(2) == steady.ask(2));
  CHECK(stored == steady.save());
}
