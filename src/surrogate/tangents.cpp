module;

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Picks;
using autodiff::Variable;

void accumulate(Variable& sum, const Variable& term) { sum = sum ? sum + term : term; }

/// Columns [first, first + count) of `matrix`.
Vector slice(const Tensor& matrix, std::size_t first, std::size_t count) {
  Vector values;
  values.reserve(matrix.rows() * count);
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    const auto part = matrix.row(i).subspan(first, count);
    values.insert(values.end(), part.begin(), part.end());
  }
  return values;
}

/// Picks column (j / repeats) mod `wide` for each j below `narrow`.
std::shared_ptr<const Picks> cycle(std::size_t narrow, std::size_t wide, std::size_t repeats) {
  Picks picks{.narrow = narrow, .wide = wide, .columns = std::vector<std::uint32_t>(narrow)};
  for (std::size_t j = 0; j < narrow; ++j)
    picks.columns[j] = static_cast<std::uint32_t>((j / repeats) % wide);
  return std::make_shared<const Picks>(std::move(picks));
}

Variable squared_rows(const Variable& x) { return sum_to(x * x, x.rows(), 1); }

}  // namespace

Tangents::Tangents(const Sequential& network, const Variable& inputs) {
  std::vector<Probe> probes;
  outputs_ = network.forward(inputs, probes);
  std::vector<Variable> places(probes.size());
  std::transform(probes.begin(), probes.end(), places.begin(), [](const Probe& probe) { return probe.at; });
  // No sample affects another's output, so row i of the sum's gradient belongs to sample i.
  const std::vector<Variable> lefts = gradients(outputs_, places);
  for (std::size_t k = 0; k < probes.size(); ++k) shares_.push_back({lefts[k], probes[k].input});
}

Tangents::Tangents(const Sequential& network, const Tensor& inputs) {
  std::vector<Tangents> parts;
  in_batches(inputs, network.rows_per_pass(),
             [&](const Tensor& batch) { parts.push_back(joined({Tangents(network, Variable(batch))})); });
  *this = joined(parts);
}

Tangents::Tangents(Variable features) : shares_{{std::move(features), {}}} {}

Tangents Tangents::joined(const std::vector<Tangents>& parts) {
  const auto stacked = [&](const auto& member) {
    if (!member(parts.front())) return Variable();
    std::vector<Variable> blocks(parts.size());
    std::transform(parts.begin(), parts.end(), blocks.begin(), member);
    Vector values = concatenate(blocks);
    const Shape shape{values.size() / blocks.front().columns(), blocks.front().columns()};
    return Variable(Tensor(shape, std::move(values)));
  };
  Tangents all;
  all.outputs_ = stacked([](const Tangents& part) { return part.outputs_; });
  for (std::size_t k = 0; k < parts.front().shares_.size(); ++k) {
    all.shares_.push_back({stacked([k](const Tangents& part) { return part.shares_[k].left; }),
                           stacked([k](const Tangents& part) { return part.shares_[k].right; })});
  }
  return all;
}

Tensor Tangents::rows() const {
  Tensor all;
  Vector row;
  for (std::size_t i = 0; i < outputs_.rows(); ++i) {
    row.clear();
    for (const auto& [left, right] : shares_) {
      for (const double factor : left.value().row(i)) {
        if (!right) {
          row.push_back(factor);
          continue;
        }
        for (const double other : right.value().row(i)) row.push_back(factor * other);
      }
    }
    all.append_row(row);
  }
  return all;
}

Variable Tangents::along(const Tensor& directions) const {
  const std::size_t count = directions.rows();
  Variable sum;
  std::size_t first = 0;
  for (const auto& [left, right] : shares_) {
    const std::size_t units = left.columns();
    const std::size_t size = right ? units * right.columns() : units;
    Vector part = slice(directions, first, size);
    first += size;
    if (right) {  // left_iᵀ V_j right_i, for all the matrices V_j stacked
      const Variable stacked(Tensor({count * units, right.columns()}, std::move(part)));
      const Variable terms =
          matmul(right, stacked, Transpose::right) * gather(left, cycle(count * units, units, 1));
      accumulate(sum, scatter(terms, cycle(count * units, count, units)));
    } else {
      accumulate(sum, matmul(left, Variable(Tensor({count, size}, std::move(part))), Transpose::right));
    }
  }
  return sum;
}

Variable Tangents::inner(const Tangents& other) const {
  Variable sum;
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const auto& [left, right] = shares_[k];
    const Variable lefts = matmul(left, other.shares_[k].left, Transpose::right);
    accumulate(sum, right ? lefts * matmul(right, other.shares_[k].right, Transpose::right) : lefts);
  }
  return sum;
}

Variable Tangents::squared_norms() const {
  Variable sum;
  for (const auto& [left, right] : shares_)
    accumulate(sum, right ? squared_rows(left) * squared_rows(right) : squared_rows(left));
  return sum;
}

std::size_t Tangents::width() const {
  std::size_t sum = 0;
  for (const auto& [left, right] : shares_) sum += left.columns() + (right ? right.columns() : 0);
  return sum;
}

void Tangents::rescale(double unit) { rescale(Vector(shares_.size(), unit)); }

void Tangents::rescale(std::span<const double> units) {
  for (std::size_t k = 0; k < shares_.size(); ++k) shares_[k].left = affine(shares_[k].left, units[k]);
}

}  // namespace nninf
