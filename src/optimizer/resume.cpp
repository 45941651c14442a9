/// Saving a study, and reopening it from its text.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.text;
import :state;

namespace nninf {
namespace {

/// Requires spaces that differ.
std::string first_difference(const Space& stored, const Space& given) {
  const auto& ours = stored.parameters();
  const auto& theirs = given.parameters();
  const auto [our, their] = std::mismatch(ours.begin(), ours.end(), theirs.begin(), theirs.end());
  if (our != ours.end()) return "the parameter " + in_quotes(our->name);
  if (their != theirs.end()) return "the parameter " + in_quotes(their->name);
  if (stored.constraints() != given.constraints()) return "the constraints";
  if (stored.outcome_constraints() != given.outcome_constraints()) return "the outcome constraints";
  return stored.objectives().size() == 1 ? "the objective" : "the objectives";
}

Diagnostic torn_after(const std::string& kept) {
  return on_line(
      1 + static_cast<std::size_t>(std::count(kept.begin(), kept.end(), '\n')),
      diagnostic_of(codes::torn_study, "",
                    "the study is cut off, as by a crash or an unfinished copy, so it has only the "
                    "changes before this line"));
}

}  // namespace

void Optimizer::State::restore(Change change) {
  ledger.check(change);
  if (change.begins_trial())
    change.trial.params = encoding.checked(change.trial.params, change.earlier || ledger.epoch().has_value());
  for (const std::string& name : change.fixed) static_cast<void>(change.trial.params.at(name));
  for (const std::size_t level : change.levels) {
    if (level > encoding.fidelities().target())
      throw Error(fmt::format("levels holds {}, but the space has no such level", level));
  }
  ledger.apply(change);
  ++revision;
}

std::string Optimizer::save() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->text.text();
}

Optimizer Optimizer::load(std::string_view text, Journal journal) {
  std::unique_ptr<State> state;
  const auto begin = [&](StudyHeader header) {
    state = std::make_unique<State>(std::move(header.space), std::move(header.options));
  };
  bool has_new_labels = false;
  const auto apply = [&](Change change) {
    has_new_labels = has_new_labels || change.earlier;
    if (change.kind == Event::Kind::asked) state->to_offer_again.push_back(change.trial.id);
    state->restore(std::move(change));
  };
  StudyText whole_lines = StudyText::read(
      text, begin, apply, [&](const SpaceChange& change) { state->change_space(change, [] {}); },
      [&](Fingerprint fingerprint) { state->network_record = {std::move(fingerprint), state->encoding}; });
  if (has_new_labels)
    state->adopt(state->setup_for(state->encoding.space(), state->ledger.earlier_params(), {}));
  std::erase_if(state->to_offer_again, [&](TrialId id) { return !state->ledger.pending().contains(id); });
  if (text.find_first_not_of("\r\n", whole_lines.text().size()) != std::string_view::npos)
    state->notifier->warn(torn_after(whole_lines.text()));
  state->text = std::move(whole_lines);
  state->journal = std::move(journal);
  return Optimizer(std::move(state));
}

Optimizer Optimizer::load(std::string_view text, const Space& space, Options options, Journal journal) {
  Optimizer study = load(text, std::move(journal));
  State& state = *study.state_;
  if (study.space() == space &&
      study.space().to_json() != space.to_json()) {  // 1.0 and 1 are equal, but not alike
    state.adopt(state.setup_for(space, state.ledger.earlier_params(), {}));
    state.spaces.push_back(space);
  } else if (study.space() != space &&
             std::find(state.spaces.begin(), state.spaces.end(), space) != state.spaces.end()) {
    state.notifier->warn(diagnostic_of(
        codes::study_differs, "space",
        fmt::format("the study goes on in the space that it was changed to, which differs in {}",
                    first_difference(study.space(), space))));
  } else if (study.space() != space) {
    throw refusal(
        codes::study_differs, "space",
        fmt::format("the study has a space that differs in {}; open it with that space and then change "
                    "its space, or start a new study",
                    first_difference(study.space(), space)),
        Error::Kind::storage);
  }
  if (!options.goal && space.objectives().size() == 1) options.goal = space.objective().goal;
  if (options.goal && options.goal != study.options().goal) {
    throw refusal(
        codes::study_differs, "goal",
        fmt::format("goal: it is {}, but the study began with {}", name_of(*options.goal, direction_names),
                    is_plain(space) ? "the opposite" : "another"),
        Error::Kind::storage);
  }
  if (to_json(options) != to_json(study.options())) {
    study.state_->notifier->warn(diagnostic_of(
        codes::study_differs, "options",
        fmt::format("the study keeps the options that it began with (method {}, seed {}), which differ from "
                    "those given",
                    study.options().method, study.options().seed)));
  }
  return study;
}

void Optimizer::keep_pending() {
  const std::scoped_lock lock(state_->mutex);
  state_->to_offer_again.clear();
}

}  // namespace nninf
