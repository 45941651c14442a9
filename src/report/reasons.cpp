/// What a search is after, and why it makes each suggestion.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.strategy;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// "line 7 (+12), line 3 (-4.1)". The replicates on one line count together.
std::string strongest_of(const std::vector<std::pair<std::string, double>>& influences) {
  constexpr std::size_t most = 3;
  constexpr double negligible = 0.01;  // of the greatest influence
  std::unordered_map<std::string, std::size_t> positions;
  std::vector<std::pair<std::string, double>> places;
  for (const auto& [place, influence] : influences) {
    const auto [entry, is_new] = positions.try_emplace(place, places.size());
    if (is_new) places.emplace_back(entry->first, 0);
    places[entry->second].second += influence;
  }
  std::ranges::sort(places, {}, [](const auto& place) {
    return std::pair(-std::abs(place.second), std::string_view(place.first));
  });
  std::string text;
  for (std::size_t i = 0; i < std::min(places.size(), most); ++i) {
    const auto& [place, influence] = places[i];
    if (std::abs(influence) <= negligible * std::abs(places.front().second)) break;
    text += fmt::format("{}{} ({}{})", i > 0 ? ", " : "", place, influence > 0 ? "+" : "",
                        plain_number(influence, 2));
  }
  return text;
}

/// Whether there are enough results at the fidelity of `params` for a model of them.
bool is_modelled(const Params& params, const std::string& outcome, std::vector<Trial> trials,
                 const Fidelities& fidelities) {
  std::erase_if(trials, [&](const Trial& trial) {
    return fidelities.level_of(trial.params) != fidelities.level_of(params);
  });
  return count_results(trials, outcome) >= least_for_model;
}

}  // namespace

Grid reasons_for(const Optimizer& optimizer, const std::vector<Trial>& trials,
                 const std::function<std::string(TrialId)>& place_of,
                 const std::function<std::string(const RowInfluence&)>& place_in) {
  const std::vector<Trial> known = optimizer.trials();
  const std::vector<std::string>& outcomes = optimizer.space().outcomes();
  const Fidelities fidelities(optimizer.space());
  std::map<std::size_t, Rows> levels;
  for (std::size_t i = 0; i < trials.size(); ++i) levels[fidelities.level_of(trials[i].params)].push_back(i);
  Grid grid(1 + trials.size());
  for (const std::string& outcome : outcomes)
    grid[0].insert(grid[0].end(), {"expected " + outcome, outcome + " low", outcome + " high"});
  grid[0].insert(grid[0].end(), {"reason", "influenced by"});
  for (const auto& [level, rows] : levels) {
    std::vector<Params> points;
    for (const std::size_t i : rows) points.push_back(trials[i].params);
    for (const std::string& outcome : outcomes) {
      const bool modelled = is_modelled(points.front(), outcome, known, fidelities);
      const auto estimates =
          modelled ? estimates_at(optimizer, outcome, points, true) : std::vector<Estimate>();
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto figures = modelled ? figures_of(estimates[k]) : std::array<std::string, 3>();
        grid[rows[k] + 1].insert(grid[rows[k] + 1].end(), figures.begin(), figures.end());
      }
    }
    const bool explained = is_modelled(points.front(), outcomes.front(), known, fidelities);
    for (const std::size_t i : rows) {
      std::vector<std::pair<std::string, double>> influences;
      for (const auto& [id, influence] :
           explained ? optimizer.explain(trials[i].params, outcomes.front()) : std::vector<TrialInfluence>())
        influences.emplace_back(place_of(id), influence);
      if (place_in && (explained || trials[i].reason == reasons::earlier_campaign)) {
        for (const RowInfluence& row : optimizer.explain_campaigns(trials[i].params, outcomes.front()))
          influences.emplace_back(place_in(row), row.influence);
      }
      grid[i + 1].insert(grid[i + 1].end(), {trials[i].reason, strongest_of(influences)});
    }
  }
  return grid;
}

std::string aims_of(const Optimizer& optimizer) {
  std::string aims;
  for (const Outcome& outcome : outcomes_in(optimizer)) {
    if (!outcome.goal) continue;
    aims += outcome.target
                ? fmt::format(", aiming {} at {}", outcome.name, plain_number(*outcome.target))
                : (outcome.goal == Goal::maximize ? ", maximising " : ", minimising ") + outcome.name;
  }
  return static_cast<char>(std::toupper(aims[2])) + aims.substr(3);
}

}  // namespace nninf
