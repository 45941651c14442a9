module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::uint64_t head_stream = 0x68656164;

/// An encoded input in its parameter's units: straight lines between knots, in logarithms if `log`.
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

Unit unit_of(const Encoding& encoding, std::size_t index, std::vector<Params::Entry> entries) {
  const Parameter& parameter = encoding.space().parameters()[index];
  if (parameter.type == Parameter::Type::choice) return {};
  if (parameter.type == Parameter::Type::array) return {.knots = {{0, parameter.low}, {1, parameter.high}}};
  Unit unit{.knots = {}, .log = parameter.log};
  const bool listed = parameter.type == Parameter::Type::ordinal;
  for (const Value& value : listed ? parameter.values : std::vector<Value>{parameter.low, parameter.high}) {
    entries[index].value = value;
    const double number = std::get<double>(value);
    unit.knots.emplace_back(encoding.encode(Params(entries))[encoding.blocks()[index].offset],
                            unit.log ? std::log(number) : number);
  }
  std::sort(unit.knots.begin(), unit.knots.end());
  const auto [x, y] = unit.knots.front();
  if (unit.knots.back().first == x) unit.knots = {{0, y}, {1, y}};  // a single level
  return unit;
}

/// It can be differentiated once, which is all that a search asks of its inputs.
Layer decoding_layer(const Encoding& encoding, Shape output) {
  const Params any = encoding.decode(encoding.spread(0, 0));
  auto units = std::make_shared<std::vector<Unit>>();
  for (std::size_t k = 0; k < encoding.blocks().size(); ++k) {
    units->insert(units->end(), encoding.blocks()[k].width, unit_of(encoding, k, any.entries()));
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

Sequential load_user_network(const Encoding& encoding, const Options& options) {
  const auto& parameters = encoding.space().parameters();
  const bool one_array = parameters.size() == 1 && parameters[0].type == Parameter::Type::array;
  Random random(options.seed, head_stream);
  const Sequential given = read_network(options.network->layers, read_safetensors(options.network->weights),
                                        one_array ? parameters[0].shape : Shape{encoding.width()}, random);
  if (element_count(given.output()) != 1) {
    throw Error(fmt::format(
        R"(network layers: the last gives {} outputs, but must give 1; end with {{"type": "head"}})",
        element_count(given.output())));
  }
  if (given.weights().empty())
    throw Error("network layers: none has weights to train; unfreeze one, or add a head");
  Sequential network({encoding.width()});
  network.add(decoding_layer(encoding, given.input()));
  for (const Layer& layer : given.layers()) network.add(layer);
  const Vector probe = network.predict(Tensor::from_row(encoding.spread(0, 0)));
  if (!(std::abs(probe[0]) < 1e100)) {
    throw Error(fmt::format(
        "network weights: they give the output {} inside the space, but must keep it below 1e100", probe[0]));
  }
  return network;
}

double weight_scale(const Layer& layer) {
  const auto values = layer.weights.front().value().values();
  const double square = dot(values, values);
  return std::sqrt((square > 0 ? square : 1) / static_cast<double>(values.size()));
}

}  // namespace nninf
