module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

ModelInputs::ModelInputs(Encoding encoding) : encoding_(std::move(encoding)) {
  // No study has the results to tell apart the relevances of a larger array's elements, so they share one.
  constexpr std::size_t max_separate_elements = 200;
  std::vector<Input> inputs;
  std::size_t groups = 0;
  for (std::size_t j = 0; j < encoding_.width(); ++j) {
    const auto [parameter, levels, ordered, labels, fixed] = encoding_.coordinates()[j];
    const bool shares =
        j > 0 && encoding_.coordinates()[j - 1].parameter == parameter &&
        element_count(encoding_.space().parameters()[parameter].shape) > max_separate_elements;
    if (!shares) ++groups;
    inputs.insert(inputs.end(), ordered ? 1 : labels, {j, groups - 1, !ordered});
  }
  inputs_ = std::make_shared<const std::vector<Input>>(std::move(inputs));
}

Tensor ModelInputs::of(const Tensor& points) const {
  const std::vector<Coordinate>& coordinates = encoding_.coordinates();
  Tensor inputs = Tensor::zeros(points.rows(), width());
  for (std::size_t i = 0; i < points.rows(); ++i) {
    std::size_t first = 0;
    for (std::size_t j = 0; j < coordinates.size(); ++j) {
      if (coordinates[j].ordered) {
        inputs(i, first++) = points(i, j);
        continue;
      }
      const auto label = std::lround(coordinates[j].label_at(points(i, j)));
      if (label >= 0) inputs(i, first + static_cast<std::size_t>(label)) = 1;
      first += coordinates[j].labels;
    }
  }
  return inputs;
}

Tensor ModelInputs::by_coordinates(const Tensor& by_inputs) const {
  Tensor gradient = Tensor::zeros(by_inputs.rows(), encoding_.width());
  for (std::size_t k = 0; k < width(); ++k) {
    const Input input = all()[k];
    for (std::size_t i = 0; !input.indicator && i < gradient.rows(); ++i)
      gradient(i, input.coordinate) = by_inputs(i, k);
  }
  return gradient;
}

Layer ModelInputs::layer() const {
  using autodiff::Variable;
  if (std::none_of(all().begin(), all().end(), [](Input input) { return input.indicator; })) {
    return layers::activation({width()}, "identity");
  }
  const auto derivative = [*this](const Variable&, const Variable& upstream, std::size_t) {
    return Variable(by_coordinates(upstream.value()));
  };
  return {.output = {width()},
          .apply = [*this, derivative](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
            return Variable(of(x.value()), {x}, derivative);
          }};
}

Frame ModelInputs::frame(std::span<const double> centre, double radius) const {
  Frame frame;
  for (const Input& input : all()) {
    frame.centre.push_back(input.indicator ? 1 / encoding_.coordinates()[input.coordinate].levels
                                           : centre[input.coordinate]);
    frame.scale.push_back(input.indicator ? 1 : 1 / radius);
  }
  return frame;
}

}  // namespace nninf
