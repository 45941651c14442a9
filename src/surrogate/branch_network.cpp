// The network's forward pass, and its tangent kernel.
module;

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "../tensor_autodiff/xtensor_view.hpp"

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr std::size_t frequencies_per_number = 10;
constexpr std::size_t max_numbers_with_singles = 256;  // with more, their units would cost more than all else

/// Evenly spaced quantiles of a log-logistic law with median 1. Its heavy tail lets a few units resolve fine
/// detail while most follow the trend.
Vector heavy_tailed_frequencies(double median) {
  constexpr double spread = 0.7;
  Vector frequencies;
  for (std::size_t k = 0; k < frequencies_per_number; ++k) {
    const double share = (static_cast<double>(k) + 0.5) / frequencies_per_number;
    frequencies.push_back(median * std::pow(share / (1 - share), spread));
  }
  return frequencies;
}

}  // namespace

BranchNetwork::BranchNetwork(ModelInputs inputs, const Frame& frame, const Hyperparameters& hyper)
    : inputs_(std::move(inputs)),
      centre_(frame.centre),
      axes_(frame.axes),
      facets_(inputs_, hyper.facets),
      dense_rate_(5 * std::exp(2 * hyper.dense_scale)),
      dense_gain_(std::exp(hyper.dense_gain)),
      pair_gain_(std::exp(hyper.pair_gain)),
      single_gain_(std::exp(hyper.single_gain)),
      bowl_gain_(std::exp(hyper.bowl_gain)) {
  Vector by_coordinate(inputs_.encoding().width());
  for (const ModelInputs::Input& input : inputs_.all()) {
    by_coordinate[input.coordinate] = std::exp(hyper.inverse_lengthscales[input.group]);
    if (!input.of_choice) ++numbers_;
  }
  const double norm = std::sqrt(dot(by_coordinate, by_coordinate));
  for (const ModelInputs::Input& input : inputs_.all()) {
    inverse_lengthscales_.push_back(by_coordinate[input.coordinate] / norm);
    scales_.push_back(inverse_lengthscales_.back() * frame.scale[scales_.size()] *
                      (input.facet ? facets_.scale(*input.facet) : 1));
  }
  for (const ModelInputs::Described& choice : inputs_.described()) {
    label_gains_.push_back(
        std::pow(by_coordinate[choice.coordinate] / norm * facets_.scale(choice.first_facet), 2));
    label_means_.push_back(1 /
                           static_cast<double>(inputs_.encoding().coordinates()[choice.coordinate].labels));
  }

  // Each of d inputs is about 1/√d in size, so both constants are per √d.
  constexpr double tilt_deviation = 1.2;     // relative to a's: the bottom lies about as far out as the data
  constexpr double median_frequency = 0.75;  // a quarter of a wave across the frame
  const auto dimensions = static_cast<double>(by_coordinate.size());
  tilt_gain_ = bowl_gain_ * tilt_deviation * tilt_deviation / dimensions;
  if (single_gain_ > 0 && numbers_ <= max_numbers_with_singles) {
    frequencies_ =
        heavy_tailed_frequencies(median_frequency * std::sqrt(dimensions) * std::exp(hyper.single_scale));
  }
}

Activations BranchNetwork::forward(const Tensor& points) const {
  Activations p{.inputs = inputs_.of(points), .squares = Vector(points.rows()), .singles = {}};
  assign(matrix_view(p.inputs), matrix_view(p.inputs) - row_view(centre_));
  if (axes_.rows() > 0) p.inputs = multiply(p.inputs, axes_, Transpose::right);
  assign(matrix_view(p.inputs), matrix_view(p.inputs) * row_view(scales_));
  for (std::size_t i = 0; i < points.rows(); ++i) p.squares[i] = dot(p.inputs.row(i), p.inputs.row(i));
  p.labels = Tensor::zeros(points.rows(), label_gains_.size());
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    const std::size_t j = inputs_.described()[k].coordinate;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      p.labels(i, k) = std::round(inputs_.encoding().coordinates()[j].label_at(points(i, j)));
      p.squares[i] += label_product(k, p.labels(i, k), p.labels(i, k));
    }
  }
  forward_singles(p);
  return p;
}

