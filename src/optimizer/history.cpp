module;

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <unordered_map>
#include <vector>

module nninf.optimizer;

import nninf.tensor_autodiff;
import :ledger;

namespace nninf {
namespace {

std::size_t find_row(const Tensor& rows, std::span<const double> point) {
  std::size_t row = 0;
  while (!std::equal(point.begin(), point.end(), rows.row(row).begin())) ++row;
  return row;
}

}  // namespace

std::uint64_t hash_of(std::span<const double> point) {
  std::uint64_t hash = 0;
  for (const double input : point) {
    const double unsigned_zero = input + 0.0;  // −0 + 0 = +0
    std::uint64_t bits = 0;
    std::memcpy(&bits, &unsigned_zero, sizeof bits);
    hash = Random(hash, bits).bits();
  }
  return hash;
}

bool History::contains(std::span<const double> point) const { return counts_.contains(hash_of(point)); }

void History::add_result(std::span<const double> point, double value, double error) {
  append(points_, point);
  values_.push_back(value);
  errors_.push_back(error);
}

void History::add_pending(std::span<const double> point) { append(pending_, point); }
void History::add_failed(std::span<const double> point) { append(failed_, point); }

void History::erase_result(std::size_t row) {
  erase(points_, row);
  values_.erase(values_.begin() + static_cast<std::ptrdiff_t>(row));
  errors_.erase(errors_.begin() + static_cast<std::ptrdiff_t>(row));
}

void History::erase_pending(std::span<const double> point) { erase(pending_, find_row(pending_, point)); }
void History::erase_failed(std::span<const double> point) { erase(failed_, find_row(failed_, point)); }

void History::append(Tensor& rows, std::span<const double> point) {
  rows.append_row(point);
  ++counts_[hash_of(point)];
}

void History::erase(Tensor& rows, std::size_t row) {
  const auto count = counts_.find(hash_of(rows.row(row)));
  if (--count->second == 0) counts_.erase(count);
  rows.erase_row(row);
}

}  // namespace nninf
