module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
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

Dataset::Dataset(Encoding encoding, std::optional<Goal> goal) : encoding_(std::move(encoding)) {
  for (Outcome& outcome : outcomes_of(encoding_.space())) {
    if (goal && outcome.goal) outcome.goal = goal;
    may_repeat_ = may_repeat_ || outcome.noisy || is_compared(encoding_.space());
    columns_.emplace_back(std::move(outcome));
  }
}

void Dataset::follow(const Ledger& ledger, std::size_t end) {
  if (end == ledger.entries().size()) comparisons_ = ledger.comparisons();
  for (; entries_ < end; ++entries_) {
    const Ledger::Entry& entry = ledger.entries()[entries_];
    standings_.clear();
    if (entry.from == Trial::State::complete && entry.to == Trial::State::complete) {
      fill(row_of(entry.id), entry);
      continue;
    }
    const Params& params = ledger.trial(entry.id).params;
    const Vector point = encoding_.encode(params);
    if (entry.from) remove(entry.id, *entry.from, point);
    add(entry, point,
        entry.to == Trial::State::complete && ledger.earlier(entry.id) &&
            encoding_.fit_of(params) != Fit::inside);
    if (entries_ < ledger.epoch().value_or(Ledger::Epoch{}).entries) earlier_rows_ = size();
  }
}

Dataset Dataset::revised(const std::vector<Vector>& values) const {
  Dataset copy = *this;
  Rows kept;
  copy.ids_.clear();
  for (std::size_t row = 0; row < size(); ++row) {
    const auto any = [&](auto test) {
      return std::any_of(values.begin(), values.end(),
                         [&](const Vector& column) { return test(column[row]); });
    };
    if (any([](double value) { return std::isfinite(value); })) {
      kept.push_back(row);
      copy.ids_.push_back(ids_[row]);
    } else if (any([](double value) { return std::isinf(value); })) {
      copy.failed_.append_row(points_.row(row));
    } else {
      ++copy.left_out_;
    }
  }
  copy.points_ = points_.select_rows(kept);
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    copy.columns_[k].values = select(values[k], kept);
    copy.columns_[k].errors = select(columns_[k].errors, kept);
  }
  copy.outside_ = select(outside_, kept);
  copy.earlier_rows_ =
      static_cast<std::size_t>(std::lower_bound(kept.begin(), kept.end(), earlier_rows_) - kept.begin());
  copy.recount();
  return copy;
}

Dataset Dataset::within(Encoding subspace) const {
  Dataset copy = *this;
  copy.encoding_ = std::move(subspace);
  Random random(0);
  const Vector example = copy.encoding_.sample(random);
  const std::vector<Coordinate>& coordinates = copy.encoding_.coordinates();
  for (std::size_t j = 0; j < coordinates.size(); ++j) {
    for (std::size_t row = 0; coordinates[j].fixed && row < size(); ++row)
      copy.outside_[row] += std::abs(coordinates[j].gap(points_(row, j), example[j]));
  }
  copy.recount();
  return copy;
}

void Dataset::recount() {
  rows_inside_ = static_cast<std::size_t>(std::count(outside_.begin(), outside_.end(), 0));
  summary_ = {};
  standings_.clear();
}

std::size_t Dataset::row_of(TrialId id) const {
  const auto after = std::find(ids_.rbegin(), ids_.rend(), id).base();  // what changes is mostly recent
  return static_cast<std::size_t>(after - ids_.begin()) - 1;
}

bool Dataset::whole(std::size_t row) const {
  return std::all_of(columns_.begin(), columns_.end(),
                     [row](const Column& column) { return column.has(row) && !column.impossible(row); });
}

bool Dataset::feasible(std::size_t row) const {
  const auto keeps = [row](const Column& column) { return column.violation(column.values[row]) == 0; };
  return outside_[row] == 0 && whole(row) && std::all_of(columns_.begin(), columns_.end(), keeps);
}

Vector Dataset::losses(std::size_t row) const {
  Vector losses(objectives());
  for (std::size_t k = 0; k < losses.size(); ++k) losses[k] = columns_[k].loss(columns_[k].values[row]);
  return losses;
}

