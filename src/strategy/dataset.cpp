module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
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

Dataset::Dataset(const Encoding& encoding, std::optional<Goal> goal, const std::vector<Lenders>& campaigns)
    : encoding_(encoding), has_blocks_(has_blocks(encoding.space())) {
  for (Outcome& outcome : outcomes_of(encoding_.space())) {
    if (goal && outcome.goal) outcome.goal = goal;
    may_repeat_ = may_repeat_ || outcome.noisy || is_compared(encoding_.space());
    columns_.emplace_back(std::move(outcome));
    if (!campaigns.empty()) columns_.back().lenders = campaigns[columns_.size() - 1];
  }
  while (level() < encoding.fidelities().target()) {
    Dataset cheaper = *this;
    cheaper.has_blocks_ = true;
    for (Column& column : cheaper.columns_) column.outcome.range = {};  // it may have units of its own
    cheaper_.push_back(std::move(cheaper));
  }
}

void Dataset::follow(const Ledger& ledger, std::size_t end) {
  for (Dataset& cheaper : cheaper_) cheaper.follow(ledger, end);
  if (end == ledger.entries().size()) comparisons_ = ledger.comparisons();
  for (; entries_ < end; ++entries_) {
    const Ledger::Entry& entry = ledger.entries()[entries_];
    const Params& params = ledger.trial(entry.id).params;
    if (encoding_.fidelities().level_of(params) != level()) continue;
    standings_.clear();
    if (entry.from == Trial::State::complete && entry.to == Trial::State::complete) {
      fill(row_of(entry.id), entry, params);
      continue;
    }
    const Vector point = encoding_.encode(params);
    if (entry.from) remove(entry.id, *entry.from, point);
    add(entry, params, point,
        entry.to == Trial::State::complete && ledger.earlier(entry.id) &&
            encoding_.fit_of(params) != Fit::inside,
        entry.from == Trial::State::pending && !ledger.trial(entry.id).reason.empty());
    if (entries_ < ledger.epoch().value_or(Ledger::Epoch{}).entries) earlier_rows_ = size();
  }
}

void Dataset::expect(const Params& params) {
  const std::size_t own = encoding_.fidelities().level_of(params);
  Dataset& data = own < level() ? cheaper_[own] : *this;
  data.standings_.clear();
  data.add({}, params, encoding_.encode(params), false, false);
}

Dataset Dataset::revised(const std::vector<Vector>& values) const {
  Dataset copy = *this;
  Rows kept;
  for (std::size_t row = 0; row < size(); ++row) {
    const auto any = [&](auto test) {
      return std::any_of(values.begin(), values.end(),
                         [&](const Vector& column) { return test(column[row]); });
    };
    if (any([](double value) { return std::isfinite(value); })) {
      kept.push_back(row);
    } else if (any([](double value) { return std::isinf(value); })) {
      copy.failed_.append_row(points_.row(row));
    } else {
      ++copy.left_out_;
    }
  }
  for (std::size_t k = 0; k < columns_.size(); ++k) copy.columns_[k].values = values[k];
  copy.keep(kept);
  return copy;
}

Dataset Dataset::part(const std::function<bool(std::span<const double>)>& belong,
                      const std::vector<Lenders>& more) const {
  Dataset copy = *this;
  const auto rows_among = [&](const Tensor& points) {
    Rows rows;
    for (std::size_t row = 0; row < points.rows(); ++row) {
      belong(points.row(row)) ? rows.push_back(row)
                              : static_cast<void>(copy.counts_.erase(hash_of(points.row(row))));
    }
    return rows;
  };
  copy.keep(rows_among(points_));
  copy.pending_ = pending_.select_rows(rows_among(pending_));
  copy.failed_ = failed_.select_rows(rows_among(failed_));
  copy.added_replicates_ = 0;
  for (std::size_t k = 0; k < more.size(); ++k)
    copy.columns_[k].lenders.insert(copy.columns_[k].lenders.end(), more[k].begin(), more[k].end());
  return copy;
}

void Dataset::keep(const Rows& rows) {
  points_ = points_.select_rows(rows);
  for (Column& column : columns_) {
    column.values = select(column.values, rows);
    column.errors = select(column.errors, rows);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    ids_[i] = ids_[rows[i]];
    if (has_blocks_) blocks_[i] = Params(blocks_[rows[i]]);
  }
  ids_.resize(rows.size());
  blocks_.resize(has_blocks_ ? rows.size() : 0);
  times_ = select(times_, rows);
  outside_ = select(outside_, rows);
  earlier_rows_ =
      static_cast<std::size_t>(std::lower_bound(rows.begin(), rows.end(), earlier_rows_) - rows.begin());
  recount();
}

Dataset Dataset::within(Encoding subspace) const {
  Dataset copy = *this;
  for (Dataset& cheaper : copy.cheaper_) cheaper = cheaper.within(subspace);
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

void Dataset::add(const Ledger::Entry& entry, const Params& params, const Vector& point, bool outside,
                  bool is_timely) {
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
  if (has_blocks_) blocks_.push_back(shifts_of(params, encoding_.space()));
  times_.push_back(is_timely ? static_cast<double>(entries_) : 0);
  outside_.push_back(outside ? 1 : 0);
  rows_inside_ += outside ? 0 : 1;
  fill(size() - 1, entry, params);
}

void Dataset::fill(std::size_t row, const Ledger::Entry& entry, const Params& params) {
  const OutcomeValues computed = encoding_.computed(params);
  for (Column& column : columns_) {
    column.values.resize(size(), std::numeric_limits<double>::quiet_NaN());
    column.errors.resize(size());
    const std::optional<double> value =
        (column.is_computed() ? computed : entry.values).find(column.outcome.name);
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
    if (has_blocks_) erase(blocks_);
    erase(times_);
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
