// The network's forward pass, and its tangent kernel.
module;

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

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
  for (std::size_t i = 0; i < points.rows(); ++i) add_scaled(p.inputs.row(i), -1, centre_);
  if (axes_.rows() > 0) p.inputs = multiply(p.inputs, axes_, Transpose::right);
  for (std::size_t i = 0; i < points.rows(); ++i) {
    const std::span<double> z = p.inputs.row(i);
    for (std::size_t j = 0; j < z.size(); ++j) z[j] *= scales_[j];
    p.squares[i] = dot(z, z);
  }
  p.labels = Tensor::zeros(points.rows(), label_gains_.size());
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    const std::size_t j = inputs_.described()[k].coordinate;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      p.labels(i, k) = std::round(inputs_.encoding().coordinates()[j].label_at(points(i, j)));
      p.squares[i] += label_gains_[k] * label_product(k, p.labels(i, k), p.labels(i, k));
    }
  }
  forward_singles(p);
  return p;
}

double BranchNetwork::label_product(std::size_t k, double a, double b) const {
  return a < 0 || b < 0 ? 0 : (a == b ? 1 : 0) - label_means_[k];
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
  const std::size_t count = q.squares.size();
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    for (std::size_t i = 0; i < p.squares.size(); ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        const double product = label_gains_[k] * label_product(k, p.labels(i, k), q.labels(j, k));
        result.products(i, j) += product;
        result.value(i, j) += single_gain_ * product;
      }
    }
  }
  Vector r(count);
  Vector decay(count);
  for (std::size_t i = 0; i < p.squares.size(); ++i) {
    const std::span<const double> product = result.products.row(i);
    for (std::size_t j = 0; j < count; ++j)
      r[j] = dense_rate_ * (p.squares[i] + q.squares[j] - (2 * product[j]));
    take_roots(r);
    for (std::size_t j = 0; j < count; ++j) decay[j] = -r[j];
    exponentiate(decay);
    const double bowl = bowl_gain_ * (p.squares[i] - typical_square);
    const std::span<double> value = result.value.row(i);
    const std::span<double> dense = result.dense.row(i);
    const std::span<double> slope = result.dense_slope.row(i);
    for (std::size_t j = 0; j < count; ++j) {
      const double pair = product[j] + pair_offset;
      dense[j] = dense_gain_ * decay[j] * (1 + r[j] + (r[j] * r[j] * (1.0 / 3)));
      slope[j] = dense_gain_ * dense_rate_ * (-1.0 / 6) * decay[j] * (1 + r[j]);
      value[j] += 1 + dense[j] + (pair_gain_ * pair * pair) + (bowl * (q.squares[j] - typical_square)) +
                  (tilt_gain_ * product[j]);
    }
  }
  return result;
}

Vector BranchNetwork::self_similarity(const Activations& p) const {
  Vector result;
  for (const double square : p.squares) {
    const auto singles = p.singles.row(result.size());
    const double pair = square + pair_offset;
    const double bowl = square - typical_square;
    double of_labels = 0;
    for (std::size_t k = 0; k < label_gains_.size(); ++k) {
      const double label = p.labels(result.size(), k);
      of_labels += single_gain_ * label_gains_[k] * label_product(k, label, label);
    }
    result.push_back(dot(singles, singles) + of_labels + 1 + dense_gain_ + (pair_gain_ * pair * pair) +
                     (bowl_gain_ * bowl * bowl) + (tilt_gain_ * square));
  }
  return result;
}

}  // namespace nninf
