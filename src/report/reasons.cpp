/// What a search is after, and why it makes each suggestion.
module;

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <functional>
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

namespace nninf {
namespace {

/// "line 7 (+12), line 3 (-4.1)". The replicates on one line count together.
std::string influences_on(const Params& params, const Optimizer& optimizer,
                          const std::function<std::string(TrialId)>& place_of) {
  constexpr std::size_t most = 3;
  constexpr double negligible = 0.01;  // of the greatest influence
  std::unordered_map<std::string, std::size_t> positions;
  std::vector<std::pair<std::string, double>> places;
  for (const auto& [id, influence] : optimizer.explain(params, optimizer.space().outcomes().front())) {
    if (influence == 0) break;
    const auto [entry, is_new] = positions.try_emplace(place_of(id), places.size());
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

}  // namespace

Grid reasons_for(const Optimizer& optimizer, const std::vector<Trial>& trials,
                 const std::function<std::string(TrialId)>& place_of) {
  const std::vector<Trial> known = optimizer.trials();
  const std::vector<std::string>& outcomes = optimizer.space().outcomes();
  std::vector<Params> points;
  for (const Trial& trial : trials) points.push_back(trial.params);
  Grid grid(1 + trials.size());
  for (const std::string& outcome : outcomes) {
    grid[0].insert(grid[0].end(), {"expected " + outcome, outcome + " low", outcome + " high"});
    const bool modelled = count_results(known, outcome) >= least_for_model;
    const auto estimates =
        modelled ? estimates_at(optimizer, outcome, points, true) : std::vector<Estimate>();
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const auto figures = modelled ? figures_of(estimates[i]) : std::array<std::string, 3>();
      grid[i + 1].insert(grid[i + 1].end(), figures.begin(), figures.end());
    }
  }
  grid[0].insert(grid[0].end(), {"reason", "influenced by"});
  const bool explained = count_results(known, outcomes.front()) >= least_for_model;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    grid[i + 1].push_back(trials[i].reason);
    grid[i + 1].push_back(explained ? influences_on(points[i], optimizer, place_of) : "");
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
