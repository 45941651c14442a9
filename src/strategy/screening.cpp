module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <set>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The results beyond a huge gap above the ordinary ones. One alone is left to be judged as a suspect.
Rows penalties_among(const Vector& values) {
  // A search that closes in leaves gaps too, but below its first results. So some of those must be ordinary.
  constexpr std::size_t first_results = 20;
  constexpr std::size_t fewest_ordinary = 4;
  constexpr double gap_to_constant = 100;  // times the span of the ordinary results
  constexpr double gap_to_varying = 1e4;   // heavy tails have wide gaps, but no equal values
  Vector early;
  for (std::size_t i = 0; i < values.size() && early.size() < first_results; ++i) {
    if (std::isfinite(values[i])) early.push_back(values[i]);
  }
  if (early.size() <= fewest_ordinary) return {};
  // A quadratic can be solved within those. The first five still span the space, so two of them are ordinary
  // unless the high values are all equal.
  const double opening_ordinary = quantile(Vector(early.begin(), early.begin() + 5), 0.2);
  std::sort(early.begin(), early.end());
  const double good = early.front() / 2;  // halves, so that no difference overflows
  const auto is_beyond = [&](double value, double below, double gap) {
    return below / 2 > good && ((value / 2) - good) / gap > (below / 2) - good;
  };

  double ordinary = early[fewest_ordinary - 1];
  Vector high;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    if (is_beyond(value, early[fewest_ordinary - 1], gap_to_constant)) {
      high.push_back(value);
    } else if (value > ordinary) {
      ordinary = value;
    }
  }
  std::sort(high.begin(), high.end());
  for (std::size_t k = 0; k + 1 < high.size(); ordinary = high[k++]) {
    const bool constant = high[k] == high.back();
    if (!constant && high[k] <= opening_ordinary) continue;
    if (!is_beyond(high[k], ordinary, constant ? gap_to_constant : gap_to_varying)) continue;
    Rows rows;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] >= high[k]) rows.push_back(i);
    }
    return rows;
  }
  return {};
}

/// Whether the suspect's block has other results, and no other suspect.
bool is_alone_in_its_block(const Suspect& suspect, const std::vector<Suspect>& suspects,
                           const std::vector<Params>& blocks) {
  const auto is_beside = [&](const Suspect& other) { return blocks[other.row] == blocks[suspect.row]; };
  return std::count_if(suspects.begin(), suspects.end(), is_beside) == 1 &&
         std::count(blocks.begin(), blocks.end(), blocks[suspect.row]) > 1;
}

bool are_slight(const Vector& offsets, const Vector& values) {
  constexpr double share = 0.1;  // of the values' span, and half of what a suspect must err by
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return std::all_of(offsets.begin(), offsets.end(),
                     [span = *most - *least](double offset) { return std::abs(offset) < share * span; });
}

}  // namespace

Vector Doubts::levelled_values(const Column& column) const {
  const auto [low, high] = column.turned(column.outcome.range);
  Vector values = column.values;
  for (std::size_t row = 0; row < offsets.size(); ++row) {
    const double value = values[row];
    if (column.has(row))
      values[row] = std::clamp(value - offsets[row], std::min(low, value), std::max(high, value));
  }
  return values;
}

Vector Doubts::revised_values(const Column& column) const {
  constexpr double left_out = std::numeric_limits<double>::quiet_NaN();
  Vector values = levelled_values(column);
  for (const std::size_t row : impossible) values[row] = left_out;
  for (const std::size_t row : penalties) values[row] = std::numeric_limits<double>::infinity();
  for (const Suspect& suspect : suspects) values[suspect.row] = left_out;
  return values;
}

Rows Doubts::trusted_rows(const Column& column) const {
  const Vector values = revised_values(column);
  Rows rows;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isfinite(values[row])) rows.push_back(row);
  }
  return rows;
}

Rows remote_rows(const Dataset& data) {
  constexpr double ranges_away = 10;
  constexpr std::size_t few_part = 5;
  const std::vector<Coordinate>& coordinates = data.encoding().coordinates();
  Rows rows;
  for (std::size_t row = 0; row < data.size() && data.rows_inside() < data.size(); ++row) {
    bool remote = false;
    for (std::size_t j = 0; j < coordinates.size() && data.outside(row) > 0; ++j)
      remote = remote || (coordinates[j].ordered && std::abs(data.points()(row, j) - 0.5) > ranges_away);
    if (remote) rows.push_back(row);
  }
  return rows.size() * few_part <= data.size() ? rows : Rows();
}

