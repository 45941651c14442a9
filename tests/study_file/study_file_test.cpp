#ifndef _WIN32
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <array>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scratch.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

#ifndef _WIN32  // where tests/platforms kills the command instead
namespace {

/// Runs the study in a child process, and kills that soon after its `results`th acknowledged result.
/// Returns the number of results that the study had acknowledged by then.
std::size_t run_and_kill(const std::string& path, const Options& options, std::size_t results,
                         Random& random) {
  std::array<int, 2> pipe{};
  REQUIRE(::pipe(pipe.data()) == 0);
  const pid_t child = ::fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    [&]() noexcept {
      ::close(pipe[0]);
      Optimizer optimizer = open_study(path, plane(), options);
      for (std::size_t told = optimizer.count(Trial::State::complete) + 1;; ++told) {
        optimizer.run(bowl, told);
        if (::write(pipe[1], &told, sizeof told) < 0) ::_exit(1);
      }
    }();
  }
  ::close(pipe[1]);
  std::size_t acknowledged = 0;
  const auto hear = [&] { return ::read(pipe[0], &acknowledged, sizeof acknowledged) > 0; };
  while (results > 0 && hear()) --results;
  ::usleep(static_cast<useconds_t>(random.index(3000)));
  ::kill(child, SIGKILL);
  int status = 0;
  ::waitpid(child, &status, 0);
  while (hear()) continue;
  ::close(pipe[0]);
  CHECK((WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
  return acknowledged;
}

/// Kills a study five times, and compares what is left with a run that nothing disturbed.
void check_five_kills(std::uint64_t seed) {
  const Scratch scratch;
  const Options options{.seed = seed, .initial_samples = 4};
  Random random(seed);
  for (int kill = 0; kill < 5; ++kill) {
    const std::size_t acknowledged = run_and_kill(scratch.path, options, random.index(5), random);
    CHECK(open_study(scratch.path, plane(), options).count(Trial::State::complete) >= acknowledged);
  }
  Optimizer survivor = open_study(scratch.path);
  Optimizer undisturbed(plane(), options);
  const std::size_t budget = survivor.trials().size() + 1;
  survivor.run(bowl, budget);
  undisturbed.run(bowl, budget);
  CHECK(contents(scratch.path) == undisturbed.save());
}

}  // namespace

TEST_CASE("a write that runs out of room changes nothing, and can be repeated") {
  const Scratch scratch;
  Optimizer optimizer = scratch.open();
  optimizer.ask();
  const std::string before = contents(scratch.path);

  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{.rlim_cur = before.size() + 10, .rlim_max = usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &tight);
  std::string message;
  try {  // no assertion here, since its report could not be written either
    optimizer.tell(0, 1);
  } catch (const Error& error) {
    message = error.what();
  }
  ::setrlimit(RLIMIT_FSIZE, &usual);
  static_cast<void>(std::signal(SIGXFSZ, handler));

  CHECK_THAT(message, Contains("not recorded"));
  CHECK(contents(scratch.path) == before);
  optimizer.tell(0, 1);
  CHECK(best_of(read_study(scratch.path)).value == 1);
}

TEST_CASE("kills at random moments lose no result") { check_five_kills(0); }

TEST_CASE("200 kills at random moments lose no result", "[.kills]") {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) check_five_kills(seed);
}
#endif

TEST_CASE("each change is in the file when its call returns") {
  const Scratch scratch;
  Optimizer optimizer = scratch.open();
  CHECK(contents(scratch.path) == optimizer.save());
  optimizer.tell(optimizer.ask().id, 2);
  CHECK(contents(scratch.path) == optimizer.save());
  CHECK(best_of(read_study(scratch.path)).value == 2);
  CHECK_THAT(storage_refusal([&] { return scratch.open(); }), Contains("in use"));
}

TEST_CASE("a file cut short is mended by the next change") {
  const Scratch scratch;
  scratch.open().run(bowl, 3);
  const std::string whole = contents(scratch.path);
  const std::size_t size = GENERATE_REF(as<std::size_t>{}, 0, 5, whole.find('\n'), whole.size() / 2,
                                        whole.rfind("told") - 11, whole.size() - 9);
  scratch.write(whole.substr(0, size));
  scratch.open().run(bowl, 3);
  CHECK(contents(scratch.path) == whole);
}

