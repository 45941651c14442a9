/// What a caller can learn from the model of a study.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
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
  for (const Params& params : points) {
    try {
      rows.append_row(encoding.encode(encoding.checked(params)));
    } catch (const Error& error) {
      if (points.size() == 1) throw;
      throw in_element("points", rows.rows(), error);
    }
  }
  return rows;
}

/// What `answer` gives for the points of each level of the fidelity, in the order of `points`.
template <class Answer>
auto by_level(const Encoding& encoding, const std::vector<Params>& points, const Answer& answer) {
  const Tensor encoded = encode_all(encoding, points);
  std::map<std::size_t, Rows> levels;
  for (std::size_t i = 0; i < points.size(); ++i)
    levels[encoding.fidelities().level_of(points[i])].push_back(i);
  if (points.empty()) levels[encoding.fidelities().target()];
  decltype(answer(encoded, 0)) all(points.size());
  for (const auto& [level, rows] : levels) {
    const auto some = answer(encoded.select_rows(rows), level);
    for (std::size_t k = 0; k < rows.size(); ++k) all[rows[k]] = some[k];
  }
  return all;
}

/// The prediction gets the result's offset back.
HeldOut held_out(const Dataset& data, const Column& column, std::size_t row, Prediction others,
                 const Vector& offsets) {
  if (!offsets.empty()) others.mean += offsets[row];
  return {data.ids()[row], column.sign * column.values[row], {column.sign * others.mean, others.sigma}};
}

/// The parameter's value that lies nearest to a coordinate.
double number_at(Parameter parameter, double coordinate) {
  parameter.name = "x";
  parameter.when.clear();
  const Encoding alone(Space{std::move(parameter)});
  Vector point{coordinate};
  static_cast<void>(alone.project(point));
  return alone.decode(point).number("x");
}

/// The impossible results, those that the others contradict, and those a little outside the range.
Rows suspect_rows(const Column& column, const Doubts& doubts) {
  Rows rows;
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.impossible(row)) rows.push_back(row);
  }
  for (const Suspect& suspect : doubts.suspects) rows.push_back(suspect.row);
  Column levelled = column;  // a plate that reads high may explain a yield of 104%
  levelled.values = doubts.levelled_values(column);
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.excess(row) > 0 && levelled.excess(row) > 0 &&
        std::find(rows.begin(), rows.end(), row) == rows.end())
      rows.push_back(row);
  }
  return rows;
}

/// Random points, and for each a second one from which a parameter can be drawn again.
class Redraws {
 public:
  Redraws(const Model& model, const Encoding& encoding, std::size_t samples, Random& random)
      : model_(model), encoding_(encoding) {
    for (std::size_t i = 0; i < samples; ++i) {
      base_.append_row(encoding.sample(random));
      other_.append_row(encoding.sample(random));
    }
    before_ = model.medians(base_);
    for (const double median : before_) size_ = std::max(size_, std::abs(median));
  }

  /// A parameter's total Sobol effect, up to a common factor, by Jansen's estimator: the mean squared change
  /// in the prediction when it alone is drawn again, at the first `samples` points.
  [[nodiscard]] double total_effect(std::size_t parameter, std::size_t samples) const {
    Tensor mixed;
    for (std::size_t i = 0; i < samples; ++i) mixed.append_row(base_.row(i));
    for (std::size_t j = 0; j < encoding_.width(); ++j) {
      if (encoding_.coordinates()[j].parameter != parameter) continue;
      for (std::size_t i = 0; i < samples; ++i) mixed(i, j) = other_(i, j);
    }
    for (std::size_t i = 0; i < samples && !encoding_.branches().empty(); ++i)
      static_cast<void>(encoding_.project(mixed.row(i)));  // so that what is inactive has no effect
    Vector changes = model_.medians(mixed);
    for (std::size_t i = 0; i < samples; ++i) changes[i] = (changes[i] / size_) - (before_[i] / size_);
    return dot(changes, changes) / static_cast<double>(samples);
  }

 private:
  const Model& model_;
  const Encoding& encoding_;
  Tensor base_;
  Tensor other_;
  Vector before_;
  double size_ = 1e-300;  // the unit of the changes, so that no square overflows
};

