/// Choices between trials, in place of numbers.
module;

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <map>
#include <mutex>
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
import nninf.text;
import :state;

namespace nninf {
namespace {

void require_compared(const Space& space, std::string_view what) {
  if (is_compared(space)) return;
  throw refusal(codes::unsupported, "",
                fmt::format(R"({} needs an objective with "compared": true, but {} takes numbers)", what,
                            in_quotes(space.objectives().front().name)));
}

}  // namespace

const PreferenceModel& Optimizer::State::current_preferences() {
  if (ledger.comparisons().empty())
    throw refusal(codes::no_result, "", "the study has no comparison yet, and a model needs at least one");
  warn_if_network_is_absent();
  return preferences ? *preferences : preferences.emplace(current_data(), new_strategy.method().features);
}

void Optimizer::prefer(TrialId winner, TrialId loser) { prefer(winner, std::vector{loser}); }

void Optimizer::prefer(TrialId winner, const std::vector<TrialId>& losers) {
  {
    const std::scoped_lock lock(state_->mutex);
    require_compared(state_->encoding.space(), "prefer");
    Change change{{Event::Kind::preferred, {.id = winner}}};
    change.losers = losers;
    state_->ledger.check(change);
    state_->record({change});
  }
  state_->notifier->deliver();
}

std::vector<Comparison> Optimizer::comparisons() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->ledger.comparisons();
}

std::vector<ComparisonInfluence> Optimizer::explain_comparisons(const Params& params) const {
  const Thinking study(*this);
  require_compared(study->encoding.space(), "explain_comparisons");
  const Vector point = study->encoding.encode(study->encoding.checked(params));
  const PreferenceModel& preferences = study->current_preferences();
  const Vector shifts = preferences.posterior()->influence(point);
  const double sign = study->current_data().columns().front().sign;
  std::multimap<double, ComparisonInfluence> by_size;
  std::size_t position = 0;
  for (const Comparison& comparison : study->ledger.comparisons()) {
    const double shift =
        position < preferences.first_comparison() ? 0 : shifts[position - preferences.first_comparison()];
    by_size.emplace(-std::abs(shift), ComparisonInfluence{comparison, sign * shift});
    ++position;
  }
  std::vector<ComparisonInfluence> ranked;
  for (auto& [size, entry] : by_size) ranked.push_back(std::move(entry));
  return ranked;
}

}  // namespace nninf
