#include <array>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "nninf.h"

using Catch::Contains;

namespace {

using Handle = std::unique_ptr<nninf_optimizer, decltype(&nninf_destroy)>;

constexpr const char* space = R"({"objectives": [{"name": "yield", "goal": "maximize"}], "parameters": [
  {"name": "heat", "type": "real", "low": 0, "high": 9}, {"name": "n", "type": "integer", "low": 1, "high": 5},
  {"name": "solvent", "type": "choice", "values": ["water", "oil"]}]})";
const std::string params = R"({"heat":2.0,"n":3,"solvent":"oil"})";
const std::string other_params = R"({"heat":0.1,"n":1,"solvent":"water"})";

/// Frees the error, which must be of the given kind, and returns its message.
std::string message(nninf_error* error, nninf_kind kind = NNINF_INVALID_INPUT) {
  std::string text = nninf_error_message(error);
  CAPTURE(text);
  CHECK(nninf_error_kind(error) == kind);
  nninf_error_free(error);
  return text;
}

void ok(nninf_error* error) { message(error, NNINF_OK); }

/// The text that a function puts in its last argument.
template <class Function, class... Arguments>
std::string reply(Function function, Arguments... arguments) {
  char* text = nullptr;
  ok(function(arguments..., &text));
  std::string copy = text == nullptr ? "" : text;
  nninf_free(text);
  return copy;
}

Handle create(const char* space_json = space) {
  nninf_optimizer* optimizer = nullptr;
  ok(nninf_create(space_json, R"({"method": "random", "beta": null})", &optimizer));
  return {optimizer, nninf_destroy};
}

Handle with_two_results() {
  Handle handle = create();
  const std::string rows =
      R"([{"params":)" + params + R"(,"value":1},{"params":)" + other_params + R"(,"value":3}])";
  ok(nninf_add_json(handle.get(), rows.c_str(), nullptr));
  return handle;
}

/// Trials as they are once added to another study, which did not ask for them.
std::string without_reasons(std::string trials) {
  for (std::size_t at = 0; (at = trials.find(R"(,"reason":)")) != std::string::npos;)
    trials.erase(at, trials.find('}', at) - at);
  return trials;
}

TEST_CASE("errors and warnings come as data") {
  const Handle handle = create();
  nninf_error* error = nninf_cancel(handle.get(), 3);
  CHECK(std::string(nninf_error_code(error)) == "unknown_trial");
  CHECK_THAT(nninf_error_json(error), Contains(R"("trial":3)"));
  nninf_error_free(error);
  CHECK(std::string(nninf_error_code(nullptr)).empty());

  const std::string table = "heat,n,solvent,yield\n9.05,1,oil,<1\n";
  ok(nninf_add_csv(handle.get(), table.data(), table.size(), nullptr));
  CHECK_THAT(reply(nninf_take_diagnostics_json, handle.get()),
             Contains(R"("line":2,"column":"yield"})") && Contains(R"("field":"heat","trial":0})"));
  CHECK(reply(nninf_take_warnings_json, handle.get()) == "[]");
}

}  // namespace

TEST_CASE("a loop needs no JSON") {
  const Handle handle = create();
  nninf_optimizer* optimizer = handle.get();
  size_t id = 0;
  double heat = 0;
  double hottest = 0;
  CHECK_THAT(message(nninf_best(optimizer, &id, &heat)), Contains("no result"));
  for (int i = 0; i < 5; ++i) {
    const char* solvent = "";
    ok(nninf_ask(optimizer, &id));
    ok(nninf_trial_number(optimizer, id, "heat", &heat));
    ok(nninf_trial_label(optimizer, id, "solvent", &solvent));
    ok(nninf_tell(optimizer, id, heat, 0));
    CHECK_THAT(reply(nninf_trial_json, optimizer, id), Contains('"' + std::string(solvent) + '"'));
    hottest = std::fmax(hottest, heat);
  }
  ok(nninf_best(optimizer, &id, &heat));
  CHECK(heat == hottest);
}

