/// Every reader of the optimizer's JSON, in one unit because the parser is slow to compile.
module;

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import :study_text;

namespace nninf {
namespace {

using Json = nlohmann::ordered_json;  // the order of a constraint's terms fixes how their sum rounds

/// Runs before the parser, since copying and printing a parsed value recurse.
void check_depth(std::string_view text, std::string_view name) {
  constexpr int deepest = 32;
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!quoted && (text[i] == '[' || text[i] == '{')) ++depth;
    if (!quoted && (text[i] == ']' || text[i] == '}')) --depth;
    if (text[i] == '"') quoted = !quoted;
    if (text[i] == '\\') ++i;
    if (depth > deepest) throw Error(fmt::format("{}: JSON may nest at most {} levels deep", name, deepest));
  }
}

Json parse(std::string_view text, std::string_view name) {
  check_depth(text, name);
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    std::string reason = error.what();
    reason = reason.substr(0, reason.find("; last read")).substr(reason.find("] ") + 2);
    throw Error(fmt::format("{}: it is not valid JSON: {:.200}", name, reason));
  }
}

/// A JSON value that knows its path, so that every refusal names it. An absent value is null.
class Field {
 public:
  Field(const Json& json, std::string path) : json_(&json), path_(std::move(path)) {}

  explicit operator bool() const { return !json_->is_null(); }
  [[nodiscard]] const Json& json() const { return *json_; }

  void require(bool holds, std::string_view rule) const {
    if (holds) return;
    const std::string found = *this ? json_->dump() : "missing or null";
    throw Error(fmt::format("{}: it is {:.60}, but must be {}", path_, found, rule));
  }

  void allow_keys(std::initializer_list<std::string_view> keys) const {
    require(json_->is_object(), "an object");
    for (const auto& item : json_->items()) {
      if (std::find(keys.begin(), keys.end(), item.key()) != keys.end()) continue;
      throw Error(fmt::format("{}: the key {} is unknown; the keys are {}", path_, json_string(item.key()),
                              json_array(keys, json_string)));
    }
  }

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

  [[nodiscard]] double number() const {
    require(json_->is_number(), "a number");
    return json_->get<double>();
  }

  template <class Whole = std::size_t>
  [[nodiscard]] Whole whole() const {
    require(json_->is_number_unsigned() && json_->get<std::uint64_t>() <= std::numeric_limits<Whole>::max(),
            "a whole number, 0 or more");
    return json_->get<Whole>();
  }

  [[nodiscard]] const std::string& text() const {
    require(json_->is_string(), "text");
    return json_->get_ref<const std::string&>();
  }

  template <class Enum, std::size_t count>
  [[nodiscard]] Enum one_of(const std::array<std::string_view, count>& names) const {
    const auto position = std::find(names.begin(), names.end(), text()) - names.begin();
    if (position == count) require(false, "one of " + json_array(names, json_string));
    return static_cast<Enum>(position);
  }

 private:
  const Json* json_;
  std::string path_;
};

bool flatten(const Json& json, std::vector<double>& elements) {
  if (json.is_number()) elements.push_back(json.get<double>());
  if (!json.is_array()) return json.is_number();
  return std::all_of(json.begin(), json.end(), [&](const Json& part) { return flatten(part, elements); });
}

Params read_params(const Field& field) {
  field.require(field.json().is_object(), "an object with a value for each parameter");
  std::vector<Params::Entry> entries;
  entries.reserve(field.json().size());
  for (const auto& item : field.json().items()) {
    const Json& value = item.value();
    if (value.is_number()) {
      entries.emplace_back(item.key(), value.get<double>());
    } else if (value.is_string()) {
      entries.emplace_back(item.key(), Value(value.get<std::string>()));
    } else {
      std::vector<double> elements;
      field[item.key()].require(flatten(value, elements), "a number, a label or a list of numbers");
      entries.emplace_back(item.key(), Value(std::move(elements)));
    }
  }
  return Params(std::move(entries));
}

std::optional<double> read_standard_error(const Field& field) {
  if (!field) return std::nullopt;
  field.require(field.number() >= 0, "at least 0");
  return field.number();
}