TEST_CASE("a refused file is left untouched") {
  const Scratch scratch;
  scratch.open().run(bowl, 2);
  std::string text = contents(scratch.path) + R"({"event":"ask)";
  Space space = plane();
  Options options{.method = "random"};
  std::string cause;
  SECTION("damage") { text[text.find("told")] = 'b', cause = "line 3"; }
  SECTION("a newer version") { text[text.find('1')] = '7', cause = "version 7"; }
  SECTION("another file") { text = "my notes", cause = "not a study"; }
  SECTION("a changed space") { space = {real("x", -1, 1), real("y", -1, 2)}, cause = "\"y\""; }
  SECTION("a changed goal") { options.goal = Goal::maximize, cause = "goal"; }
  scratch.write(text);
  CHECK_THAT(storage_refusal([&] { open_study(scratch.path, space, options); }),
             Contains(cause) && Contains(scratch.path));
  CHECK(contents(scratch.path) == text);
}

TEST_CASE("a resumed study keeps its options, and says so") {
  const Scratch scratch;
  scratch.open().ask();
  CHECK(scratch.open().take_warnings().empty());
  Optimizer resumed = open_study(scratch.path, plane(), {.seed = 5, .method = "random"});
  CHECK(resumed.options().seed == 0);
  CHECK_THAT(resumed.take_warnings().at(0), Contains("seed 0"));
}

TEST_CASE("a path that cannot hold a study is reported") {
  const Scratch scratch;
  refusal([&] { open_study(scratch.path, plane(), {.method = "magic"}); });
  CHECK_THAT(storage_refusal([&] { open_study(scratch.path); }), Contains("No such file"));
  CHECK_THAT(storage_refusal([&] { read_study(scratch.folder); }), Contains("regular file"));
  Optimizer optimizer = scratch.open();
#ifdef _WIN32
  CHECK_THROWS(std::filesystem::remove(scratch.path));
#else
  std::filesystem::remove(scratch.path);
  CHECK_THAT(storage_refusal([&] { optimizer.ask(); }), Contains("deleted"));
#endif
}

TEST_CASE("a version 1 file is read") {
  using State = Trial::State;
  Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_1.jsonl");
  const auto settings = [](double heat, const char* solvent) {
    return Params{{"temperature", heat}, {"solvent", solvent}};
  };
  CHECK(study.options().goal == Goal::maximize);
  CHECK(study.trials() == std::vector<Trial>{{0, settings(40, "water"), State::complete, 31.5, 0.5},
                                             {1, settings(120, "water"), State::failed},
                                             {2, settings(72.25, "ethanol"), State::complete, 64},
                                             {3, settings(101.5, "ethanol"), State::failed},
                                             {4, settings(25, "ethanol"), State::cancelled},
                                             {5, settings(80.5, "water"), State::pending}});
  CHECK(study.ask().id == 5);
  CHECK(study.ask().id == 6);
}

TEST_CASE("a version 2 file is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_2.jsonl");
  CHECK(study.space().objective().range == Range{.low = 0, .high = 100});
  CHECK(study.trials() == std::vector<Trial>{{0, {{"temperature", 40}}, Trial::State::complete, 31.5},
                                             {1, {{"temperature", 72.25}}, Trial::State::complete, 64},
                                             {2, {{"temperature", 80}}, Trial::State::pending}});
  CHECK(study.trial(0).reason.empty());
  CHECK(study.trial(1).reason == "opening design");
}

TEST_CASE("a version 2 file of several outcomes is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_2_outcomes.jsonl");
  CHECK(study.space() == Space({real("temperature", 20, 120)}, {},
                               {{.name = "yield", .goal = Goal::maximize, .threshold = 20},
                                {.name = "pH", .goal = Goal::target, .target = 7.4}},
                               {{.name = "impurity", .value = 0.5}}));
  REQUIRE(study.trials().size() == 3);
  CHECK(study.trial(0).values == OutcomeValues{{"yield", 31.5}, {"pH", 7}, {"impurity", 0.25}});
  CHECK(study.trial(0).standard_errors == OutcomeValues{{"yield", 1.5}});
  CHECK(study.trial(1).values == OutcomeValues{{"yield", 64}, {"pH", 8}});
  CHECK(study.trial(1).failed_outcomes == std::vector<std::string>{"impurity"});
  CHECK(study.trial(2).state == Trial::State::failed);
}

