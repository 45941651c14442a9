/// The part of a report that names the best trial, or the front.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :findings;
import :subject;

namespace nninf {
namespace {

/// A label is given in full, after its code.
Grid settings_grid(const Trial& trial, const Scope& scope, LabelCodes& codes) {
  Grid settings{{"parameter", "value"}};
  for (const auto& [name, value] : settings_of(trial, scope)) {
    if (scope.parameter(name).role == Parameter::Role::block) continue;
    const std::string text = in_full(value);
    const std::string shown = codes.use(name, text);
    settings.push_back({name, shown == text ? text : fmt::format("{}: {}", shown, text)});
  }
  return settings;
}

std::string expectation_at(const Trial& trial, const Subject& subject) {
  return text_of(estimates_at(subject.optimizer(), subject.outcomes[0].name, {trial.params}).front());
}

/// The result in the space that is the best as measured: `chosen`, unless another beats it.
const Trial& best_as_measured(const Trial& chosen, const Subject& subject) {
  const Outcome& objective = subject.outcomes[0];
  const Trial* best = &subject.trials[chosen.id];
  for (const Trial& trial : subject.trials) {
    if (standing_of(trial, subject.outcomes) == Standing::feasible && !subject.outside.contains(trial.id) &&
        loss_of(trial.values.at(objective.name), objective) <
            loss_of(best->values.at(objective.name), objective))
      best = &trial;
  }
  return *best;
}

/// Sentences on why `chosen` is not the best measurement, if it is not.
std::string rival_of(const Trial& chosen, const Subject& subject) {
  const Trial& rival = best_as_measured(chosen, subject);
  if (rival.id == chosen.id) return "";
  const Outcome& objective = subject.outcomes[0];
  const bool noisy = subject.snapshot.is_noisy(0);
  const char* const extreme = objective.target                   ? "closest"
                              : objective.goal == Goal::maximize ? "highest"
                                                                 : "lowest";
  const std::string text =
      fmt::format("{}\nThe {} measurement is {}, on {}",
                  noisy ? "\nThe model chose these settings: results vary between runs, so it weighs each "
                          "against the others."
                        : "",
                  extreme, plain_number(rival.values.at(objective.name)), subject.place_of(rival.id));
  if (subject.is_suspect(rival.id)) return text + ", but it is suspicious.";
  if (rival.params == subject.trials[chosen.id].params) return text + ", with the same settings.";
  if (!noisy && has_blocks(subject.space())) return text + ", but not once the offsets are taken out.";
  if (!noisy) return text + ", but the model expects those settings to break a constraint.";
  return text + (subject.has_model(0)
                     ? fmt::format(", where the model expects {}.", expectation_at(rival, subject))
                     : ".");
}

Leaders the_best(const Trial& best, const Subject& subject, LabelCodes& codes) {
  const std::string& name = subject.outcomes[0].name;
  std::string summary =
      fmt::format("{} = {}, on {}.", name, plain_number(best.values.at(name)), subject.place_of(best.id));
  if (subject.has_model(0))
    summary += fmt::format(" The model expects {} there.", expectation_at(best, subject));
  if (subject.is_suspect(best.id)) summary += "\nThis result is suspicious: check it before you rely on it.";
  return {Leaders::Kind::best,
          {best},
          "Best settings",
          summary + rival_of(best, subject),
          settings_grid(best, subject.scope, codes)};
}

Leaders the_front(const Subject& subject, LabelCodes& codes) {
  const std::vector<Trial> front = subject.optimizer().trusted_pareto();
  Grid grid = grid_of(front, subject.scope, subject.place_of);
  codes.use_in(grid, 1 + subject.outcomes.size());
  add_caveats(grid, front, subject);
  std::string summary = fmt::format("{} that no other{} beats in one objective without losing in another.",
                                    counted(front.size(), "result"),
                                    subject.space().outcome_constraints().empty() ? "" : " feasible one");
  std::vector<std::string> noisy;
  for (std::size_t k = 0; k < subject.outcomes.size(); ++k) {
    if (subject.snapshot.is_noisy(k)) noisy.push_back(subject.outcomes[k].name);
  }
  if (!noisy.empty()) {
    summary +=
        fmt::format("\nThe model chose them: results vary between runs, so it goes by what it expects of {}.",
                    first_few(noisy));
  }
  std::vector<std::string> doubted;
  for (const Trial& trial : doubted_leaders(subject.optimizer()))
    doubted.push_back(subject.place_of(trial.id));
  if (!doubted.empty()) summary += fmt::format("\nLeft out as suspicious: {}.", first_few(doubted));
  return {Leaders::Kind::front, front, "The front", std::move(summary), std::move(grid)};
}

Leaders the_nearest(const Trial& nearest, const Subject& subject, LabelCodes& codes) {
  std::string summary = fmt::format("No result is feasible yet. The nearest is on {}: {}.",
                                    subject.place_of(nearest.id), subject.snapshot.shortfall());
  const char* lead = "\nIts objectives: ";
  for (const Objective& objective : subject.space().objectives()) {
    summary += fmt::format("{}{} {}", std::exchange(lead, ", "), objective.name,
                           brief_outcome(nearest, objective.name));
  }
  return {Leaders::Kind::nearest_to_feasible,
          {nearest},
          "Nearest to feasible",
          summary + '.',
          settings_grid(nearest, subject.scope, codes)};
}

Grid margins_of(const std::vector<Trial>& trials, const Subject& subject) {
  const Optimizer& optimizer = subject.optimizer();
  if (optimizer.space().outcome_constraints().empty()) return {};
  std::vector<Params> points;
  for (const Trial& trial : trials) points.push_back(trial.params);
  Grid rows{{"where", "outcome", "must be", "measured", "margin", "the model expects"}};
  for (std::size_t k = 0; k < subject.outcomes.size(); ++k) {
    const Outcome& outcome = subject.outcomes[k];
    if (outcome.allowed == Range{}) continue;
    const bool modelled = subject.has_model(k);
    const auto estimates = modelled ? estimates_at(optimizer, outcome.name, points) : std::vector<Estimate>();
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const std::optional<double> value = trials[i].values.find(outcome.name);
      rows.push_back({subject.place_of(trials[i].id), outcome.name, bounds_of(outcome),
                      brief_outcome(trials[i], outcome.name), value ? brief(margin_of(*value, outcome)) : "",
                      modelled ? text_of(estimates[i]) : "too few results"});
    }
  }
  return rows;
}

Leaders choose(const Subject& subject, LabelCodes& codes) {
  const Optimizer& optimizer = subject.optimizer();
  if (const auto nearest = optimizer.nearest_to_feasible()) return the_nearest(*nearest, subject, codes);
  if (optimizer.space().objectives().size() > 1) return the_front(subject, codes);
  return the_best(optimizer.trusted_pareto().at(0), subject, codes);
}

}  // namespace

void add_caveats(Grid& grid, const std::vector<Trial>& trials, const Subject& subject) {
  std::map<TrialId, std::string> caveats;
  for (const SuspectResult& suspect : subject.suspects)
    caveats[suspect.id] += fmt::format("; {} is suspicious", suspect.outcome);
  for (const Outcome& outcome : subject.outcomes) {
    for (const Trial& trial : trials) {
      if (outcome.threshold &&
          loss_of(trial.values.at(outcome.name), outcome) > loss_of(*outcome.threshold, outcome))
        caveats[trial.id] += fmt::format("; {} misses its threshold", outcome.name);
    }
  }
  if (std::ranges::none_of(trials, [&](const Trial& trial) { return caveats.contains(trial.id); })) return;
  grid[0].emplace_back("note");
  for (std::size_t i = 0; i < trials.size(); ++i) grid[i + 1].push_back(caveats[trials[i].id].erase(0, 2));
}

Leaders leaders_of(const Subject& subject, LabelCodes& codes) {
  Leaders chosen = choose(subject, codes);
  chosen.margins = margins_of(chosen.trials, subject);
  return chosen;
}

}  // namespace nninf
