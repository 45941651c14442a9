module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :subject;

namespace nninf {

Subject::Subject(const Optimizer& original, const ReportRequest& request)
    : snapshot(original),
      scope(optimizer().space(), request.fixed),
      place_of(request.place_of),
      outcomes(outcomes_in(optimizer())),
      trials(optimizer().trials()),
      suspects(is_compared(space()) ? std::vector<SuspectResult>() : optimizer().suspects()) {
  if (!place_of) place_of = [](TrialId id) { return fmt::format("trial {}", id); };
  for (Trial& trial : trials) {
    trial.params = scope.active(trial.params);
    if (trial.state == Trial::State::complete && scope.is_cheap(trial)) {
      trial = {trial.id, trial.params, Trial::State::cancelled};
      ++cheap_results;
    }
    if (trial.state == Trial::State::complete && scope.is_outside(trial)) outside.insert(trial.id);
  }
  for (const Outcome& outcome : outcomes) result_counts.push_back(count_results(trials, outcome.name));
  for (const SuspectResult& suspect : suspects) suspect_ids.insert(suspect.id);
}

std::vector<double> Subject::values_of(const Outcome& outcome) const {
  std::vector<double> values;
  for (const Trial& trial : trials) {
    if (const std::optional<double> value = trial.values.find(outcome.name)) values.push_back(*value);
  }
  return values;
}

bool Subject::varies(std::size_t outcome) const {
  const std::vector<double> values = values_of(outcomes[outcome]);
  return std::ranges::any_of(values, [&](double value) { return value != values.front(); });
}

bool Subject::has_model(std::size_t outcome) const { return result_counts[outcome] >= least_for_model; }

}  // namespace nninf