TEST_CASE("an array goes in nested and comes out flat") {
  const Handle handle =
      create(R"({"parameters": [{"name": "a", "type": "array", "shape": [2, 2], "low": 0, "high": 9}]})");
  ok(nninf_add_json(handle.get(), R"([{"params": {"a": [[1, 2], [3, 4]]}}])", nullptr));
  std::array<double, 4> elements{};
  ok(nninf_trial_array(handle.get(), 0, "a", elements.data(), 4));
  CHECK(elements == std::array<double, 4>{1, 2, 3, 4});
  CHECK_THAT(message(nninf_trial_array(handle.get(), 0, "a", elements.data(), 3)), Contains("4 elements"));
}

TEST_CASE("trials and events have the documented JSON") {
  const Handle handle = create();
  nninf_optimizer* optimizer = handle.get();
  std::vector<std::string> events;
  nninf_subscription* subscription = nullptr;
  const auto keep = [](const char* event, void* list) {
    static_cast<decltype(events)*>(list)->emplace_back(event);
  };
  ok(nninf_subscribe(optimizer, keep, &events, &subscription));

  const std::string pool = '[' + params + ']';
  const std::string pending = R"({"id":0,"state":"pending","params":)" + params +
                              R"(,"value":null,"stderr":null,"values":{},"reason":"at random"})";
  CHECK(reply(nninf_best_json, optimizer) == "null");
  CHECK(reply(nninf_ask_json, optimizer, size_t{2}, pool.c_str()) == '[' + pending + ']');
  CHECK(reply(nninf_pending_json, optimizer) == '[' + pending + ']');
  char* none = nullptr;
  message(nninf_ask_json(optimizer, 1, pool.c_str(), &none), NNINF_EXHAUSTED);
  CHECK(none == nullptr);
  nninf_unsubscribe(subscription);

  ok(nninf_fail(optimizer, 0));
  ok(nninf_retract(optimizer, 0));
  ok(nninf_tell(optimizer, 0, 7, 0.5));
  CHECK_THAT(reply(nninf_best_json, optimizer), Contains(R"("value":7.0,"stderr":0.5)"));
  CHECK(events == std::vector{R"({"kind":"asked","trial":)" + pending + '}'});
}

