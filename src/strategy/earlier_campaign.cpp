module;

#include <fmt/core.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::uint64_t fit_stream = 0x6561726c79;
constexpr std::size_t max_points = 1500;     // a fit then takes well under a second
constexpr double farthest_coordinate = 100;  // in ranges of the parameter
constexpr double guessed_weight = 0.7;       // a related campaign, but not the same
constexpr double weight_deviation = 0.4;     // less than the guess, or the worst point would seem worth a try

/// Unlike a result, a row may hold an unknown label, and numbers outside the space's bounds.
Vector encode_row(const Encoding& encoding, const EarlierResult& row) {
  if (!std::isfinite(row.value))
    throw refusal(codes::invalid_value, "value",
                  fmt::format("its value is {}, but must be finite", row.value));
  const auto& parameters = encoding.space().parameters();
  for (const Parameter& parameter : parameters) {
    if (!parameter.when.empty() && !row.params.contains(parameter.name)) continue;
    const std::size_t width = element_count(parameter.shape);
    if (parameter.type == Parameter::Type::array && row.params.array(parameter.name).size() != width) {
      throw refusal(codes::invalid_value, "params." + parameter.name,
                    fmt::format("\"{}\" must be an array of {} numbers", parameter.name, width));
    }
    const bool is_number =
        parameter.type != Parameter::Type::array && parameter.type != Parameter::Type::choice;
    const Value& value = row.params.at(parameter.name);
    const bool is_flag =
        parameter.type == Parameter::Type::boolean && (value == Value("true") || value == Value("false"));
    if (is_number && !is_flag && !std::holds_alternative<double>(value)) {
      throw refusal(codes::invalid_value, "params." + parameter.name,
                    fmt::format("\"{}\" must be a number", parameter.name));
    }
  }
  Vector point = encoding.encode(row.params);
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (std::abs(point[j]) <= farthest_coordinate) continue;
    const std::string& name = parameters[encoding.coordinates()[j].parameter].name;
    throw refusal(
        codes::out_of_range, "params." + name,
        fmt::format("\"{}\" must be finite, and within {} times its range", name, farthest_coordinate));
  }
  return point;
}

/// One result for each distinct point: the mean of its rows, turned so that lower is better.
TrainingSet merged_rows(const Encoding& encoding, const Options& options, Random& random) {
  const double sign = options.goal == Goal::maximize ? -1 : 1;
  std::map<Vector, Vector> values_at;
  for (std::size_t i = 0; i < options.pretrain.size(); ++i) {
    try {
      values_at[encode_row(encoding, options.pretrain[i])].push_back(sign * options.pretrain[i].value);
    } catch (const Error& error) {
      throw within(fmt::format("pretrain: row {}: ", i + 1), fmt::format("pretrain[{}]", i), error);
    }
  }
  Tensor points;
  Vector means;
  for (const auto& [point, values] : values_at) {
    points.append_row(point);
    means.push_back(0);
    for (const double value : values) means.back() += value / static_cast<double>(values.size());
  }
  const Rows rows = representative_rows(encoding, points, means, max_points, random);
  return {.points = points.select_rows(rows),
          .values = select(means, rows),
          .errors = Vector(rows.size()),
          .study_size = rows.size()};
}

/// Puts the prediction on the tape, where it can be differentiated once.
Variable taped(const Acquisition& prediction, const Variable& points) {
  return {Tensor({points.rows(), 1}, prediction(points.value(), nullptr)),
          {points},
          [prediction](const Variable& result, const Variable& upstream, std::size_t) {
            Tensor slopes;
            prediction(result.operand(0).value(), &slopes);
            return upstream * Variable(std::move(slopes));
          }};
}

}  // namespace

std::optional<EarlierCampaign> fit_earlier_campaign(const Encoding& encoding, const Options& options) {
  Random random(options.seed, fit_stream);
  const TrainingSet set = merged_rows(encoding, options, random);
  const KernelSettings settings{.hyperpriors = matern_hyperpriors,
                                .harshest_warp = 0,
                                .max_tuning_rows = 256,
                                .ignores_constant_inputs = true};
  const auto posterior = kernel_surrogate(ModelInputs(encoding), settings)(set, random);
  if (!beats_chance(*posterior, 2.5)) return std::nullopt;

  const Acquisition prediction =
      acquisition_of(posterior, [](Prediction at) { return lower_confidence_bound(at, 0); });
  const auto at = [prediction](const Variable& points) {
    const Variable guesses = taped(prediction, points);
    return Features{.mean = affine(guesses, guessed_weight),
                    .groups = {Tangents(affine(guesses, weight_deviation))}};
  };
  return EarlierCampaign{prediction, {.groups = 1, .width = 1, .at = at}};
}

}  // namespace nninf
