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
#include <unordered_map>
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

std::vector<HeldOut> held_out(const Model& model, const Dataset& data) {
  std::vector<HeldOut> results;
  for (const auto [mean, sigma] : model.leave_one_out()) {
    const std::size_t row = results.size();
    results.push_back({data.ids()[row], data.sign() * data.values()[row], {data.sign() * mean, sigma}});
  }
  return results;
}

/// The most typical result at the point with the lowest modelled loss. Where the model cannot tell two
/// points apart, their replicates' averages do.
std::size_t modelled_best_row(const Model& model, const Dataset& data) {
  struct Replicates {
    double average = 0;
    double count = 0;
  };
  std::unordered_map<std::uint64_t, Replicates> groups;
  std::vector<const Replicates*> group_of;
  for (std::size_t row = 0; row < data.size(); ++row) {
    Replicates& group = groups[hash_of(data.points().row(row))];
    group.average += (data.values()[row] - group.average) / ++group.count;
    group_of.push_back(&group);
  }

  const Vector modelled = means(model, data.points());
  const auto rank = [&](std::size_t row) { return std::pair(modelled[row], group_of[row]->average); };
  const auto luck = [&](std::size_t row) { return std::abs(data.values()[row] - group_of[row]->average); };
  std::size_t best = 0;
  for (std::size_t row = 1; row < data.size(); ++row) {
    if (group_of[row] == group_of[best] ? luck(row) < luck(best) : rank(row) < rank(best)) best = row;
  }
  return best;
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
    Vector changes = means(model, mixed);
    for (std::size_t i = 0; i < samples; ++i) changes[i] = (changes[i] / size) - (before[i] / size);
    effects.push_back(dot(changes, changes));
  }
  return effects;
}

}  // namespace

std::optional<Trial> Optimizer::best() const {
  const std::scoped_lock lock(state_->mutex);
  const Dataset& data = state_->current_data();
  if (data.size() == 0) return std::nullopt;
  if (!data.noisy()) return state_->ledger.trial(data.ids()[data.best_row()]);

  const Model& model = state_->current_model();
  std::optional<TrialId>& best = state_->modelled_best;
  if (!best) {
    const Dataset trusted = data.revised(state_->current_doubts().revised_values(data));
    best = trusted.ids()[modelled_best_row(model, trusted)];
  }
  return state_->ledger.trial(*best);
}

std::vector<Prediction> Optimizer::predict(const std::vector<Params>& points, bool noise) const {
  const Tensor rows = encode_all(state_->encoding, points);
  const std::scoped_lock lock(state_->mutex);
  std::vector<Prediction> predictions = state_->current_model().predict(rows, noise);
  const double sign = state_->current_data().sign();
  for (Prediction& prediction : predictions) prediction.mean *= sign;
  return predictions;
}

std::vector<Range> Optimizer::intervals(const std::vector<Params>& points, bool noise) const {
  const Tensor rows = encode_all(state_->encoding, points);
  const std::scoped_lock lock(state_->mutex);
  std::vector<Range> intervals = state_->current_model().intervals(rows, noise);
  if (state_->current_data().sign() > 0) return intervals;
  for (Range& interval : intervals) interval = {-interval.high, -interval.low};
  return intervals;
}

std::vector<double> Optimizer::acquisition(const std::vector<Params>& points) const {
  const Tensor rows = encode_all(state_->encoding, points);
  const std::scoped_lock lock(state_->mutex);
  Random random = state_->random(Stream::propose, state_->ledger.asks().size());
  Request anywhere;
  const Proposal next =
      Strategy(state_->current_strategy()).propose(state_->data_with_results(), anywhere, random);
  Vector wants(rows.rows());
  if (next.acquisition) add_scaled(wants, -1, next.acquisition(rows, nullptr));
  return wants;
}

std::vector<TrialInfluence> Optimizer::explain(const Params& params) const {
  const Tensor point = encode_all(state_->encoding, {params});
  const std::scoped_lock lock(state_->mutex);
  const Vector influence = state_->current_model().influence(point.row(0));
  const Dataset& data = state_->current_data();
  std::vector<TrialInfluence> ranked;
  ranked.reserve(influence.size());
  for (std::size_t row = 0; row < influence.size(); ++row) {
    ranked.push_back({data.ids()[row], data.sign() * influence[row]});
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return std::pair(-std::abs(a.influence), a.id) < std::pair(-std::abs(b.influence), b.id);
  });
  return ranked;
}

std::vector<HeldOut> Optimizer::leave_one_out() const {
  const std::scoped_lock lock(state_->mutex);
  return held_out(state_->current_model(), state_->current_data());
}

std::vector<HeldOut> Optimizer::suspects() const {
  const std::scoped_lock lock(state_->mutex);
  const Dataset& data = state_->current_data();
  if (data.size() == 0) return {};
  Rows rows;
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (data.impossible(row)) rows.push_back(row);
  }
  for (const Suspect& suspect : state_->current_doubts().suspects) rows.push_back(suspect.row);
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (data.excess(row) > 0 && std::find(rows.begin(), rows.end(), row) == rows.end()) rows.push_back(row);
  }
  if (rows.empty()) return {};
  const std::vector<HeldOut> all = held_out(state_->current_model(), data);
  std::vector<HeldOut> doubtful;
  for (const std::size_t row : rows) doubtful.push_back(all[row]);
  return doubtful;
}

std::vector<Importance> Optimizer::importance() const {
  const std::scoped_lock lock(state_->mutex);
  Random random = state_->random(Stream::importance);
  const Vector effects = total_effects(state_->current_model(), state_->encoding, random);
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
