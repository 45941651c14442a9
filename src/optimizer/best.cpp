/// Which trials a study recommends.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;
import nninf.text;
import :state;

namespace nninf {
namespace {

/// The results at one point.
struct Replicates {
  Rows rows;
  double average = 0;  // of the first objective
};

/// Each row alone, or under noise with its replicates.
std::vector<Replicates> replicates_among(const Dataset& data, const Rows& rows) {
  std::vector<Replicates> groups;
  std::unordered_map<std::uint64_t, std::size_t> positions;
  const bool noisy = data.noisy();
  for (const std::size_t row : rows) {
    const std::uint64_t key = noisy ? hash_of(data.points().row(row)) : row;
    const std::size_t position = positions.try_emplace(key, groups.size()).first->second;
    Replicates& group = position < groups.size() ? groups[position] : groups.emplace_back();
    group.rows.push_back(row);
    group.average +=
        (data.columns().front().values[row] - group.average) / static_cast<double>(group.rows.size());
  }
  return groups;
}

std::size_t most_typical(const Replicates& group, const Dataset& data) {
  const auto luck = [&](std::size_t row) {
    return std::abs(data.columns().front().values[row] - group.average);
  };
  return *std::min_element(group.rows.begin(), group.rows.end(),
                           [&](std::size_t a, std::size_t b) { return luck(a) < luck(b); });
}

/// The undominated ones among the `feasible` rows, in the order of their losses. Where the model cannot tell
/// two points apart, their replicates' averages do.
Rows front_among(const Dataset& data, const Rows& feasible, const std::vector<Vector>& values) {
  std::vector<std::tuple<Vector, double, std::size_t>> ranked;
  Front front;
  for (const Replicates& group : replicates_among(data, feasible)) {
    const std::size_t row = most_typical(group, data);
    Vector losses;
    for (std::size_t k = 0; k < data.objectives(); ++k)
      losses.push_back(data.columns()[k].loss(values[k][row]));
    front.offer(losses, row);
    ranked.emplace_back(std::move(losses), data.columns().front().loss(group.average), row);
  }
  const std::set<Vector> undominated(front.losses().begin(), front.losses().end());
  std::erase_if(ranked, [&](const auto& each) { return !undominated.contains(std::get<Vector>(each)); });
  std::sort(ranked.begin(), ranked.end());
  Rows rows;
  for (const auto& [losses, average, row] : ranked) rows.push_back(row);
  return rows;
}

/// "2.31, but must be <= 2".
std::string breach_of(double value, const Outcome& outcome) {
  const auto [low, high] = outcome.allowed;
  const double to_six_digits = parse_number(fmt::format("{:.6g}", value)).value_or(value);
  return fmt::format("{}, but must be {} {}", to_six_digits,
                     value < low ? ">=" : "<=", value < low ? low : high);
}

std::string shortfall_of(const Dataset& data, std::size_t row, const std::vector<Vector>& values) {
  std::string text = data.outside(row) > 0 ? "it lies outside the space" : "";
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Column& column = data.columns()[k];
    if (std::isfinite(values[k][row]) && column.violation(values[k][row]) == 0) continue;
    text += (text.empty() ? "" : "; ") + in_quotes(column.outcome.name);
    if (!std::isfinite(values[k][row])) {
      const char* lack = std::isinf(column.values[row]) ? " failed" : " has no value";
      text += column.has(row) ? " is suspect" : lack;
      continue;
    }
    text += (data.noisy(k) ? " is modelled as " : " is ") +
            breach_of(column.sign * values[k][row], column.outcome);
  }
  return text;
}

/// `values` holds what is believed of each outcome in each row, and NaN where nothing is.
Verdict verdict_on(const Dataset& data, const std::vector<Vector>& values) {
  const Vector violations = violations_of(data, values);
  Rows feasible;
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (violations[row] == 0) feasible.push_back(row);
  }
  if (!feasible.empty())
    return {.front = front_among(data, feasible, values), .feasible = feasible, .believed = values};
  const std::size_t nearest = lowest_of(violations);
  return {.nearest = nearest, .shortfall = shortfall_of(data, nearest, values)};
}

void warn_if_none_is_feasible(const Verdict& verdict, const Dataset& data, Notifier& notifier) {
  if (!verdict.nearest) return;
  Diagnostic warning = diagnostic_of(codes::none_feasible, "", verdict.shortfall);
  warning.trial = data.ids()[*verdict.nearest];
  notifier.warn_once(
      within(fmt::format("no trial is feasible yet; trial {} comes nearest: ", *warning.trial), "", warning));
}

}  // namespace

Model Optimizer::State::telling_model(std::size_t outcome) {
  constexpr std::size_t most_rows = 500;
  const Model& own = current_model(outcome);
  const Dataset& results = current_data();
  const Column& column = results.columns()[outcome];
  if (new_strategy.method().global || column.is_computed() || is_compared(encoding.space())) return own;
  Random stream = random(Stream::model, outcome);
  const Rows trusted = current_doubts(outcome).trusted_rows(column);
  const Rows rows = representative_rows(results, trusted, false, most_rows, stream);
  return {kernel_surrogate(ModelInputs(encoding), {.harshest_warp = 0})(training_set(results, outcome, rows),
                                                                        stream),
          rows, results.points()};
}