TEST_CASE("a version 2 file with conditions and a change of its space is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_2_spaces.jsonl");
  CHECK(study.space() == Space({boolean("degas"), only_when({"degas", {"true"}}, integer("minutes", 0, 20)),
                                choice("solvent", {"water", "oil"}), real("salt", 0, 5)},
                               {forbid({{"solvent", {"water"}}, {"degas", {"true"}}}),
                                at_most_nonzero(1, {"minutes", "salt"})}));
  REQUIRE(study.trials().size() == 3);
  CHECK(study.trial(1).params == Params{{"degas", true}, {"minutes", 30}, {"solvent", "oil"}, {"salt", 0}});
  CHECK(study.trial(2).value == 1);
  CHECK(study.best() == study.trial(0));
}

TEST_CASE("a version 2 file with descriptors and comparisons is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_2_comparisons.jsonl");
  const std::vector<Parameter>& parameters = study.space().parameters();
  CHECK(parameters.at(0) == choice("tea", {"green", "black"}, {{80, 2.5}, {100, 4}}));
  // The file holds only a summary of this one.
  std::vector<double> table(std::size_t{3} * 700);
  for (std::size_t i = 0; i < table.size(); ++i) table[i] = static_cast<double>(i * i % 17);
  CHECK(parameters.at(1) == choice("cup", {"tall", "wide", "small"}, Descriptors(table, 700)));
  REQUIRE(study.comparisons().size() == 1);
  CHECK(study.comparisons()[0].losers == std::vector<TrialId>{0, 2});
  CHECK(study.best() == study.trial(1));
}

TEST_CASE("a version 3 file with a campaign, a fidelity, a block and a guess is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_3.jsonl");
  CHECK(study.space().parameters().at(0).guess == Value(80.0));
  REQUIRE(study.trials().size() == 3);
  CHECK(study.trial(1).params == Params{{"heat", 60}, {"hours", 2}, {"scale", "well"}, {"plate", "P2"}});
  CHECK(study.trial(1).value == 700);
  CHECK(study.best() == study.trial(0));
  CHECK(study.spent() == 1.1);
  const Source campaign = study.sources().at(0);
  CHECK(campaign.name == "last year");
  CHECK(campaign.results == 11);
}

TEST_CASE("a version 3 file with formulas and a shared setting is read") {
  const Optimizer study = read_study(NNINF_SOURCE_DIR "/tests/study_file/version_3_formulas.jsonl");
  CHECK(study.space().constraints().at(0).formula == "heat * hours <= 1000");
  CHECK(study.space().parameters().at(0).role == Parameter::Role::batch);
  CHECK(study.trial(0).values == OutcomeValues{{"yield", 71}, {"cost", 44}});
  CHECK(study.trial(1).params.at("heat") == study.pending().at(0).params.at("heat"));
}

TEST_CASE("only a study that uses something new is written as version 2") {
  const auto text_with = [](Range range) {
    return Optimizer(Space({real("x", 0, 1)}, {}, {.range = range})).save();
  };
  CHECK(text_with({}).starts_with(R"({"nninf_study":1,)"));
  CHECK(text_with({.low = 0}).starts_with(R"({"nninf_study":2,)"));
  for (const Space& space :
       {Space({real("x", 0, 1)}, {}, {.goal = Goal::target, .target = 1}),
        Space({real("x", 0, 1)}, {}, {.threshold = 1}), Space{boolean("x")},
        Space({integer("x", 0, 1)}, {at_most_nonzero(1, {"x"})}),
        Space({real("x", 0, 1)}, {}, {{"a"}, {"b"}}, {}), Space({real("x", 0, 1)}, {}, {{"a"}}, {{"a"}})}) {
    CHECK(Optimizer(space).save().starts_with(R"({"nninf_study":2,)"));
  }
  CHECK(Optimizer::load(text_with({.low = 0})).space().objective().range == Range{.low = 0});
}
