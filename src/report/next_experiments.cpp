/// The part of a report that says what to run next.
module;

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import :findings;
import :subject;

namespace nninf {

std::vector<Trial> ask_next(Subject& subject, const ReportRequest& request) {
  constexpr std::size_t count = 4;
  Optimizer& copy = subject.snapshot.optimizer();
  try {
    if (request.candidates) return copy.ask_fixed(count, request.fixed, *request.candidates);
    std::vector<Trial> trials = copy.ask_fixed(count, request.fixed);
    std::vector<Params> rounded = rounded_settings(copy, trials, request.fixed);
    for (std::size_t i = 0; i < trials.size(); ++i) trials[i].params = std::move(rounded[i]);
    return trials;
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::exhausted && error.diagnostic().code != codes::no_network) throw;
    return {};
  }
}

Passage describe_next(const std::vector<Trial>& next, const Subject& subject, LabelCodes& codes) {
  if (next.empty()) return {};
  const std::vector<Parameter>& parameters = subject.space().parameters();
  Grid grid{{"next"}};
  for (const Parameter& parameter : parameters) grid[0].push_back(parameter.name);
  std::vector<Params> points;
  for (const Trial& trial : next) {
    std::vector<Params::Entry> settings = trial.params.entries();  // what is expected is at the target
    std::erase_if(settings, [&](const Params::Entry& entry) {
      return !is_setting(subject.scope.parameter(entry.name));
    });
    points.emplace_back(std::move(settings));
    std::vector<std::string>& row = grid.emplace_back(1 + parameters.size());
    row[0] = std::to_string(points.size());
    for (const auto& [name, value] : settings_of(trial, subject.scope))
      row[1 + subject.scope.position_of(name)] = in_full(value);
  }
  codes.use_in(grid, 1);
  std::string summary = "What the search would try next.";
  for (std::size_t k = 0; k < subject.outcomes.size(); ++k) {
    if (!subject.has_model(k)) continue;
    const std::string& name = subject.outcomes[k].name;
    const std::vector<Estimate> estimates = estimates_at(subject.optimizer(), name, points, true);
    grid[0].push_back("expected " + name);
    for (std::size_t i = 0; i < next.size(); ++i) grid[i + 1].push_back(text_of(estimates[i]));
  }
  if (grid[0].size() > 1 + parameters.size())
    summary += subject.cheap_results > 0 ? " Each interval is that of one measurement at the target."
                                         : " Each interval is that of one measurement.";
  grid[0].emplace_back("reason");
  for (std::size_t i = 0; i < next.size(); ++i) grid[i + 1].push_back(next[i].reason);
  return {std::move(summary), fitted_to_page(std::move(grid), subject.space())};
}

}  // namespace nninf
