/// The part of a report that ranks the best few runs.
module;

#include <algorithm>
#include <cstddef>
#include <functional>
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

/// The `best` and the next few settings, each with the results that count for it.
std::vector<std::vector<Trial>> leading_runs(const Trial& best, const Subject& subject) {
  constexpr std::size_t most = 5;
  std::vector<std::pair<double, TrialId>> ranked;
  for (const auto& [id, values] : subject.snapshot.feasible_results()) {
    if (id != best.id) ranked.emplace_back(loss_of(values.front(), subject.outcomes.front()), id);
  }
  std::ranges::sort(ranked);
  const Encoding& encoding = subject.snapshot.encoding();
  std::vector<std::vector<Trial>> runs{{subject.trials[best.id]}};
  for (const auto& [loss, id] : ranked) {
    const Trial& trial = subject.trials[id];
    const auto run = std::ranges::find_if(runs, [&](const auto& each) {
      return encoding.encode(each[0].params) == encoding.encode(trial.params);
    });
    if (run != runs.end()) {
      run->push_back(trial);
    } else if (runs.size() < most) {
      runs.push_back({trial});
    }
  }
  return runs;
}

/// Puts all of a run's places and measurements in its row.
void list_replicates(std::vector<std::string>& row, std::vector<Trial> run, const Subject& subject) {
  std::ranges::sort(run, {}, &Trial::id);
  std::vector<std::string> places;
  for (const Trial& trial : run) places.push_back(subject.place_of(trial.id));
  places.erase(std::unique(places.begin(), places.end()), places.end());
  row[0] = text_of(places);
  for (std::size_t k = 0; k < subject.outcomes.size(); ++k) {
    std::vector<std::string> values;
    for (const Trial& trial : run) values.push_back(brief_outcome(trial, subject.outcomes[k].name));
    row[1 + k] = first_few(values);
  }
}

}  // namespace

Passage top_runs(const Trial& best, const Subject& subject, LabelCodes& codes) {
  const std::vector<std::vector<Trial>> runs = leading_runs(best, subject);
  if (runs.size() < 2) return {};
  std::vector<Trial> firsts;
  std::vector<Params> points;
  for (const std::vector<Trial>& run : runs) {
    firsts.push_back(run.front());
    points.push_back(run.front().params);
  }
  Grid grid = grid_of(firsts, subject.scope, subject.place_of);
  codes.use_in(grid, 1 + subject.outcomes.size());
  for (std::size_t i = 0; i < runs.size(); ++i) list_replicates(grid[i + 1], runs[i], subject);
  const bool by_model = subject.snapshot.is_noisy(0);
  const char* const as_told =
      has_blocks(subject.space()) ? " so far, once the offsets are taken out." : " so far, as measured.";
  if (by_model && subject.has_model(0)) {
    const std::vector<Estimate> estimates =
        estimates_at(subject.optimizer(), subject.outcomes[0].name, points);
    grid[0].insert(grid[0].begin() + 2, "the model expects");
    for (std::size_t i = 0; i < runs.size(); ++i)
      grid[i + 1].insert(grid[i + 1].begin() + 2, text_of(estimates[i]));
  }
  add_caveats(grid, firsts, subject);
  const std::string which =
      subject.space().outcome_constraints().empty() ? "The best settings" : "The best feasible settings";
  return {which + (by_model ? " so far, ranked by what the model expects of them on average." : as_told),
          fitted_to_page(std::move(grid), subject.space())};
}

}  // namespace nninf