const Front& Dataset::front() const {
  for (std::size_t& row = summary_.rows_in_front; row < size(); ++row) {
    if (feasible(row)) summary_.front.offer(losses(row), row);
  }
  return summary_.front;
}

const Vector& Dataset::standings() const {
  if (ranks_by_value()) return columns_.front().values;
  if (standings_.empty()) standings_ = standings_of(*this);
  return standings_;
}

std::size_t Dataset::best_row() const {
  return ranks_by_value() ? summary().best_row : lowest_of(standings());
}

bool Dataset::noisy(std::size_t outcome) const {
  return columns_[outcome].outcome.noisy || summary().noise[outcome].shown;
}

bool Dataset::noisy() const {
  if (may_repeat_) return true;
  const std::vector<Noise>& all = summary().noise;
  return std::any_of(all.begin(), all.end(), [](const Noise& noise) { return noise.shown; });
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

void Dataset::add(const Ledger::Entry& entry, const Vector& point, bool outside) {
  cancelled_ += entry.to == Trial::State::cancelled ? 1 : 0;
  Tensor* rows = rows_of(entry.to);
  if (rows == nullptr) return;
  rows->append_row(point);
  Counts& counts = counts_[hash_of(point)];
  ++counts.trials;
  if (entry.to != Trial::State::complete) return;
  added_replicates_ += !entry.from && counts.results > 0 ? 1 : 0;
  ++counts.results;
  ids_.push_back(entry.id);
  outside_.push_back(outside ? 1 : 0);
  rows_inside_ += outside ? 0 : 1;
  fill(size() - 1, entry);
}

void Dataset::fill(std::size_t row, const Ledger::Entry& entry) {
  for (Column& column : columns_) {
    column.values.resize(size(), std::numeric_limits<double>::quiet_NaN());
    column.errors.resize(size());
    const std::optional<double> value = entry.values.find(column.outcome.name);
    if (!value) continue;
    column.values[row] = std::isnan(*value) ? std::numeric_limits<double>::infinity() : column.sign * *value;
    column.errors[row] = entry.standard_errors.find(column.outcome.name).value_or(0);
  }
  if (row < summary_.rows) look_for_noise(row);
  if (row < summary_.rows_in_front && feasible(row)) summary_.front.offer(losses(row), row);
}

void Dataset::remove(TrialId id, Trial::State state, const Vector& point) {
  Tensor* rows = rows_of(state);
  if (rows == nullptr) return;
  const auto counts = counts_.find(hash_of(point));
  std::size_t row = 0;
  if (state == Trial::State::complete) {
    row = row_of(id);
    const auto erase = [row](auto& from) { from.erase(from.begin() + static_cast<std::ptrdiff_t>(row)); };
    rows_inside_ -= outside_[row] == 0 ? 1 : 0;
    erase(ids_);
    erase(outside_);
    for (Column& column : columns_) {
      erase(column.values);
      erase(column.errors);
    }
    --counts->second.results;
    summary_ = {};
  }
  while (!std::equal(point.begin(), point.end(), rows->row(row).begin())) ++row;
  rows->erase_row(row);
  if (--counts->second.trials == 0) counts_.erase(counts);
}

void Dataset::look_for_noise(std::size_t row) const {
  const std::uint64_t hash = hash_of(points_.row(row));
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    const Column& column = columns_[k];
    Noise& noise = summary_.noise[k];
    if (noise.shown || !column.has(row)) continue;
    const double first = noise.first_values.try_emplace(hash, column.values[row]).first->second;
    noise.shown = first != column.values[row] || column.errors[row] > 0;
  }
}

const Dataset::Summary& Dataset::summary() const {
  const Column& first = columns_.front();
  const auto rank = [&](std::size_t row) { return std::pair(first.impossible(row), first.values[row]); };
  summary_.noise.resize(columns_.size());
  for (std::size_t& row = summary_.rows; row < size(); ++row) {
    if (rank(row) < rank(summary_.best_row)) summary_.best_row = row;
    look_for_noise(row);
  }
  return summary_;
}

}  // namespace nninf
