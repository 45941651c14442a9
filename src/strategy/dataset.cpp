module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {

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

void Dataset::follow(const Ledger& ledger, std::size_t end) {
  for (; entries_ < end; ++entries_) {
    const Ledger::Entry& entry = ledger.entries()[entries_];
    const Vector point = encoding_.encode(ledger.trial(entry.id).params);
    if (entry.from) remove(entry.id, *entry.from, point);
    add(entry, point);
  }
}

Dataset Dataset::revised(const Vector& values) const {
  Dataset copy = *this;
  Rows kept;
  copy.ids_.clear();
  for (std::size_t row = 0; row < size(); ++row) {
    if (std::isnan(values[row])) {
      ++copy.left_out_;
    } else if (std::isinf(values[row])) {
      copy.failed_.append_row(points_.row(row));
    } else {
      kept.push_back(row);
      copy.ids_.push_back(ids_[row]);
    }
  }
  copy.points_ = points_.select_rows(kept);
  copy.values_ = select(values, kept);
  copy.errors_ = select(errors_, kept);
  copy.summary_ = {};
  return copy;
}

double Dataset::excess(std::size_t row) const {
  const auto [low, high] = encoding_.space().objective().range;
  const double value = sign_ * values_[row];
  const double beyond = std::max(low - value, value - high);
  if (beyond <= 0) return 0;
  // With one end open, the first result's distance from the other stands in for the width.
  const double width =
      std::isinf(high - low) ? std::abs((sign_ * values_.front()) - (value < low ? low : high)) : high - low;
  return beyond / width;
}

bool Dataset::impossible(std::size_t row) const {
  constexpr double measurement_slack = 0.05;  // a yield of 102% is common, and one of 333% is not
  return excess(row) > measurement_slack;
}

bool Dataset::rules_out(std::span<const double> point) const {
  const auto found = counts_.find(hash_of(point));
  return found != counts_.end() && (!may_repeat() || found->second.trials > found->second.results);
}

Tensor* Dataset::rows_of(Trial::State state) {
  if (state == Trial::State::complete) return &points_;
  if (state == Trial::State::pending) return &pending_;
  return state == Trial::State::failed ? &failed_ : nullptr;
}

void Dataset::add(const Ledger::Entry& entry, const Vector& point) {
  Tensor* rows = rows_of(entry.to);
  if (rows == nullptr) return;
  rows->append_row(point);
  Counts& counts = counts_[hash_of(point)];
  ++counts.trials;
  if (entry.to != Trial::State::complete) return;
  ++counts.results;
  values_.push_back(sign_ * entry.value);
  errors_.push_back(entry.standard_error);
  ids_.push_back(entry.id);
}

void Dataset::remove(TrialId id, Trial::State state, const Vector& point) {
  Tensor* rows = rows_of(state);
  if (rows == nullptr) return;
  const auto counts = counts_.find(hash_of(point));
  std::size_t row = 0;
  if (state == Trial::State::complete) {
    const auto found = std::find(ids_.rbegin(), ids_.rend(), id).base() - 1;  // mistakes are mostly recent
    row = static_cast<std::size_t>(found - ids_.begin());
    values_.erase(values_.begin() + (found - ids_.begin()));
    errors_.erase(errors_.begin() + (found - ids_.begin()));
    ids_.erase(found);
    --counts->second.results;
    summary_ = {};
  }
  while (!std::equal(point.begin(), point.end(), rows->row(row).begin())) ++row;
  rows->erase_row(row);
  if (--counts->second.trials == 0) counts_.erase(counts);
}

const Dataset::Summary& Dataset::summary() const {
  for (std::size_t& row = summary_.rows; row < size(); ++row) {
    const auto rank = [&](std::size_t i) { return std::pair(impossible(i), values_[i]); };
    if (rank(row) < rank(summary_.best_row)) summary_.best_row = row;
    if (summary_.shows_noise) continue;
    const auto first = summary_.first_values.try_emplace(hash_of(points_.row(row)), values_[row]).first;
    summary_.shows_noise = first->second != values_[row] || errors_[row] > 0;
  }
  return summary_;
}

}  // namespace nninf