TEST_CASE("a failure keeps its cause until it is retracted") {
  const Handle handle = create();
  nninf_optimizer* optimizer = handle.get();
  reply(nninf_ask_json, optimizer, size_t{2}, nullptr);
  ok(nninf_fail_because(optimizer, 0, "no \"oil\"\n\xFF"));
  ok(nninf_fail_because(optimizer, 1, nullptr));
  CHECK_THAT(reply(nninf_trial_json, optimizer, size_t{0}),
             Contains(R"("stderr":null,"values":{},"failure":"no \"oil\"\n�")"));
  CHECK_THAT(reply(nninf_trial_json, optimizer, size_t{1}), !Contains("failure"));
  CHECK_THAT(message(nninf_fail_because(optimizer, 0, "again")), Contains("already"));
  ok(nninf_add_json(create().get(), reply(nninf_trials_json, optimizer).c_str(), nullptr));

  ok(nninf_retract(optimizer, 0));
  CHECK_THAT(reply(nninf_trials_json, optimizer), !Contains("failure"));
}

TEST_CASE("the model answers in JSON") {
  const Handle handle = with_two_results();
  const std::string points = '[' + params + ']';
  CHECK(reply(nninf_predict_json, handle.get(), points.c_str(), 0) ==
        R"({"mean":[2.0],"sigma":[1.4142135623730951]})");
  CHECK_THAT(reply(nninf_intervals_json, handle.get(), points.c_str(), 0),  // 2 ± 1.96 √2
             Contains(R"({"low":[-0.77185)") && Contains(R"(],"high":[4.77185)"));
  CHECK_THAT(reply(nninf_acquisition_json, handle.get(), points.c_str()), Contains("0.0]"));
  CHECK_THAT(reply(nninf_explain_json, handle.get(), params.c_str()),
             Contains(R"([{"trial":{"id":0,)") && Contains(R"("influence":-1.0},)"));
  CHECK_THAT(reply(nninf_leave_one_out_json, handle.get()), Contains(R"({"id":0,"value":1.0,"mean":3.0,)"));
  CHECK_THAT(reply(nninf_importance_json, handle.get()), Contains(R"({"name":"heat","share":0.0})"));
}

TEST_CASE("a typo is a suspect") {
  nninf_optimizer* optimizer = nullptr;
  ok(nninf_create(R"({"parameters": [{"name": "x", "type": "real", "low": 0, "high": 20}]})", nullptr,
                  &optimizer));
  const Handle handle(optimizer, nninf_destroy);
  std::string table = "x,value\n";
  for (int x = 0; x <= 20; ++x)
    table += std::to_string(x) + ',' + std::to_string(x == 7 ? 570 : 50 + x) + '\n';
  ok(nninf_add_csv(optimizer, table.data(), table.size(), nullptr));
  CHECK_THAT(reply(nninf_suspects_json, optimizer), Catch::StartsWith(R"([{"id":7,"value":570.0,"mean":)"));
}

TEST_CASE("no result gives no suspect") { CHECK(reply(nninf_suspects_json, create().get()) == "[]"); }

TEST_CASE("candidates are known by their text, not by their address") {
  const Handle handle = create();
  std::string pool = '[' + params + ']';
  char* none = nullptr;
  CHECK_THAT(reply(nninf_ask_json, handle.get(), size_t{1}, pool.c_str()), Contains(R"("n":3)"));
  message(nninf_ask_json(handle.get(), 1, pool.c_str(), &none), NNINF_EXHAUSTED);
  pool[pool.find('3')] = '4';
  CHECK_THAT(reply(nninf_ask_json, handle.get(), size_t{1}, pool.c_str()), Contains(R"("n":4)"));
  for (const char* broken : {"[{", "[{", ""})
    CHECK_THAT(message(nninf_ask_json(handle.get(), 1, broken, &none)), Contains("JSON"));
}

TEST_CASE("a warning raised at creation is taken once") {
  nninf_optimizer* optimizer = nullptr;
  ok(nninf_create(space, R"({"method": "random", "ablation": "no-sigma"})", &optimizer));
  const Handle handle(optimizer, nninf_destroy);
  CHECK_THAT(reply(nninf_take_warnings_json, optimizer), Contains("ablation"));
  CHECK(reply(nninf_take_warnings_json, optimizer) == "[]");
}

TEST_CASE("a study moves as text, as CSV and as a list of trials") {
  const Handle original = with_two_results();
  reply(nninf_ask_json, original.get(), size_t{2}, nullptr);
  ok(nninf_fail(original.get(), 3));
  const std::string trials = reply(nninf_trials_json, original.get());

  Handle copy = create();
  SECTION("text") {
    const std::string text = reply(nninf_save, original.get());
    nninf_optimizer* loaded = nullptr;
    message(nninf_load(text.data() + 1, text.size() - 1, &loaded), NNINF_STORAGE);
    ok(nninf_load(text.data(), text.size(), &loaded));
    copy.reset(loaded);
    CHECK(reply(nninf_trials_json, loaded) == trials);
    CHECK(reply(nninf_space_json, loaded) == reply(nninf_check_space, space));
    CHECK_THAT(reply(nninf_options_json, loaded), Contains(R"("goal":"maximize")"));
  }
  SECTION("CSV") {
    const std::string table = reply(nninf_trials_csv, original.get());
    size_t count = 0;
    ok(nninf_add_csv(copy.get(), table.data(), table.size(), &count));
    CHECK(count == 4);
    CHECK_THAT(reply(nninf_read_csv, space, table.data(), table.size(), NNINF_TABLE_RESULTS),
               Contains(R"({"experiments":[{"state":"complete","params":)" + params));
  }
  SECTION("trials") { CHECK(reply(nninf_add_json, copy.get(), trials.c_str()) == without_reasons(trials)); }
  CHECK(without_reasons(reply(nninf_trials_json, copy.get())) == without_reasons(trials));
}

TEST_CASE("bad input is an error value, and changes nothing") {
  const Handle handle = with_two_results();
  nninf_optimizer* optimizer = handle.get();
  const std::string before = reply(nninf_save, optimizer);
  nninf_optimizer* made = nullptr;
  const auto with_options = [&](const std::string& json) {
    return message(nninf_create(space, json.c_str(), &made));
  };
  CHECK_THAT(with_options(R"({"sead": 1})"), Contains("sead") && Contains("seed"));
  CHECK_THAT(with_options(R"({"seed": -1})"), Contains("options.seed") && Contains("-1"));
  CHECK_THAT(with_options(R"({"goal": "up"})"), Contains("maximize"));
  CHECK_THAT(with_options(R"({"paper": {"hidden": [2, "3"]}})"), Contains("options.paper.hidden[1]"));
  CHECK_THAT(with_options(R"({"network": {"layers": [], "weights": "a!"}})"), Contains("base64"));
  CHECK_THAT(with_options("{"), Contains("JSON"));
  CHECK_THAT(with_options(std::string(100'000, '[')), Contains("32"));
  CHECK_THAT(message(nninf_create(nullptr, nullptr, &made)), Contains("space_json"));
  CHECK_THAT(message(nninf_check_space(R"({"parameters": [], "colour": 1})", nullptr)), Contains("colour"));
  CHECK(made == nullptr);

  const std::string_view table = "heat,solvent,yield\n1,oil,2\n";
  double number = 0;
  CHECK_THAT(message(nninf_add_csv(optimizer, table.data(), table.size(), nullptr)), Contains("\"n\""));
  CHECK_THAT(message(nninf_add_json(optimizer, R"([{"params": {"heat": true}}])", nullptr)),
             Contains("heat"));
  CHECK_THAT(message(nninf_trial_number(optimizer, 0, "solvent", &number)), Contains("solvent"));
  CHECK_THAT(message(nninf_tell(optimizer, 0, 1, 0)), Contains("already"));
  CHECK_THAT(message(nninf_cancel(optimizer, 2)), Contains("unknown"));
  CHECK_THAT(message(nninf_ask(optimizer, nullptr)), Contains("NULL"));
  CHECK_THAT(message(nninf_ask_json(optimizer, 1, nullptr, nullptr)), Contains("NULL"));
  CHECK_THAT(message(nninf_keep_pending(nullptr)), Contains("optimizer"));
  message(nninf_open_study("no such folder/study.jsonl", space, nullptr, &made), NNINF_STORAGE);
  CHECK(reply(nninf_save, optimizer) == before);
  CHECK(reply(nninf_take_warnings_json, optimizer) == "[]");
}

TEST_CASE("several outcomes are told by name, and asked about by name") {
  const Handle handle = create(R"({"objectives": [{"name": "a"}, {"name": "b"}],
    "outcome_constraints": [{"name": "c", "op": ">=", "value": 0}],
    "parameters": [{"name": "n", "type": "integer", "low": 1, "high": 5}]})");
  nninf_optimizer* optimizer = handle.get();
  ok(nninf_add_json(optimizer, R"([{"params": {"n": 1}, "values": {"a": 1, "b": null, "c": "failed"}}])",
                    nullptr));
  CHECK_THAT(reply(nninf_nearest_to_feasible_json, optimizer), Contains(R"("failed_outcomes":["c"])"));
  CHECK_THAT(message(nninf_tell_json(optimizer, 0, R"({"b": 1, "b": 2})", nullptr)), Contains("twice"));
  const std::array names{"c", "b"};
  const std::array values{3.0, 2.0};
  const std::array errors{0.0, 0.5};
  ok(nninf_tell_values(optimizer, 0, names.data(), values.data(), errors.data(), 2));
  const std::string front = reply(nninf_pareto_json, optimizer);
  CHECK_THAT(front, Contains(R"("values":{"a":1.0,"b":2.0,"c":3.0},"stderrs":{"b":0.5})"));
  CHECK_THAT(reply(nninf_predict_outcome_json, optimizer, "c", R"([{"n": 1}])", 0),
             Contains(R"("mean":[3.0])"));
  ok(nninf_add_json(optimizer, front.c_str(), nullptr));
  CHECK_THAT(reply(nninf_leave_one_out_outcome_json, optimizer, "b"), Contains(R"("id":1,"value":2.0)"));
}

TEST_CASE("choices between trials need no JSON") {
  const Handle handle = create(R"({"objectives": [{"compared": true}],
                                   "parameters": [{"name": "x", "type": "real", "low": 0, "high": 1}]})");
  std::array<std::size_t, 3> ids{};
  for (std::size_t& id : ids) ok(nninf_ask(handle.get(), &id));
  CHECK_THAT(message(nninf_prefer(handle.get(), 2, nullptr, 2)), Contains("losers"));
  ok(nninf_prefer(handle.get(), 2, ids.data(), 2));
  CHECK(reply(nninf_comparisons_json, handle.get()) == R"([{"winner":2,"losers":[0,1]}])");
  std::size_t best = 0;
  double value = 0;
  ok(nninf_best(handle.get(), &best, &value));
  CHECK(best == 2);
  CHECK(std::isnan(value));
  CHECK(reply(nninf_trust_region_json, handle.get()) == "null");
}

TEST_CASE("a stop flag fails the asks of its handle alone, which may outlive the first") {
  Handle first = create();
  nninf_stop* stop = nullptr;
  ok(nninf_stop_create(nullptr, nullptr, &stop));
  nninf_optimizer* made = nullptr;
  const nninf_progress stop_at_two = [](size_t done, size_t /*total*/, void* flag) {
    if (done == 2) nninf_stop_request(static_cast<nninf_stop*>(flag));
  };
  ok(nninf_until(first.get(), stop, stop_at_two, stop, &made));
  const Handle second(made, nninf_destroy);
  std::size_t id = 0;
  ok(nninf_ask(second.get(), &id));
  const std::string before = reply(nninf_save, first.get());
  char* json = nullptr;
  message(nninf_ask_json(second.get(), 3, nullptr, &json), NNINF_STOPPED);
  nninf_stop_free(stop);
  CHECK(reply(nninf_save, first.get()) == before);
  ok(nninf_ask(first.get(), &id));
  first.reset();
  ok(nninf_tell(second.get(), id, 1, 0));
  message(nninf_ask(second.get(), &id), NNINF_STOPPED);
}

TEST_CASE("a feed begins with the study, wakes its reader once, and outlives its optimizer") {
  Handle handle = with_two_results();
  nninf_feed* feed = nullptr;
  int wakes = 0;
  const nninf_wake wake = [](void* count) { ++*static_cast<int*>(count); };
  CHECK_THAT(reply(nninf_follow, handle.get(), wake, &wakes, &feed),
             Contains(reply(nninf_trials_json, handle.get())));
  CHECK(reply(nninf_feed_next_json, feed, 0.001) == "null");
  ok(nninf_retract(handle.get(), 0));
  ok(nninf_retract(handle.get(), 1));
  handle.reset();
  CHECK(wakes == 1);
  CHECK_THAT(reply(nninf_feed_next_json, feed, 0), Contains(R"("kind":"retracted","trial":{"id":0)"));
  char* json = nullptr;
  CHECK_THAT(message(nninf_feed_next_json(feed, -1, &json)), Contains("seconds"));
  nninf_unfollow(feed);
}

TEST_CASE("a run counts the trials under way against its budget") {
  const Handle handle = with_two_results();
  nninf_run* run = nullptr;
  CHECK_THAT(message(nninf_run_create(handle.get(), R"({"target": 1})", &run)), Contains("budget"));
  ok(nninf_run_create(handle.get(), R"({"budget": 4, "fixed": {"n": 2}})", &run));
  CHECK_THAT(reply(nninf_run_next_json, run, nullptr, nullptr), Contains(R"("n":2)"));
  CHECK_THAT(reply(nninf_run_next_json, run, nullptr, nullptr), Contains(R"("id":3)"));
  CHECK(reply(nninf_run_next_json, run, nullptr, nullptr) == "null");
  ok(nninf_fail(handle.get(), 2));
  ok(nninf_run_release(run, 2));
  ok(nninf_cancel(handle.get(), 3));
  ok(nninf_run_release(run, 3));
  CHECK_THAT(reply(nninf_run_next_json, run, nullptr, nullptr), Contains(R"("id":4)"));
  CHECK(reply(nninf_run_next_json, run, nullptr, nullptr) == "null");
  nninf_run_free(run);
}

TEST_CASE("descriptors come from an array") {
  const std::array<double, 4> doubles{1, 2.5, NAN, 4};
  const std::array<float, 4> floats{1, 2.5, NAN, 4};
  CHECK(reply(nninf_descriptors_json, doubles.data(), 4, 2) == "[[1,2.5],[null,4]]");
  CHECK(reply(nninf_float_descriptors_json, floats.data(), 4, 2) == "[[1,2.5],[null,4]]");
  char* json = nullptr;
  CHECK_THAT(message(nninf_descriptors_json(nullptr, 4, 2, &json)), Contains("values"));
  CHECK_THAT(message(nninf_descriptors_json(doubles.data(), 4, 0, &json)), Contains("is 0"));
}
