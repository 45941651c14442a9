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
import nninf.space;
import nninf.tensor_autodiff;
import :ledger;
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

/// Visits the rows a slice at a time, since a model's memory grows with the points asked about at once.
template <class Visit>
void in_slices(const Tensor& points, Visit visit) {
  constexpr std::size_t slice = 512;
  for (std::size_t first = 0; first < points.rows(); first += slice) {
    std::vector<std::size_t> rows(std::min(slice, points.rows() - first));
    std::iota(rows.begin(), rows.end(), first);
    visit(points.select_rows(rows));
  }
}

Vector means(const Model& model, const Tensor& points) {
  Vector all;
  in_slices(points, [&](const Tensor& slice) {
    const Vector mean = model.predict(slice, false).mean;
    all.insert(all.end(), mean.begin(), mean.end());
  });
  return all;
}

/// The most typical result at the point with the lowest modelled loss. Where the model cannot tell two
/// points apart, their replicates' averages do.
std::size_t modelled_best_row(const Model& model, const History& history) {
  struct Replicates {
    double average = 0;
    double count = 0;
  };
  std::unordered_map<std::uint64_t, Replicates> groups;
  std::vector<const Replicates*> group_of;
  for (std::size_t row = 0; row < history.size(); ++row) {
    Replicates& group = groups[hash_of(history.points().row(row))];
    group.average += (history.values()[row] - group.average) / ++group.count;
    group_of.push_back(&group);
  }

  const Vector modelled = means(model, history.points());
  const auto rank = [&](std::size_t row) { return std::pair(modelled[row], group_of[row]->average); };
  const auto luck = [&](std::size_t row) { return std::abs(history.values()[row] - group_of[row]->average); };
  std::size_t best = 0;
  for (std::size_t row = 1; row < history.size(); ++row) {
    if (group_of[row] == group_of[best] ? luck(row) < luck(best) : rank(row) < rank(best)) best = row;
  }
  return best;
}

/// Each parameter's total Sobol effect, up to a common factor, by Jansen's estimator: the sum of squared
/// changes in the prediction when that parameter alone is drawn again.
Vector total_effects(const Model& model, const Encoding& encoding, Random& random) {
  const std::size_t samples = encoding.blocks().size() <= 32 ? 512 : 128;
  Tensor base;
  Tensor other;
  for (std::size_t i = 0; i < samples; ++i) {
    base.append_row(encoding.sample(random));
    other.append_row(encoding.sample(random));
  }
  const Vector before = means(model, base);
  Vector effects;
  for (const Block& block : encoding.blocks()) {
    Tensor mixed = base;
    for (std::size_t i = 0; i < samples; ++i) {
      std::copy_n(&other(i, block.offset), block.width, &mixed(i, block.offset));
    }
    effects.push_back(squared_distance(before, means(model, mixed)));
  }
  return effects;
}

}  // namespace

std::optional<Trial> Optimizer::best() const {
  const std::scoped_lock lock(state_->mutex);
  const Findings& findings = state_->ledger.findings();
  const std::optional<TrialId> leader = findings.leader();
  if (!leader) return std::nullopt;
  if (!space().objective().noisy && !findings.shows_noise()) return state_->ledger.trial(*leader);

  const Model& model = state_->current_model();
  std::optional<TrialId>& best = state_->modelled_best;
  if (!best) best = findings.ids()[modelled_best_row(model, findings.history())];
  return state_->ledger.trial(*best);
}

std::vector<Prediction> Optimizer::predict(const std::vector<Params>& points, bool noise) const {
  const Tensor rows = encode_all(state_->encoding, points);
  const std::scoped_lock lock(state_->mutex);
  const Model& model = state_->current_model();
  std::vector<Prediction> predictions;
  in_slices(rows, [&](const Tensor& slice) {
    const Forecast forecast = model.predict(slice, noise);
    for (std::size_t i = 0; i < slice.rows(); ++i) {
      predictions.push_back({state_->ledger.sign() * forecast.mean[i], forecast.sigma[i]});
    }
  });
  return predictions;
}

std::vector<double> Optimizer::acquisition(const std::vector<Params>& points) const {
  const Tensor rows = encode_all(state_->encoding, points);
  const std::scoped_lock lock(state_->mutex);
  const Model& model = state_->current_model();
  std::vector<double> wants;
  in_slices(rows, [&](const Tensor& slice) {
    for (const double score : model.acquisition(slice)) wants.push_back(-score);
  });
  return wants;
}

std::vector<TrialInfluence> Optimizer::explain(const Params& params) const {
  const Tensor point = encode_all(state_->encoding, {params});
  const std::scoped_lock lock(state_->mutex);
  const Vector influence = state_->current_model().influence(point.row(0));
  std::vector<TrialInfluence> ranked;
  ranked.reserve(influence.size());
  for (std::size_t row = 0; row < influence.size(); ++row) {
    ranked.push_back({state_->ledger.findings().ids()[row], state_->ledger.sign() * influence[row]});
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return std::pair(-std::abs(a.influence), a.id) < std::pair(-std::abs(b.influence), b.id);
  });
  return ranked;
}

std::vector<HeldOut> Optimizer::leave_one_out() const {
  const std::scoped_lock lock(state_->mutex);
  const Ledger& ledger = state_->ledger;
  const Forecast forecast = state_->current_model().leave_one_out();
  std::vector<HeldOut> results;
  results.reserve(forecast.mean.size());
  for (std::size_t row = 0; row < forecast.mean.size(); ++row) {
    results.push_back({.id = ledger.findings().ids()[row],
                       .value = ledger.sign() * ledger.history().values()[row],
                       .prediction = {ledger.sign() * forecast.mean[row], forecast.sigma[row]}});
  }
  return results;
}

std::vector<Importance> Optimizer::importance() const {
  const std::scoped_lock lock(state_->mutex);
  Random random = state_->random(Stream::importance, 0);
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
