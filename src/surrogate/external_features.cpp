module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;
import :checked_network;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t external_rows_per_pass = 32;  // a large model's activations must fit its device

Variable taped_columns(const Variable& table, std::size_t first, std::size_t count) {
  const auto derivative = [first](const Variable& result, const Variable& upstream, std::size_t) {
    Tensor padded(result.operand(0).value().shape());
    for (std::size_t i = 0; i < padded.rows(); ++i)
      std::copy_n(upstream.value().row(i).begin(), upstream.columns(), &padded(i, first));
    return Variable(std::move(padded));
  };
  return {columns_of(table.value(), first, count), {table}, derivative};
}

/// With a mean of 0 in each column, and rows of about length 1.
Tensor standardised(Tensor table) {
  Vector means(table.columns());
  for (std::size_t i = 0; i < table.rows(); ++i)
    add_scaled(means, 1 / static_cast<double>(table.rows()), table.row(i));
  for (std::size_t i = 0; i < table.rows(); ++i) add_scaled(table.row(i), -1, means);
  const double length = std::sqrt(dot(table.values(), table.values()) / static_cast<double>(table.rows()));
  for (double& value : table.values()) value = length > 0 ? value / length : 0;
  return table;
}

}  // namespace

/// The network, and its features at the points that are kept.
class ExternalFeatures::Passes {
 public:
  explicit Passes(ExternalNetwork network) : network_(std::move(network)) {}

  void expect(const Tensor& points) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t i = 0; i < points.rows(); ++i) kept_.try_emplace(copy_of(points.row(i)));
  }

  Tensor features(const Tensor& points, const Tensor& inputs) {
    const std::scoped_lock lock(mutex_);
    std::vector<Vector> passing(points.rows());
    std::vector<Vector*> places;
    Rows unknown;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      const auto found = kept_.find(copy_of(points.row(i)));
      places.push_back(found != kept_.end() ? &found->second : &passing[i]);
      const bool is_repeat = std::find(places.begin(), places.end() - 1, places[i]) != places.end() - 1;
      if (places[i]->empty() && !is_repeat) unknown.push_back(i);
    }
    auto next = unknown.begin();
    if (!unknown.empty()) {
      in_batches(inputs.select_rows(unknown), external_rows_per_pass, [&](const Tensor& some) {
        const Tensor computed = network_.features(some);
        for (std::size_t i = 0; i < some.rows(); ++i) *places[*next++] = copy_of(computed.row(i));
      });
    }
    Tensor all = Tensor::zeros(0, std::reduce(widths().begin(), widths().end()));
    for (const Vector* row : places) all.append_row(*row);
    return all;
  }

  Tensor gradients(const Tensor& inputs, const Tensor& weights) {
    const std::scoped_lock lock(mutex_);
    return network_.gradients(inputs, weights);
  }

  /// They never change after the first pass.
  [[nodiscard]] const Rows& widths() const { return network_.widths(); }

 private:
  std::mutex mutex_;
  CheckedNetwork network_;
  std::map<Vector, Vector> kept_;  // by point; empty until needed
};

ExternalFeatures::ExternalFeatures(ExternalNetwork network, const ModelInputs& inputs)
    : decoder_(decoder_for(inputs, input_shape(inputs))),
      encoding_(inputs.encoding()),
      passes_(std::make_shared<Passes>(std::move(network))) {
  const Tensor points = reference_points(encoding_);
  expect(points);
  static_cast<void>(at(Variable(points)));
}

void ExternalFeatures::expect(const Tensor& points) const { passes_->expect(points); }

Variable ExternalFeatures::at(const Variable& points) const {
  const Variable inputs = decoder_.forward(points);
  const auto derivative = [passes = passes_](const Variable& result, const Variable& upstream, std::size_t) {
    return Variable(passes->gradients(result.operand(0).value(), upstream.value()));
  };
  return {passes_->features(points.value(), inputs.value()), {inputs}, derivative};
}

FeatureMap ExternalFeatures::map() const {
  const auto groups = [*this](const Variable& points) {
    const Variable all = at(points);
    const Rows& widths = passes_->widths();
    Features features;
    for (std::size_t k = 0, first = 0; k < widths.size(); first += widths[k++])
      features.groups.emplace_back(taped_columns(all, first, widths[k]));
    return features;
  };
  return with_pyramid(groups, external_rows_per_pass, decoder_, encoding_);
}

Sequential ExternalFeatures::with_head(std::uint64_t seed) const {
  const Tensor reference = at(Variable(reference_points(encoding_))).value();
  const Rows& widths = passes_->widths();
  Vector scales;  // so that a feature is of about size 1, as a new layer expects
  for (std::size_t k = 0, first = 0; k < widths.size(); first += widths[k++]) {
    const Tensor group = columns_of(reference, first, widths[k]);
    const double square = dot(group.values(), group.values()) / static_cast<double>(group.size());
    scales.resize(first + widths[k], square > 0 ? 1 / std::sqrt(square) : 1);
  }
  Sequential network({encoding_.width()});
  network.add({.output = {scales.size()},
               .apply = [*this, by = Variable(Tensor::from_row(scales))](
                            const Variable& points, const Layer::Weights&, std::vector<Probe>&) {
                 return at(points) * broadcast(by, points.rows(), by.columns());
               }});
  Random random(seed);
  network.add(layers::linear(network.output(), 1, random));
  return network;
}

Fingerprint ExternalFeatures::fingerprint() const {
  constexpr double precision = 1e4;
  const Tensor reference = at(Variable(reference_points(encoding_))).value();
  const Rows& widths = passes_->widths();
  Fingerprint found;
  for (std::size_t k = 0, first = 0; k < widths.size(); first += widths[k++]) {
    Random random(widths[k]);
    Vector signs(widths[k]);
    for (double& sign : signs) sign = random.uniform() < 0.5 ? -1 : 1;
    found.groups.push_back(multiply(standardised(columns_of(reference, first, widths[k])), signs));
    for (double& value : found.groups.back()) value = std::round(value * precision) / precision;
  }
  return found;
}

bool ExternalFeatures::matches(const Fingerprint& stored) const {
  constexpr double tolerance =
      0.05;  // root mean square: half precision errs by less, and another model by 1.4
  const Fingerprint own = fingerprint();
  return std::equal(own.groups.begin(), own.groups.end(), stored.groups.begin(), stored.groups.end(),
                    [](const Vector& a, const Vector& b) {
                      return a.size() == b.size() &&
                             squared_distance(a, b) <= tolerance * tolerance * static_cast<double>(a.size());
                    });
}

}  // namespace nninf
