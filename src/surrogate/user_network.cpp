module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.surrogate;

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::uint64_t head_stream = 0x68656164;

/// A model input in its parameter's units: straight lines between knots, in logarithms if `log`.
struct Unit {
  std::vector<std::pair<double, double>> knots{{0, 0}, {1, 1}};
  bool log = false;

  /// The value and its slope.
  [[nodiscard]] std::pair<double, double> at(double input) const {
    const auto above = std::find_if(knots.begin() + 1, knots.end() - 1,
                                    [&](const auto& knot) { return knot.first > input; });
    const auto [x, y] = above[-1];
    const double slope = (above->second - y) / (above->first - x);
    const double value = y + (slope * (input - x));
    return log ? std::pair(std::exp(value), slope * std::exp(value)) : std::pair(value, slope);
  }
};

Unit unit_of(const Parameter& parameter) {
  if (parameter.type == Parameter::Type::choice) return {};
  if (parameter.type == Parameter::Type::array) return {.knots = {{0, parameter.low}, {1, parameter.high}}};
  Unit unit{.knots = {}, .log = parameter.log};
  Parameter alone = parameter;
  alone.when.clear();
  const Encoding line(Space{alone});
  const bool listed = !parameter.values.empty();
  for (const Value& value : listed ? parameter.values : std::vector<Value>{parameter.low, parameter.high}) {
    const double number = std::get<double>(value);
    unit.knots.emplace_back(line.encode({{parameter.name, value}}).front(),
                            unit.log ? std::log(number) : number);
  }
  std::sort(unit.knots.begin(), unit.knots.end());
  const auto [x, y] = unit.knots.front();
  if (unit.knots.back().first == x) unit.knots = {{0, y}, {1, y}};  // a single level
  return unit;
}

/// It can be differentiated once, which is all that a search asks of its inputs.
Layer decoding_layer(const ModelInputs& model_inputs, Shape output) {
  const Encoding& encoding = model_inputs.encoding();
  std::vector<Unit> by_parameter;
  for (const Parameter& parameter : encoding.space().parameters()) by_parameter.push_back(unit_of(parameter));
  auto units = std::make_shared<std::vector<Unit>>();
  for (const ModelInputs::Input& input : model_inputs.all()) {
    units->push_back(by_parameter[encoding.coordinates()[input.coordinate].parameter]);
  }
  const auto is_identity = [](const Unit& unit) { return !unit.log && unit.knots == Unit().knots; };
  if (std::all_of(units->begin(), units->end(), is_identity)) return layers::activation(output, "identity");
  const auto apply = [units](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
    Tensor values = x.value();
    for (std::size_t i = 0; i < x.rows(); ++i) {
      for (std::size_t j = 0; j < units->size(); ++j) values(i, j) = (*units)[j].at(values(i, j)).first;
    }
    return Variable(std::move(values), {x}, [units](const Variable& y, const Variable& up, std::size_t) {
      const Tensor& inputs = y.operand(0).value();
      Tensor slopes = up.value();
      for (std::size_t i = 0; i < inputs.rows(); ++i) {
        for (std::size_t j = 0; j < units->size(); ++j) slopes(i, j) *= (*units)[j].at(inputs(i, j)).second;
      }
      return Variable(std::move(slopes));
    });
  };
  return {.output = std::move(output), .apply = apply};
}

}  // namespace

Shape input_shape(const ModelInputs& inputs) {
  const auto& parameters = inputs.encoding().space().parameters();
  const Parameter& first = parameters[inputs.encoding().coordinates().front().parameter];
  const bool one_array = first.type == Parameter::Type::array && element_count(first.shape) == inputs.width();
  return one_array ? first.shape : Shape{inputs.width()};
}

Sequential decoder_for(const ModelInputs& inputs, Shape output) {
  Sequential decoder({inputs.encoding().width()});
  decoder.add(inputs.layer());
  decoder.add(decoding_layer(inputs, std::move(output)));
  return decoder;
}

Sequential load_user_network(std::string_view layer_list, std::string_view weights, const ModelInputs& inputs,
                             std::uint64_t seed) {
  const Encoding& encoding = inputs.encoding();
  Random random(seed, head_stream);
  const Sequential given = read_network(layer_list, read_safetensors(weights), input_shape(inputs), random);
  if (element_count(given.output()) != 1) {
    throw refusal(
        codes::invalid_value, "network.layers",
        fmt::format(
            R"(network layers: the last gives {} outputs, but must give 1; end with {{"type": "head"}})",
            element_count(given.output())));
  }
  if (given.weights().empty())
    throw refusal(codes::invalid_value, "network.layers",
                  "network layers: none has weights to train; unfreeze one, or add a head");
  Sequential network = decoder_for(inputs, given.input());
  for (const Layer& layer : given.layers()) network.add(layer);
  const Vector probe = network.predict(Tensor::from_row(encoding.spread(0, 0)));
  if (!(std::abs(probe[0]) < 1e100)) {
    throw refusal(
        codes::invalid_value, "network.weights",
        fmt::format("network weights: they give the output {} inside the space, but must keep it below 1e100",
                    probe[0]));
  }
  return network;
}

double weight_scale(const Layer& layer) {
  const auto values = layer.weights.front().value().values();
  const double square = dot(values, values);
  return std::sqrt((square > 0 ? square : 1) / static_cast<double>(values.size()));
}

}  // namespace nninf