void Optimizer::State::warn_of_unmet_thresholds() {
  constexpr std::size_t least_results = 20;  // before that, it is no news
  const Dataset& results = current_data();
  if (has_warned_of_thresholds || results.objectives() < 2 || results.size() < least_results ||
      results.front().empty())
    return;
  const auto meets_all = [&](const Vector& losses) {
    for (std::size_t k = 0; k < losses.size(); ++k) {
      const Column& column = results.columns()[k];
      if (column.outcome.threshold && losses[k] > column.loss(column.sign * *column.outcome.threshold))
        return false;
    }
    return true;
  };
  if (std::any_of(results.front().losses().begin(), results.front().losses().end(), meets_all)) return;
  has_warned_of_thresholds = true;
  notifier->warn(
      diagnostic_of(codes::thresholds_unmet, "objectives",
                    fmt::format("none of the {} results meets all of the thresholds, so the search "
                                "seeks the nearest compromise; they may be out of reach",
                                results.size())));
}

const Verdict& Optimizer::State::current_verdict() {
  if (verdict) return *verdict;
  const Dataset& results = current_data();
  if (results.size() == 0) return verdict.emplace();
  if (is_compared(encoding.space())) {
    if (results.comparisons().empty()) return verdict.emplace();
    const std::size_t row = current_preferences().favourite();
    if (results.outside(row) == 0) return verdict.emplace(Verdict{.front = {row}});
    return verdict.emplace(Verdict{.nearest = row, .shortfall = "it lies outside the space"});
  }
  std::vector<Vector> believed;
  for (std::size_t k = 0; k < results.columns().size(); ++k) {
    const Column& column = results.columns()[k];
    const bool modelled = results.noisy(k);
    const Rows rows = (modelled ? current_doubts(k) : impossible_results(column)).trusted_rows(column);
    Vector& values = believed.emplace_back(results.size(), std::numeric_limits<double>::quiet_NaN());
    const Vector levelled =
        results.blocks().empty() ? column.values : current_doubts(k).levelled_values(column);
    for (const std::size_t row : rows) values[row] = levelled[row];
    if (!modelled || rows.empty()) continue;
    const Tensor points = results.points().select_rows(rows);
    const Vector medians = (column.constrained() ? telling_model(k) : current_model(k)).medians(points);
    for (std::size_t i = 0; i < rows.size(); ++i) values[rows[i]] = medians[i];
  }
  return verdict.emplace(verdict_on(results, believed));
}

Verdict Optimizer::State::trusted_verdict() {
  const Verdict& all = current_verdict();
  std::vector<Vector> believed = all.believed;
  for (std::size_t k = 0; k < believed.size(); ++k) {
    for (const Suspect& suspect : current_doubts(k).suspects)
      believed[k][suspect.row] = std::numeric_limits<double>::quiet_NaN();
  }
  const Verdict trusted = believed.empty() ? all : verdict_on(current_data(), believed);
  return trusted.front.empty() ? all : trusted;
}

std::vector<Trial> Optimizer::State::recommended(const Verdict& chosen) {
  const Dataset& results = current_data();
  warn_if_none_is_feasible(chosen, results, *notifier);
  std::vector<Trial> trials;
  for (const std::size_t row : chosen.front) {
    const Trial& trial = trials.emplace_back(ledger.trial(results.ids()[row]));
    for (const Column& column : results.columns()) {
      if (!column.has(row) || column.violation(column.values[row]) == 0) continue;
      const std::string& name = column.outcome.name;
      if (!warned_past_limit.emplace(trial.id, name).second) continue;
      const double value = trial.values.at(name);
      notifier->warn(on_trial(
          trial.id, diagnostic_of(codes::measured_past_limit, name,
                                  fmt::format("{} measured {}; it counts as feasible, since the model puts "
                                              "that down to noise",
                                              in_quotes(name), breach_of(value, column.outcome)))));
    }
  }
  return trials;
}

std::optional<Trial> Optimizer::best() const {
  if (space().objectives().size() > 1) {
    throw refusal(codes::unsupported, "",
                  fmt::format("best: the study has {} objectives, so no one trial is the best; use pareto",
                              space().objectives().size()));
  }
  {
    const std::scoped_lock lock(state_->mutex);
    const Dataset& data = state_->current_data();
    if (data.size() == 0) return std::nullopt;
    if (data.ranks_by_value() && !data.noisy() && data.blocks().empty())
      return state_->ledger.trial(data.ids()[data.best_row()]);
  }
  const std::vector<Trial> front = pareto();
  return front.empty() ? std::nullopt : std::optional(front.front());
}

std::vector<Trial> Optimizer::pareto() const {
  const Thinking study(*this);
  return study->recommended(study->current_verdict());
}

std::vector<Trial> Optimizer::trusted_pareto() const {
  const Thinking study(*this);
  return study->recommended(study->trusted_verdict());
}

bool Optimizer::has_reached(double target, const Params& fixed) const {
  if (!std::isfinite(target))
    throw refusal(codes::invalid_value, "target",
                  fmt::format("target: it is {}, but must be finite", target));
  if (space().objectives().size() > 1)
    throw refusal(codes::unsupported, "target",
                  fmt::format("target: it is {}, but a study of several objectives takes none", target));
  const std::scoped_lock lock(state_->mutex);
  const Params wanted = subspace_of(state_->encoding, fixed).fixed();
  const Dataset& data = state_->current_data();
  const Column& objective = data.columns().front();
  const double good_enough = objective.loss(objective.sign * target);
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (objective.loss(objective.values[row]) <= good_enough && data.feasible(row) &&
        has_values(state_->ledger.trial(data.ids()[row]).params, wanted))
      return true;
  }
  return false;
}

std::optional<Trial> Optimizer::nearest_to_feasible() const {
  const Thinking study(*this);
  const std::optional<std::size_t> row = study->current_verdict().nearest;
  if (!row) return std::nullopt;
  return study->ledger.trial(study->current_data().ids()[*row]);
}

}  // namespace nninf
