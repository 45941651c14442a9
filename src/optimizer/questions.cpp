/// What a caller can learn from the model of a study.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import :state;

namespace nninf {
namespace {

Tensor encode_all(const Encoding& encoding, const std::vector<Params>& points) {
  Tensor rows;
  std::vector<std::string> ignored;  // a question may go a little outside the bounds
  for (const Params& params : points) {
    try {
      rows.append_row(encoding.encode(encoding.checked(params, ignored)));
    } catch (const Error& error) {
      if (points.size() == 1) throw;
      throw Error(fmt::format("points[{}]: {}", rows.rows(), error.what()));
    }
  }
  return rows;
}

Vector means(const Model& model, const Tensor& points) {
  Vector all;
  for (const Prediction& prediction : model.predict(points, false)) all.push_back(prediction.mean);
  return all;
}

HeldOut held_out(const Dataset& data, const Column& column, std::size_t row, Prediction others) {
  return {data.ids()[row], column.sign * column.values[row], {column.sign * others.mean, others.sigma}};
}

/// The impossible results, those that the others contradict, and those a little outside the range.
Rows suspect_rows(const Column& column, const Doubts& doubts) {
  Rows rows;
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.impossible(row)) rows.push_back(row);
  }
  for (const Suspect& suspect : doubts.suspects) rows.push_back(suspect.row);
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.excess(row) > 0 && std::find(rows.begin(), rows.end(), row) == rows.end()) rows.push_back(row);
  }
  return rows;
}

/// Each parameter's total Sobol effect, up to a common factor, by Jansen's estimator: the sum of squared
/// changes in the prediction when that parameter alone is drawn again.
Vector total_effects(const Model& model, const Encoding& encoding, Random& random) {
  constexpr std::size_t few_parameters = 32;  // each costs a pass over the samples
  const std::size_t parameters = encoding.space().parameters().size();
  const std::size_t samples = parameters <= few_parameters ? 512 : 128;
  Tensor base;
  Tensor other;
  for (std::size_t i = 0; i < samples; ++i) {
    base.append_row(encoding.sample(random));
    other.append_row(encoding.sample(random));
  }
  const Vector before = means(model, base);
  double size = 1e-300;  // the unit of the changes, so that no square overflows
  for (const double mean : before) size = std::max(size, std::abs(mean));
  Vector effects;
  for (std::size_t p = 0, j = 0; p < parameters; ++p) {
    Tensor mixed = base;
    for (; j < encoding.width() && encoding.coordinates()[j].parameter == p; ++j) {
      for (std::size_t i = 0; i < samples; ++i) mixed(i, j) = other(i, j);
    }
    for (std::size_t i = 0; i < samples && !encoding.branches().empty(); ++i)
      static_cast<void>(encoding.project(mixed.row(i)));  // so that what is inactive has no effect
    Vector changes = means(model, mixed);
    for (std::size_t i = 0; i < samples; ++i) changes[i] = (changes[i] / size) - (before[i] / size);
    effects.push_back(dot(changes, changes));
  }
  return effects;
}

}  // namespace

std::vector<Prediction> Optimizer::predict(const std::vector<Params>& points, bool noise,
                                           std::string_view outcome) const {
  const std::scoped_lock lock(state_->mutex);
  const std::size_t k = state_->outcome_asked(outcome);
  const Tensor rows = encode_all(state_->encoding, points);
  std::vector<Prediction> predictions = state_->current_model(k).predict(rows, noise);
  const double sign = state_->current_data().columns()[k].sign;
  for (Prediction& prediction : predictions) prediction.mean *= sign;
  return predictions;
}

std::vector<Range> Optimizer::intervals(const std::vector<Params>& points, bool noise,
                                        std::string_view outcome) const {
  const std::scoped_lock lock(state_->mutex);
  const std::size_t k = state_->outcome_asked(outcome);
  const Tensor rows = encode_all(state_->encoding, points);
  std::vector<Range> intervals = state_->current_model(k).intervals(rows, noise);
  const Column& column = state_->current_data().columns()[k];
  for (Range& interval : intervals) interval = column.turned(interval);
  return intervals;
}

std::vector<double> Optimizer::acquisition(const std::vector<Params>& points) const {
  const std::scoped_lock lock(state_->mutex);
  const Tensor rows = encode_all(state_->encoding, points);
  Random random = state_->random(Stream::propose, state_->ledger.asks().size());
  Request anywhere;
  const Proposal next =
      Strategy(state_->current_strategy()).propose(state_->data_with_results(), anywhere, random);
  Vector wants(rows.rows());
  if (next.acquisition) add_scaled(wants, -1, next.acquisition(rows, nullptr));
  return wants;
}

std::vector<TrialInfluence> Optimizer::explain(const Params& params, std::string_view outcome) const {
  const std::scoped_lock lock(state_->mutex);
  const std::size_t k = state_->outcome_asked(outcome);
  const Tensor point = encode_all(state_->encoding, {params});
  const Vector influence = state_->current_model(k).influence(point.row(0));
  const Dataset& data = state_->current_data();
  std::vector<TrialInfluence> ranked;
  ranked.reserve(influence.size());
  for (std::size_t row = 0; row < influence.size(); ++row) {
    const Column& column = data.columns()[k];
    if (column.has(row)) ranked.push_back({data.ids()[row], column.sign * influence[row]});
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return std::pair(-std::abs(a.influence), a.id) < std::pair(-std::abs(b.influence), b.id);
  });
  return ranked;
}

std::vector<HeldOut> Optimizer::leave_one_out(std::string_view outcome) const {
  const std::scoped_lock lock(state_->mutex);
  const std::size_t k = state_->outcome_asked(outcome);
  const std::vector<Prediction> others = state_->current_model(k).leave_one_out();
  const Dataset& data = state_->current_data();
  const Column& column = data.columns()[k];
  const Rows remote = remote_rows(data);  // where no model claims to predict
  std::vector<HeldOut> results;
  for (std::size_t row = 0; row < others.size(); ++row) {
    if (column.has(row) && !std::binary_search(remote.begin(), remote.end(), row))
      results.push_back(held_out(data, column, row, others[row]));
  }
  return results;
}

std::vector<SuspectResult> Optimizer::suspects() const {
  const std::scoped_lock lock(state_->mutex);
  const Dataset& data = state_->current_data();
  std::vector<SuspectResult> found;
  for (std::size_t k = 0; k < data.columns().size() && data.size() > 0; ++k) {
    const Column& column = data.columns()[k];
    const Rows rows = suspect_rows(column, state_->current_doubts(k));
    if (rows.empty()) continue;
    const std::vector<Prediction> others = state_->current_model(k).leave_one_out();
    for (const std::size_t row : rows)
      found.push_back({held_out(data, column, row, others[row]), column.outcome.name});
  }
  return found;
}

std::vector<Importance> Optimizer::importance(std::string_view outcome) const {
  const std::scoped_lock lock(state_->mutex);
  const std::size_t k = state_->outcome_asked(outcome);
  Random random = state_->random(Stream::importance);
  const Vector effects = total_effects(state_->current_model(k), state_->encoding, random);
  const double total = std::accumulate(effects.begin(), effects.end(), 0.0);
  std::vector<Importance> ranked;
  ranked.reserve(effects.size());
  for (std::size_t i = 0; i < effects.size(); ++i) {
    ranked.push_back({space().parameters()[i].name, total > 0 ? effects[i] / total : 0});
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return a.share == b.share ? a.name < b.name : a.share > b.share;
  });
  return ranked;
}

}  // namespace nninf
