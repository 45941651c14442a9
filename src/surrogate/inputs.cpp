module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// Each of the leading components may matter by itself. The fainter ones are weighed in runs that double.
bool begins_facet(std::size_t component) {
  constexpr std::size_t separate_components = 16;
  return component < separate_components || (component & (component - 1)) == 0;
}

}  // namespace

ModelInputs::ModelInputs(Encoding encoding) : encoding_(std::move(encoding)) {
  // No study has the results to tell apart the inverse lengthscales of a larger array's elements, so they
  // share one.
  constexpr std::size_t max_separate_elements = 200;
  std::vector<Input> inputs;
  std::size_t groups = 0;
  for (std::size_t j = 0; j < encoding_.width(); ++j) {
    const auto [parameter, levels, ordered, labels, fixed, library] = encoding_.coordinates()[j];
    const bool shares =
        j > 0 && encoding_.coordinates()[j - 1].parameter == parameter &&
        element_count(encoding_.space().parameters()[parameter].shape) > max_separate_elements;
    if (!shares) ++groups;
    const Descriptors& descriptors = encoding_.space().parameters()[parameter].descriptors;
    if (descriptors.empty()) {
      inputs.insert(inputs.end(), ordered ? 1 : labels, {j, groups - 1, !ordered});
      continue;
    }
    described_.push_back({j, groups - 1, facets(), {1}});
    const Vector& deviations = summary_of(descriptors).deviations;
    for (std::size_t k = 0; k < deviations.size(); ++k) {
      if (begins_facet(k)) described_.back().variances.push_back(0);
      described_.back().variances.back() += deviations[k] * deviations[k];
      inputs.push_back({j, groups - 1, true, facets() - 1});
    }
  }
  inputs_ = std::make_shared<const std::vector<Input>>(std::move(inputs));
}

std::size_t ModelInputs::facets() const {
  return described_.empty() ? 0 : described_.back().first_facet + described_.back().variances.size();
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
      if (!all()[first].facet) {
        if (label >= 0) inputs(i, first + static_cast<std::size_t>(label)) = 1;
        first += coordinates[j].labels;
        continue;
      }
      const DescriptorSummary& summary =
          summary_of(encoding_.space().parameters()[coordinates[j].parameter].descriptors);
      if (label >= 0 && static_cast<std::size_t>(label) < summary.rows)
        summary.unpack(static_cast<std::size_t>(label), inputs.row(i).subspan(first));
      first += summary.deviations.size();
    }
  }
  return inputs;
}

Tensor ModelInputs::by_coordinates(const Tensor& by_inputs) const {
  Tensor gradient = Tensor::zeros(by_inputs.rows(), encoding_.width());
  for (std::size_t k = 0; k < width(); ++k) {
    const Input input = all()[k];
    for (std::size_t i = 0; !input.of_choice && i < gradient.rows(); ++i)
      gradient(i, input.coordinate) = by_inputs(i, k);
  }
  return gradient;
}

Layer ModelInputs::layer() const {
  using autodiff::Variable;
  if (std::none_of(all().begin(), all().end(), [](Input input) { return input.of_choice; })) {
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
    const double of_choice = input.facet ? 0 : 1 / encoding_.coordinates()[input.coordinate].levels;
    frame.centre.push_back(input.of_choice ? of_choice : centre[input.coordinate]);
    frame.scale.push_back(input.of_choice ? 1 : 1 / radius);
  }
  return frame;
}

}  // namespace nninf
