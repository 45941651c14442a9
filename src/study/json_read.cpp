/// Every reader of a study's JSON, in one unit because the parser is slow to compile.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../json/params.hpp"

module nninf.study;

import nninf.space;
import nninf.text;
import :lines;

namespace nninf {
namespace {

using json::Json;
using json::parse;

/// A JSON value that knows its path, so that every refusal names it. An absent value is null.
class Field {
 public:
  Field(const Json& value, std::string path) : json_(&value), path_(std::move(path)) {}

  explicit operator bool() const { return !json_->is_null(); }
  [[nodiscard]] const Json& value() const { return *json_; }

  void require(bool holds, std::string_view rule) const {
    if (!holds) json::refuse(*json_, path_, rule);
  }

  void allow_keys(std::initializer_list<std::string_view> keys) const { json::object(*json_, path_, keys); }

  Field operator[](const std::string& key) const {
    static const Json null;
    require(json_->is_object(), "an object");
    const auto found = json_->find(key);
    return {found == json_->end() ? null : *found, path_.empty() ? key : path_ + '.' + key};
  }

  template <class Read>
  [[nodiscard]] auto list(Read read) const {
    require(json_->is_array(), "a list");
    std::vector<decltype(read(*this))> items;
    for (const Json& item : *json_) items.push_back(read({item, fmt::format("{}[{}]", path_, items.size())}));
    return items;
  }

  [[nodiscard]] double number() const { return json::number(*json_, path_); }
  [[nodiscard]] std::size_t whole() const { return json::count(*json_, path_); }
  [[nodiscard]] const std::string& text() const { return json::text(*json_, path_); }
  [[nodiscard]] Params params() const { return json::params(*json_, path_); }

  [[nodiscard]] std::uint64_t seed() const {
    require(json_->is_number_unsigned(), "a whole number from 0 to 2^64 - 1");
    return json_->get<std::uint64_t>();
  }

  template <class Enum, std::size_t count>
  [[nodiscard]] Enum one_of(const std::array<std::string_view, count>& names) const {
    const auto position = std::find(names.begin(), names.end(), text()) - names.begin();
    if (position == count) require(false, "one of " + json::dump(names));
    return static_cast<Enum>(position);
  }