Doubts impossible_results(const Column& column) {
  Doubts doubts;
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.impossible(row)) doubts.impossible.push_back(row);
  }
  return doubts.impossible.empty() || doubts.trusted_rows(column).empty() ? Doubts() : doubts;
}

Screening::Screening(const Encoding& encoding, std::size_t outcome)
    : outcome_(outcome), finder_(encoding), offset_finder_(encoding, outcome) {}

Doubts Screening::doubts(const Dataset& data, std::size_t max_rows, bool thorough, Random& random) {
  const Column& column = data.columns()[outcome_];
  if (column.is_computed()) return {};
  Doubts doubts = impossible_results(column);
  for (const std::size_t row : remote_rows(data)) doubts.impossible.push_back(row);
  if (column.outcome.goal && !column.outcome.target)
    doubts.penalties = penalties_among(doubts.revised_values(column));
  for (const std::size_t row : doubts.impossible) {
    if (column.is_saturated(row)) doubts.penalties.push_back(row);
  }
  const Rows rest = doubts.trusted_rows(column);
  if (rest.empty() || column.impossible(rest.front())) return {};
  auto earlier_suspects = last_suspects_;
  judge(doubts, data, max_rows, thorough, random);
  Rows levelled_by = rest;
  if (!data.blocks().empty()) {
    // A typo shows best as it was written, and must not shift its block; but several suspects in one block
    // are a plate that reads high. Unless the blocks hardly differ, all are judged again, on a level.
    for (const Suspect& suspect : doubts.suspects) {
      if (is_alone_in_its_block(suspect, doubts.suspects, data.blocks()))
        std::erase(levelled_by, suspect.row);
    }
    doubts.offsets = offset_finder_.offsets(data, levelled_by, false, random);
    if (!doubts.suspects.empty() && levelled_by == doubts.trusted_rows(column) &&
        are_slight(doubts.offsets, select(column.values, levelled_by)))
      return doubts;
    doubts.suspects.clear();
    last_suspects_ = std::move(earlier_suspects);
    judge(doubts, data, max_rows, thorough, random);
  }
  if (const Rows trusted = doubts.trusted_rows(column);
      doubts.drifts || (!doubts.offsets.empty() && trusted != levelled_by))
    doubts.offsets = offset_finder_.offsets(data, trusted, doubts.drifts, random);
  return doubts;
}

Doubts Screening::offsets(const Dataset& data, Random& random) {
  if (data.blocks().empty() || data.columns()[outcome_].is_computed()) return {};
  const Rows rows = Doubts().trusted_rows(data.columns()[outcome_]);
  return {.offsets = rows.empty() ? Vector() : offset_finder_.offsets(data, rows, false, random)};
}

void Screening::judge(Doubts& doubts, const Dataset& data, std::size_t max_rows, bool thorough,
                      Random& random) {
  const Rows rest = doubts.trusted_rows(data.columns()[outcome_]);
  const Vector levelled = doubts.levelled_values(data.columns()[outcome_]);
  const Vector values = select(levelled, rest);
  const Rows extreme = far_out(values);
  if (!thorough && !data.noisy(outcome_) && extreme.empty() && last_suspects_.empty()) return;

  const Rows typical =
      representative_rows(data.encoding(), data.points().select_rows(rest), values, max_rows, random);
  std::set<std::size_t> judged(typical.begin(), typical.end());
  judged.insert(extreme.begin(), extreme.end());
  Rows rows;
  Rows nominated;
  for (std::size_t k = 0; k < rest.size(); ++k) {
    const bool was_suspect = last_suspects_.contains(data.ids()[rest[k]]);
    if (was_suspect) nominated.push_back(rows.size());
    if (was_suspect || judged.contains(k)) rows.push_back(rest[k]);
  }
  TrainingSet set = training_set(data, outcome_, rows);
  set.values = select(levelled, rows);
  set.blockings.clear();
  set.lenders.clear();
  for (Suspect suspect : finder_.find(set, nominated, random, thorough)) {
    suspect.row = rows[suspect.row];
    doubts.suspects.push_back(suspect);
  }
  doubts.drifts =
      set.noisy && data.blocks().empty() && shows_drift(finder_.errors(), select(data.times(), rows));
  last_suspects_.clear();
  for (const Suspect& suspect : doubts.suspects) last_suspects_.insert(data.ids()[suspect.row]);
}

}  // namespace nninf