/// The state of an added trial, which its value implies unless it is given.
Trial::State read_added_state(const Field& field) {
  const Field value = field["value"];
  if (!field["state"]) return value ? Trial::State::complete : Trial::State::pending;
  const auto state = field["state"].one_of<Trial::State>(state_names);
  field["state"].require(state <= Trial::State::failed, "pending, complete or failed");
  if (state != Trial::State::complete) value.require(!value, "null unless the state is complete");
  return state;
}

Experiment read_experiment(const Field& field) {
  field.allow_keys({"params", "value", "stderr", "state", "id"});  // so a trial can be added as it is
  Experiment experiment{.params = read_params(field["params"]),
                        .standard_error = read_standard_error(field["stderr"])};
  const Trial::State state = read_added_state(field);
  if (state == Trial::State::complete) experiment.value = field["value"].number();
  if (state == Trial::State::failed) experiment.value = std::numeric_limits<double>::quiet_NaN();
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
  return {.layers = field["layers"].json().dump(),
          .weights = from_base64(field["weights"].text(), "options.network.weights")};
}

EarlierResult read_earlier_result(const Field& field) {
  field.allow_keys({"params", "value", "stderr", "state", "id"});
  return {.params = read_params(field["params"]), .value = field["value"].number()};
}

Options read_options(const Field& field) {
  field.allow_keys({"goal", "seed", "method", "initial_samples", "beta", "schedule", "paper", "ablation",
                    "network", "pretrain"});
  Options options;
  if (const auto it = field["goal"]) options.goal = it.one_of<Goal>(goal_names);
  if (const auto it = field["seed"]) options.seed = it.whole<std::uint64_t>();
  if (const auto it = field["method"]) options.method = it.text();
  if (const auto it = field["initial_samples"]) options.initial_samples = it.whole();
  if (const auto it = field["beta"]) options.beta = it.number();
  if (const auto it = field["schedule"]) options.schedule = it.one_of<Schedule>(schedule_names);
  if (const auto it = field["paper"]) options.paper = read_paper(it);
  if (const auto it = field["ablation"]) options.ablation = it.text();
  if (const auto it = field["network"]) options.network = read_network(it);
  if (const auto it = field["pretrain"]) options.pretrain = it.list(read_earlier_result);
  return options;
}

}  // namespace

std::string compact_json(std::string_view text, std::string_view field) { return parse(text, field).dump(); }

Options options_from_json(std::string_view text) { return read_options({parse(text, "options"), "options"}); }
Params params_from_json(std::string_view text) { return read_params({parse(text, "params"), "params"}); }

std::vector<Params> points_from_json(std::string_view text) {
  return Field(parse(text, "points"), "points").list(read_params);
}

std::vector<Experiment> experiments_from_json(std::string_view text) {
  return Field(parse(text, "experiments"), "experiments").list(read_experiment);
}

Header header_from_json(std::string_view line) {
  const Json json = parse(line, "header");
  const Field field(json, "");
  return {.space = Space::from_json(field["space"].json().dump()), .options = read_options(field["options"])};
}

Record record_from_json(std::string_view line) {
  using State = Trial::State;
  constexpr std::array state_after{State::pending, State::pending,   State::complete,
                                   State::failed,  State::cancelled, State::retracted};  // by event
  const Json json = parse(line, "record");
  const Field field(json, "");
  const auto kind = field["event"].one_of<Event::Kind>(event_names);
  field["event"].require(kind != Event::Kind::improved, "a change to a trial");

  Record record{.event = {.kind = kind}, .more = field["more"].json() == true};
  Trial& trial = record.event.trial;
  trial.id = field["id"].whole();
  trial.state =
      kind == Event::Kind::added ? read_added_state(field) : state_after.at(static_cast<std::size_t>(kind));
  if (begins_trial(record.event)) trial.params = read_params(field["params"]);
  if (trial.state == State::complete) {
    trial.value = field["value"].number();
    trial.standard_error = read_standard_error(field["stderr"]);
  }
  return record;
}

}  // namespace nninf