 private:
  const Json* json_;
  std::string path_;
};

std::optional<double> read_standard_error(const Field& field) {
  if (!field) return std::nullopt;
  field.require(field.number() >= 0, "at least 0");
  return field.number();
}

std::vector<OutcomeValues::Entry> read_named_numbers(const Field& field) {
  std::vector<OutcomeValues::Entry> entries;
  if (!field) return entries;
  field.require(field.value().is_object(), "an object of numbers by outcome");
  for (const auto& [name, value] : field.value().get_ref<const Json::object_t&>()) {
    if (value == "failed") {
      entries.emplace_back(name, std::numeric_limits<double>::quiet_NaN());
    } else if (!value.is_null()) {
      entries.emplace_back(name, field[name].number());
    }
  }
  return entries;
}

/// What a complete trial or experiment measured.
Experiment read_result(const Field& field, const Space& space) {
  Experiment result{.standard_error = read_standard_error(field["stderr"])};
  std::vector<OutcomeValues::Entry> values = read_named_numbers(field["values"]);
  if (field["value"] || (values.empty() && !field["failed_outcomes"])) result.value = field["value"].number();
  if (result.value && space.outcomes().size() == 1 && values.size() <= 1) return result;
  if (!values.empty() && space.objectives().size() == 1 && bare_outcome(space) != 0)
    result.value.reset();  // it is computed
  if (const auto failed = field["failed_outcomes"]) {
    for (std::string& name : failed.list([](const Field& each) { return each.text(); }))
      values.emplace_back(std::move(name), std::numeric_limits<double>::quiet_NaN());
  }
  result.values = OutcomeValues(std::move(values));
  result.standard_errors = OutcomeValues(read_named_numbers(field["stderrs"]));
  return result;
}

/// The state of an added trial, which its values imply unless it is given.
Trial::State read_added_state(const Field& field) {
  const Field value = field["value"];
  const bool has_values = !read_named_numbers(field["values"]).empty();
  if (!field["state"]) return value || has_values ? Trial::State::complete : Trial::State::pending;
  const auto state = field["state"].one_of<Trial::State>(state_names);
  field["state"].require(state <= Trial::State::failed, "pending, complete or failed");
  if (state == Trial::State::complete) return state;
  value.require(!value, "null unless the state is complete");
  field["values"].require(!has_values, "empty unless the state is complete");
  return state;
}

Experiment read_experiment(const Field& field, const Space& space) {
  field.allow_keys({"params", "value", "stderr", "values", "stderrs", "failed_outcomes", "state", "id",
                    "failure", "reason", "earlier"});  // so a trial can be added
  Params params = field["params"].params();
  Experiment experiment{.standard_error = read_standard_error(field["stderr"])};
  const Trial::State state = read_added_state(field);
  if (state == Trial::State::complete) require_numbers(space, "a complete experiment");
  if (state == Trial::State::complete || field["failed_outcomes"]) {
    experiment = read_result(field, space);
  } else if (state == Trial::State::failed) {
    experiment.value = std::numeric_limits<double>::quiet_NaN();
  }
  experiment.params = std::move(params);
  if (const auto earlier = field["earlier"]) experiment.earlier = json::flag(earlier.value(), "earlier");
  return experiment;
}

PaperOptions read_paper(const Field& field) {
  field.allow_keys({"hidden", "activation", "rank", "hessian_samples", "influence_samples"});
  PaperOptions paper;
  if (const auto it = field["hidden"])
    paper.hidden = it.list([](const Field& units) { return units.whole(); });
  if (const auto it = field["activation"]) paper.activation = it.text();
  if (const auto it = field["rank"]) paper.rank = it.whole();
  if (const auto it = field["hessian_samples"]) paper.hessian_samples = it.whole();
  if (const auto it = field["influence_samples"]) paper.influence_samples = it.whole();
  return paper;
}

Network read_network(const Field& field) {
  field.allow_keys({"layers", "weights"});
  return {.layers = json::dump(field["layers"].value()),
          .weights = from_base64(field["weights"].text(), "options.network.weights")};
}

Experiment read_earlier_row(const Field& field) {
  field.allow_keys({"params", "value", "stderr", "values", "stderrs", "failed_outcomes", "state", "id",
                    "failure", "reason", "earlier"});
  Experiment row{.params = field["params"].params(),
                 .values = OutcomeValues(read_named_numbers(field["values"]))};
  if (field["value"]) row.value = field["value"].number();
  if (row.value && row.values.entries().size() == 1 && row.values.entries().front().second == row.value)
    row.values = {};  // a trial of a study with one outcome, whatever that was called
  return row;
}

/// A list is one campaign, and an object has one for each name.
void read_pretrain(const Field& field, Options& options) {
  if (field.value().is_object()) {
    for (const auto& [name, rows] : field.value().get_ref<const Json::object_t&>())
      options.campaigns.push_back({name, field[name].list(read_earlier_row)});
    return;
  }
  field.require(field.value().is_array(), "a list of rows, or an object with such a list for each campaign");
  std::vector<Experiment> rows = field.list(read_earlier_row);
  if (std::any_of(rows.begin(), rows.end(), [](const Experiment& row) { return !row.values.empty(); })) {
    options.campaigns.push_back({"pretrain", std::move(rows)});
    return;
  }
  options.pretrain = field.list(
      [](const Field& row) { return EarlierResult{row["params"].params(), row["value"].number()}; });
}

Options read_options(const Field& field) {
  field.allow_keys({"goal", "seed", "method", "initial_samples", "beta", "schedule", "paper", "ablation",
                    "network", "pretrain"});
  Options options;
  if (const auto it = field["goal"]) options.goal = it.one_of<Goal>(direction_names);
  if (const auto it = field["seed"]) options.seed = it.seed();
  if (const auto it = field["method"]) options.method = it.text();
  if (const auto it = field["initial_samples"]) options.initial_samples = it.whole();
  if (const auto it = field["beta"]) options.beta = it.number();
  if (const auto it = field["schedule"]) options.schedule = it.one_of<Schedule>(schedule_names);
  if (const auto it = field["paper"]) options.paper = read_paper(it);
  if (const auto it = field["ablation"]) options.ablation = it.text();
  if (const auto it = field["network"]) options.network = read_network(it);
  if (const auto it = field["pretrain"]) read_pretrain(it, options);
  return options;
}

}  // namespace

Options options_from_json(std::string_view text) { return read_options({parse(text, "options"), "options"}); }
Params params_from_json(std::string_view text) { return json::params(parse(text, "params"), "params"); }

std::vector<Params> points_from_json(std::string_view text) {
  return Field(parse(text, "points"), "points").list([](const Field& point) { return point.params(); });
}

std::vector<Experiment> experiments_from_json(std::string_view text, const Space& space) {
  return Field(parse(text, "experiments"), "experiments").list([&](const Field& each) {
    return read_experiment(each, space);
  });
}

OutcomeValues outcome_values_from_json(std::string_view text, const std::string& field) {
  return OutcomeValues(read_named_numbers({parse(text, field), field}));
}

StudyHeader header_from_json(std::string_view line) {
  const Json object = parse(line, "header");
  const Field field(object, "");
  return {.space = Space::from_json(json::dump(field["space"].value())),
          .options = read_options(field["options"])};
}

Record record_from_json(std::string_view line, const Space& space) {
  using State = Trial::State;
  constexpr std::array state_after{State::pending, State::pending,   State::complete,
                                   State::failed,  State::cancelled, State::retracted};  // by event
  const Json object = parse(line, "record");
  const Field field(object, "");
  if (field["event"].value() == "space_changed") {
    return {.space_change =
                SpaceChange{Space::from_json(json::dump(field["space"].value())), field["so_far"].params()}};
  }
  if (field["event"].value() == "network_given") {
    const auto numbers = [](const Field& group) {
      return group.list([](const Field& each) { return each.number(); });
    };
    return {.fingerprint = Fingerprint{field["fingerprint"].list(numbers)}};
  }
  const auto kind = field["event"].one_of<Event::Kind>(event_names);
  field["event"].require(kind != Event::Kind::improved && kind <= Event::Kind::preferred,
                         "a change to a trial");

  Record record{.change = {{.kind = kind}}, .more = field["more"].value() == true};
  record.change.among_candidates = field["among_candidates"].value() == true;
  record.change.earlier = kind == Event::Kind::added && field["earlier"].value() == true;
  if (const auto fixed = field["fixed"])
    record.change.fixed = fixed.list([](const Field& name) { return name.text(); });
  if (const auto levels = field["levels"])
    record.change.levels = levels.list([](const Field& level) { return level.whole(); });
  if (const auto saw = field["saw"]; saw && kind == Event::Kind::asked) record.change.saw = saw.whole();
  Trial& trial = record.change.trial;
  trial.id = field["id"].whole();
  if (kind == Event::Kind::preferred) {
    field["event"].require(is_compared(space), "another, since the objective is not compared");
    record.change.losers = field["over"].list([](const Field& id) { return id.whole(); });
    return record;
  }
  trial.state =
      kind == Event::Kind::added ? read_added_state(field) : state_after.at(static_cast<std::size_t>(kind));
  if (record.change.begins_trial()) trial.params = field["params"].params();
  if (const State stated = trial.state; stated == State::complete || field["failed_outcomes"]) {
    trial = with_result(std::move(trial), read_result(field, space), space);
    field["values"].require(trial.state == stated, "an object with a number, unless the trial has failed");
  }
  if (kind == Event::Kind::failed && field["failure"]) trial.failure = field["failure"].text();
  if (kind == Event::Kind::asked && field["reason"]) trial.reason = field["reason"].text();
  return record;
}

}  // namespace nninf
