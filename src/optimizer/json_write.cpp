module;

#include <fmt/core.h>

#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.space;
import :study_text;

namespace nninf {
namespace {

std::string number_or_null(std::optional<double> number) { return number ? json_number(*number) : "null"; }

std::string value_json(const Value& value, bool discrete) {
  if (const auto* label = std::get_if<std::string>(&value)) return json_string(*label);
  if (const auto* elements = std::get_if<std::vector<double>>(&value)) {
    return json_array(*elements, json_number);
  }
  std::string number = json_number(std::get<double>(value));
  if (discrete && number.ends_with(".0")) number.resize(number.size() - 2);
  return number;
}

/// Whole numbers are written as integers, except those of a real parameter.
std::string params_json(const Params& params, const std::vector<Parameter>& parameters) {
  std::string text = "{";
  for (std::size_t i = 0; i < params.entries().size(); ++i) {
    const auto& [name, value] = params.entries()[i];
    const bool discrete =
        i < parameters.size() && parameters[i].name == name && parameters[i].type != Parameter::Type::real;
    text += fmt::format("{}{}:{}", i == 0 ? "" : ",", json_string(name), value_json(value, discrete));
  }
  return text + '}';
}

std::string paper_json(const PaperOptions& paper) {
  return fmt::format(
      R"({{"hidden":{},"activation":{},"rank":{},"hessian_samples":{},"influence_samples":{}}})",
      json_array(paper.hidden, [](std::size_t units) { return std::to_string(units); }),
      json_string(paper.activation), paper.rank, paper.hessian_samples, paper.influence_samples);
}

std::string earlier_result_json(const EarlierResult& row) {
  return fmt::format(R"({{"params":{},"value":{}}})", params_json(row.params, {}), json_number(row.value));
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < ' ') {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  quoted += '"';
  return quoted;
}

std::string json_number(double number) {
  if (!std::isfinite(number)) return "null";
  std::string text = fmt::format("{}", number);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string text = "{";
  for (const auto& [key, json] : members)
    text += (text.size() > 1 ? "," : "") + json_string(key) + ':' + json;
  return text + '}';
}

std::string to_json(const Options& options) {
  std::string text = fmt::format(R"({{"method":{},"seed":{})", json_string(options.method), options.seed);
  const auto add = [&](std::string_view key, const std::string& json) {
    text += fmt::format(R"(,"{}":{})", key, json);
  };
  if (options.goal) add("goal", json_string(name_of(*options.goal, goal_names)));
  if (options.initial_samples) add("initial_samples", std::to_string(*options.initial_samples));
  if (options.beta) add("beta", json_number(*options.beta));
  add("schedule", json_string(name_of(options.schedule, schedule_names)));
  if (options.method == "nn-inf" || options.paper != PaperOptions{}) add("paper", paper_json(options.paper));
  if (!options.ablation.empty()) add("ablation", json_string(options.ablation));
  if (options.network) add("network", to_json(*options.network));
  if (!options.pretrain.empty()) add("pretrain", json_array(options.pretrain, earlier_result_json));
  return text + '}';
}

std::string to_json(const Network& network) {
  return fmt::format(R"({{"layers":{},"weights":"{}"}})", compact_json(network.layers, "network.layers"),
                     to_base64(network.weights));
}

std::string to_json(const Params& params, const Space& space) {
  return params_json(params, space.parameters());
}

std::string to_json(const Experiment& experiment, const Space& space) {
  Trial::State state = Trial::State::pending;
  if (experiment.value)
    state = std::isfinite(*experiment.value) ? Trial::State::complete : Trial::State::failed;
  return fmt::format(R"({{"state":"{}","params":{},"value":{},"stderr":{}}})", name_of(state, state_names),
                     to_json(experiment.params, space), number_or_null(experiment.value),
                     number_or_null(experiment.standard_error));
}

std::string to_json(const Trial& trial, const Space& space) {
  const std::string failure = trial.failure.empty() ? "" : R"(,"failure":)" + json_string(trial.failure);
  return fmt::format(R"({{"id":{},"state":"{}","params":{},"value":{},"stderr":{}{}}})", trial.id,
                     name_of(trial.state, state_names), to_json(trial.params, space),
                     number_or_null(trial.value), number_or_null(trial.standard_error), failure);
}

std::string to_json(const Event& event, const Space& space) {
  return fmt::format(R"({{"kind":"{}","trial":{}}})", name_of(event.kind, event_names),
                     to_json(event.trial, space));
}

}  // namespace nninf