double BranchNetwork::label_product(std::size_t k, double a, double b) const {
  return a < 0 || b < 0 ? 0 : label_gains_[k] * ((a == b ? 1 : 0) - label_means_[k]);
}

Tensor BranchNetwork::label_products(std::size_t k, const Activations& p, const Activations& q) const {
  Tensor products = Tensor::zeros(p.labels.rows(), q.labels.rows());
  for (std::size_t i = 0; i < products.rows(); ++i) {
    for (std::size_t j = 0; j < products.columns(); ++j)
      products(i, j) = label_product(k, p.labels(i, k), q.labels(j, k));
  }
  return products;
}

void BranchNetwork::forward_singles(Activations& p) const {
  const std::vector<ModelInputs::Input>& inputs = inputs_.all();
  const std::size_t waves = frequencies_.size() * numbers_;
  const double gain = std::sqrt(single_gain_);
  const double wave_gain =
      gain / std::sqrt(static_cast<double>(inputs_.encoding().width() * frequencies_per_number));
  p.singles = Tensor::zeros(p.inputs.rows(), (2 * waves) + inputs.size() - numbers_);
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) {
    const std::span<double> units = p.singles.row(i);
    std::size_t wave = 0;
    std::size_t linear = 2 * waves;
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      if (inputs[j].of_choice) {
        units[linear++] = gain * p.inputs(i, j);
      } else {
        for (const double frequency : frequencies_) units[wave++] = frequency * p.inputs(i, j);
      }
    }
    sine_and_cosine(units.first(waves), units.first(waves), units.subspan(waves, waves));
    for (double& unit : units.first(2 * waves)) unit *= wave_gain;
  }
}

Similarity BranchNetwork::similarity(const Activations& p, const Activations& q) const {
  const auto products = [&](Tensor Activations::* factor) {
    return &p == &q ? gram(p.*factor) : multiply(p.*factor, q.*factor, Transpose::right);
  };
  Similarity result{.value = products(&Activations::singles), .products = products(&Activations::inputs)};
  result.dense = result.dense_slope = Tensor(result.value.shape());
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    const Tensor of_labels = label_products(k, p, q);
    add_scaled(result.products.values(), 1, of_labels.values());
    add_scaled(result.value.values(), single_gain_, of_labels.values());
  }
  Vector distances(q.squares.size());
  Vector decays(q.squares.size());
  const auto r = row_view(distances);
  const auto decay = row_view(decays);
  const auto squares = row_view(q.squares);
  for (std::size_t i = 0; i < p.squares.size(); ++i) {  // a row at a time, which stays in the cache
    const auto product = row_view(result.products.row(i));
    const auto dense = row_view(result.dense.row(i));
    const auto value = row_view(result.value.row(i));
    assign(r, dense_rate_ * (p.squares[i] + squares - 2.0 * product));
    take_roots(distances);
    assign(decay, -r);
    exponentiate(decays);
    assign(dense, dense_gain_ * decay * (1.0 + r + r * r * (1.0 / 3)));
    assign(row_view(result.dense_slope.row(i)), -dense_gain_ * dense_rate_ / 6 * decay * (1.0 + r));
    assign(value, value + 1.0 + dense + pair_gain_ * xt::square(product + pair_offset) +
                      tilt_gain_ * product +
                      bowl_gain_ * (p.squares[i] - typical_square) * (squares - typical_square));
  }
  return result;
}

Vector BranchNetwork::self_similarity(const Activations& p) const {
  Vector result(p.squares.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = dot(p.singles.row(i), p.singles.row(i));
    for (std::size_t k = 0; k < label_gains_.size(); ++k)
      result[i] += single_gain_ * label_product(k, p.labels(i, k), p.labels(i, k));
  }
  const auto square = row_view(p.squares);
  assign(row_view(result), row_view(result) + 1.0 + dense_gain_ +
                               pair_gain_ * xt::square(square + pair_offset) + tilt_gain_ * square +
                               bowl_gain_ * xt::square(square - typical_square));
  return result;
}

}  // namespace nninf