/// Each parameter costs a pass over the samples. So many parameters share a budget of predictions, and only
/// the leading ones are then measured in full.
Vector total_effects(const Model& model, const Encoding& encoding, Random& random) {
  constexpr std::size_t few_parameters = 32;
  constexpr std::size_t budget = 12'800;
  constexpr std::size_t fewest_samples = 8;  // they seldom miss an effect by more than a factor of five
  const std::size_t parameters = encoding.space().parameters().size();
  const std::size_t full = parameters <= few_parameters ? 512 : 128;
  const std::size_t first_pass =
      parameters <= few_parameters ? full : std::clamp(budget / parameters, fewest_samples, full);
  const Redraws redraws(model, encoding, full, random);
  Vector effects;
  for (std::size_t p = 0; p < parameters; ++p) {
    effects.push_back(redraws.total_effect(p, first_pass));
    note_progress(p + 1, parameters);
  }
  if (first_pass == full) return effects;

  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t p = 0; p < parameters; ++p) ranked.emplace_back(-effects[p], p);
  std::sort(ranked.begin(), ranked.end());
  ranked.resize(few_parameters);
  for (const auto& [rank, p] : ranked) effects[p] = redraws.total_effect(p, full);
  return effects;
}

}  // namespace

std::vector<Prediction> Optimizer::predict(const std::vector<Params>& points, bool noise,
                                           std::string_view outcome) const {
  const Thinking study(*this);
  const std::size_t k = study->outcome_asked(outcome);
  auto predictions = by_level(study->encoding, points, [&](const Tensor& rows, std::size_t level) {
    return study->current_model(k, level).predict(rows, noise);
  });
  const double sign = study->current_data().columns()[k].sign;
  for (Prediction& prediction : predictions) prediction.mean *= sign;
  return predictions;
}

std::vector<Range> Optimizer::intervals(const std::vector<Params>& points, bool noise,
                                        std::string_view outcome) const {
  const Thinking study(*this);
  const std::size_t k = study->outcome_asked(outcome);
  auto intervals = by_level(study->encoding, points, [&](const Tensor& rows, std::size_t level) {
    return study->current_model(k, level).intervals(rows, noise);
  });
  const Column& column = study->current_data().columns()[k];
  for (Range& interval : intervals) interval = column.turned(interval);
  return intervals;
}

Proposal Optimizer::State::next_proposal() {
  require_network();
  Random stream = random(Stream::propose, ledger.asks().size());
  Request anywhere;
  return Strategy(current_strategy()).propose(current_data(), anywhere, stream);
}

std::vector<std::pair<std::string, Range>> Optimizer::trust_region() const {
  const Thinking study(*this, true);
  const Proposal next = study->next_proposal();
  std::vector<std::pair<std::string, Range>> bounds;
  for (std::size_t j = 0; j < next.low.size(); ++j) {
    const Coordinate& coordinate = study->encoding.coordinates()[j];
    const Parameter& parameter = study->encoding.space().parameters()[coordinate.parameter];
    if (coordinate.ordered && parameter.shape.empty() && parameter.type != Parameter::Type::boolean)
      bounds.emplace_back(parameter.name,
                          Range{number_at(parameter, next.low[j]), number_at(parameter, next.high[j])});
  }
  return bounds;
}

std::vector<double> Optimizer::acquisition(const std::vector<Params>& points) const {
  const Thinking study(*this, true);
  const Tensor rows = encode_all(study->encoding, points);
  static_cast<void>(study->data_with_results());
  const Proposal next = study->next_proposal();
  Vector wants(rows.rows());
  if (next.acquisition) add_scaled(wants, -1, next.acquisition(rows, nullptr));
  return wants;
}

