module;

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

Kernel::Kernel(const ModelInputs& inputs, const Frame& frame, const Hyperparameters& hyper,
               std::shared_ptr<const FeatureTable> training)
    : network_(inputs, frame, hyper),
      training_(std::move(training)),
      feature_gains_(hyper.feature_gains),
      activations_(network_.forward(training_->points)),
      gram_(network_.similarity(activations_, activations_)) {
  exponentiate(feature_gains_);
  for (std::size_t k = 0; k < feature_gains_.size(); ++k) {
    add_scaled(gram_.value.values(), feature_gains_[k], training_->grams[k].values());
  }
}

Hyperparameters Kernel::hyper_gradient(const Tensor& weights) const {
  Hyperparameters gradient = network_.hyper_gradient(activations_, gram_, weights);
  for (std::size_t k = 0; k < feature_gains_.size(); ++k) {
    gradient.feature_gains.push_back(feature_gains_[k] * dot(weights.values(), training_->grams[k].values()));
  }
  return gradient;
}

Tensor Kernel::among(const Tensor& points) const {
  const Activations own = network_.forward(points);
  Tensor value = network_.similarity(own, own).value;
  const FeatureTable table = FeatureTable{.map = training_->map}.moved_to(points);
  for (std::size_t k = 0; k < table.grams.size(); ++k)
    add_scaled(value.values(), feature_gains_[k], table.grams[k].values());
  return value;
}

PriorRows Kernel::at(const Tensor& points, Pullback* pullback) const {
  Activations own = network_.forward(points);
  Similarity between = network_.similarity(own, activations_);
  PriorRows rows{.mean = Vector(points.rows()),
                 .variance = network_.self_similarity(own),
                 .similarities = std::move(between.value)};

  // The given features are on the tape.
  const Variable x(points);
  const Features features = training_->map.at ? training_->map.at(x) : Features();
  std::vector<std::pair<Variable, Variable>> terms;
  if (features.mean) rows.mean = concatenate({features.mean});
  for (std::size_t k = 0; k < features.groups.size(); ++k) {
    const auto& [variance, similarities] =
        terms.emplace_back(affine(features.groups[k].squared_norms(), feature_gains_[k]),
                           affine(features.groups[k].inner(training_->groups[k]), feature_gains_[k]));
    add_scaled(rows.variance, 1, variance.value().values());
    add_scaled(rows.similarities.values(), 1, similarities.value().values());
  }
  if (pullback == nullptr) return rows;

  *pullback = [this, own = std::move(own), between = std::move(between), x, mean = features.mean,
               terms](const PriorRows& weights) {
    Tensor gradient =
        network_.point_gradient(own, activations_, between, weights.similarities, weights.variance);
    std::vector<autodiff::Seed> seeds;
    if (mean) seeds.push_back({mean, split(weights.mean, {mean})[0]});
    for (const auto& [variance, similarities] : terms) {
      seeds.push_back({variance, split(weights.variance, {variance})[0]});
      seeds.push_back({similarities, Variable(weights.similarities)});
    }
    if (!seeds.empty()) add_scaled(gradient.values(), 1, gradients(seeds, {x})[0].value().values());
    return gradient;
  };
  return rows;
}

}  // namespace nninf
