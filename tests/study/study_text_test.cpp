#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "support/studies.hpp"

import nninf.study;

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
  CHECK_THAT(refusal_to_load(R"({"nninf_study":99,"anything":0})"), Contains("version 99"));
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