std::vector<TrialInfluence> Optimizer::explain(const Params& params, std::string_view outcome) const {
  if (is_compared(space())) {
    if (!outcome.empty()) static_cast<void>(outcome_named(space(), outcome));
    std::vector<TrialInfluence> ranked;
    for (const auto& [comparison, influence] : explain_comparisons(params))
      ranked.push_back({comparison.winner, influence});
    return ranked;
  }
  const Thinking study(*this);
  const std::size_t k = study->outcome_asked(outcome);
  const Tensor point = encode_all(study->encoding, {params});
  const std::size_t level = study->encoding.fidelities().level_of(params);
  const Model& model = study->current_model(k, level);
  const Vector influence = model.influence(point.row(0));
  const Dataset& data = study->current_data().at_level(level);
  std::vector<TrialInfluence> ranked;
  ranked.reserve(influence.size());
  for (std::size_t row = 0; row < influence.size(); ++row) {
    const Column& column = data.columns()[k];
    if (column.has(row)) ranked.push_back({data.ids()[row], column.sign * influence[row]});
  }
  if (level > 0) {
    for (const auto& [lender, shifts] : model.influence_of_lenders(point.row(0))) {
      for (std::size_t i = 0; lender->is_proxy && i < shifts.size(); ++i)
        ranked.push_back({lender->rows[i], data.columns()[k].sign * shifts[i]});
    }
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return std::pair(-std::abs(a.influence), a.id) < std::pair(-std::abs(b.influence), b.id);
  });
  return ranked;
}

std::vector<HeldOut> Optimizer::State::leave_one_out(std::size_t outcome, std::size_t most) {
  require_numbers(encoding.space(), "leave_one_out");
  const Model& model = current_model(outcome);
  const Dataset& results = current_data();
  const Column& column = results.columns()[outcome];
  const Rows remote = remote_rows(results);  // where no model claims to predict
  Rows rows;
  for (std::size_t row = 0; row < results.size(); ++row) {
    if (column.has(row) && !std::binary_search(remote.begin(), remote.end(), row)) rows.push_back(row);
  }
  if (rows.size() > most) {
    Rows sample = random(Stream::sample, outcome).choose(most, rows.size());
    for (std::size_t& each : sample) each = rows[each];
    rows = std::move(sample);
  }
  const std::vector<Prediction> others = model.leave_one_out(rows);
  const bool is_screened = new_strategy.method().robust || !results.blocks().empty();
  const Vector offsets = is_screened ? current_doubts(outcome).offsets : Vector();
  std::vector<HeldOut> all;
  for (std::size_t i = 0; i < rows.size(); ++i)
    all.push_back(held_out(results, column, rows[i], others[i], offsets));
  return all;
}

std::vector<HeldOut> Optimizer::leave_one_out(std::string_view outcome) const {
  const Thinking study(*this);
  return study->leave_one_out(study->outcome_asked(outcome), study->ledger.trials().size());
}

std::vector<SuspectResult> Optimizer::suspects() const {
  const Thinking study(*this);
  const Dataset& data = study->current_data();
  std::vector<SuspectResult> found;
  for (std::size_t k = 0;
       k < data.columns().size() && data.size() > 0 && !is_compared(study->encoding.space()); ++k) {
    const Column& column = data.columns()[k];
    const Rows rows = suspect_rows(column, study->current_doubts(k));
    if (rows.empty()) continue;
    const std::vector<Prediction> others = study->current_model(k).leave_one_out(rows);
    for (std::size_t i = 0; i < rows.size(); ++i)
      found.push_back({held_out(data, column, rows[i], others[i], study->current_doubts(k).offsets),
                       column.outcome.name});
  }
  return found;
}

std::vector<Importance> Optimizer::importance(std::string_view outcome) const {
  const Thinking study(*this);
  const std::size_t k = study->outcome_asked(outcome);
  Random random = study->random(Stream::importance);
  const Vector effects = total_effects(study->current_model(k), study->encoding, random);
  const double total = std::accumulate(effects.begin(), effects.end(), 0.0);
  std::vector<Importance> ranked;
  ranked.reserve(effects.size());
  for (std::size_t i = 0; i < effects.size(); ++i) {
    if (!is_setting(study->encoding.space().parameters()[i])) continue;
    ranked.push_back({study->encoding.space().parameters()[i].name, total > 0 ? effects[i] / total : 0});
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return a.share == b.share ? a.name < b.name : a.share > b.share;
  });
  return ranked;
}

}  // namespace nninf
