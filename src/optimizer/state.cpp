module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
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

Options with_goal(Options options, const Space& space) {
  const bool one = space.objectives().size() == 1;
  const std::optional<Goal> declared = one ? std::optional(space.objective().goal) : std::nullopt;
  const auto is_direction = [](std::optional<Goal> goal) { return goal && goal != Goal::target; };
  if (options.goal && options.goal != declared && !(is_direction(options.goal) && is_direction(declared))) {
    throw refusal(
        codes::invalid_value, "goal",
        fmt::format("goal: it is {}, but {}; set each objective's goal in the space",
                    name_of(*options.goal, direction_names),
                    one ? "a target cannot be added or dropped here" : "there are several objectives"));
  }
  if (!options.goal) options.goal = declared;
  return options;
}

/// Whether the row has just become the best, or joined the front, as measured.
bool improves(const Dataset& data, std::size_t row) {
  if (data.ranks_by_value()) return data.best_row() == row;
  return !data.front().empty() && data.front().labels().back() == row;
}

Strategy strategy_for(const Encoding& encoding, const Options& options, Notifier& notifier) {
  std::vector<Diagnostic> warnings;
  Strategy strategy(make_method(encoding, options, warnings), encoding, options.seed);
  for (Diagnostic& warning : warnings) notifier.warn(std::move(warning));
  return strategy;
}

}  // namespace

Optimizer::State::State(Space space, Options given)
    : options(with_goal(std::move(given), space)),
      notifier(std::make_shared<Notifier>()),
      spaces{space},
      encoding(std::move(space)),
      new_strategy(strategy_for(encoding, options, *notifier)) {
  std::vector<Diagnostic> warnings;
  ledger.compute_by(encoding);
  campaigns = fit_campaigns(encoding, options, warnings);
  for (Diagnostic& warning : warnings) notifier->warn(std::move(warning));
}

Optimizer::State::State(const State& other, std::shared_ptr<Notifier> own)
    : options(other.options),
      notifier(std::move(own)),
      is_follower(other.is_follower),
      spaces(other.spaces),
      encoding(other.encoding),
      new_strategy(other.new_strategy),
      campaigns(other.campaigns),
      network_record(other.network_record),
      network(other.network),
      external(other.external),
      so_far(other.so_far),
      ledger(other.ledger),
      generation(other.generation),
      revision(other.revision),
      data(other.data),
      strategy(other.strategy),
      doubts(other.doubts),
      models(other.models),
      verdict(other.verdict) {}

Setup Optimizer::State::setup_for(const Space& space, const std::vector<Params>& earlier,
                                  const Params& new_values) {
  return setup_for(space, earlier, new_values, network);
}

Setup Optimizer::State::setup_for(const Space& space, const std::vector<Params>& earlier,
                                  const Params& new_values, const std::optional<ExternalNetwork>& with) {
  Options completed = options;
  const auto complete = [&](Params& params) {
    std::vector<Params::Entry> entries = params.entries();
    for (const Params* values : {&std::as_const(so_far), &new_values})
      entries.insert(entries.end(), values->entries().begin(), values->entries().end());
    params = Params(std::move(entries));  // the first of a name counts
  };
  for (EarlierResult& row : completed.pretrain) complete(row.params);
  for (Campaign& campaign : completed.campaigns) {
    for (Experiment& row : campaign.rows) complete(row.params);
  }
  const Encoding next(space, earlier);
  std::optional<ExternalFeatures> features;
  if (with) {
    check_takes_network(space, options);
    features.emplace(*with, ModelInputs(next));
  }
  std::vector<Diagnostic> given_before;
  return {next, Strategy(make_method(next, completed, given_before, features), next, options.seed),
          fit_campaigns(next, completed, given_before), features};
}

void Optimizer::State::adopt(Setup setup) {
  encoding = std::move(setup.encoding);
  ledger.compute_by(encoding);
  new_strategy = std::move(setup.new_strategy);
  campaigns = std::move(setup.campaigns);
  external = std::move(setup.external);
  last_candidates.reset();
  data.reset();
  strategy.reset();
  ++generation;
}

void Optimizer::State::forget_models() {
  doubts.clear();
  models.clear();
  preferences.reset();
  verdict.reset();
}

Random Optimizer::State::random(Stream stream, std::size_t ask) const {
  // The high bits keep clear of the small stream numbers that a method may use with the same seed.
  return Random(options.seed, ((static_cast<std::uint64_t>(stream) + 1) << 48U) + ask);
}

const Dataset& Optimizer::State::current_data() {
  if (!data) data.emplace(encoding, options.goal, campaigns);
  data->follow(ledger, ledger.entries().size());
  for (std::size_t level = 0; is_follower && external && level <= data->level(); ++level) {
    const Dataset& own = data->at_level(level);
    for (const Tensor* points : {&own.points(), &own.pending(), &own.failed()}) external->expect(*points);
  }
  return *data;
}

const Dataset& Optimizer::State::data_with_results() {
  if (current_data().size() == 0)
    throw refusal(codes::no_result, "",
                  fmt::format("the study has no result{} yet, and a model needs at least one",
                              data->level() > 0 ? " at the target fidelity" : ""));
  return current_data();
}

Strategy& Optimizer::State::current_strategy() {
  if (strategy) return *strategy;
  const std::vector<Ledger::Ask>& asks = ledger.asks();
  if (external) static_cast<void>(current_data());  // which tells it what to keep
  Strategy replayed = new_strategy;
  Dataset past(encoding, options.goal, campaigns);
  const std::size_t first = std::max(asks.size() - (asks.size() % replayed.method().settings.lifetime),
                                     ledger.epoch().value_or(Ledger::Epoch{}).asks);
  for (std::size_t ask = first; ask < asks.size(); ++ask) {
    past.follow(ledger, asks[ask].saw);
    std::optional<Dataset> with_own;  // the trials of its own call, where other changes came before them
    std::size_t own = ask;
    while (own > 0 && asks[own - 1].entry >= asks[ask].saw) --own;
    if (own < ask) with_own = past;
    for (; own < ask; ++own) with_own->expect(ledger.trial(ledger.entries()[asks[own].entry].id).params);
    const Dataset& seen = with_own ? *with_own : past;
    Random stream = random(Stream::propose, ask);
    std::vector<Params::Entry> fixed;
    for (const std::string& name : asks[ask].fixed)
      fixed.emplace_back(name, ledger.trial(ledger.entries()[asks[ask].entry].id).params.at(name));
    const Occasion occasion{asks[ask].among_candidates, asks[ask].levels};
    if (fixed.empty()) {
      replayed.replay(seen, occasion, stream);
    } else {
      replayed.replay(seen.within(encoding.with_fixed(Params(std::move(fixed)))), occasion, stream);
    }
  }
  return strategy.emplace(std::move(replayed));
}

const Doubts& Optimizer::State::current_doubts(std::size_t outcome) {
  constexpr std::size_t judged_rows = 500;  // and every value that is far out
  Random stream = random(Stream::screening, outcome);
  if (!doubts.contains(outcome))
    doubts.emplace(outcome,
                   Screening(encoding, outcome).doubts(data_with_results(), judged_rows, true, stream));
  return doubts.at(outcome);
}

const Model& Optimizer::State::current_model(std::size_t outcome) {
  return current_model(outcome, encoding.fidelities().target());
}

const Model& Optimizer::State::current_model(std::size_t outcome, std::size_t level) {
  const std::pair key(outcome, level);
  if (models.contains(key)) return models.at(key);
  warn_if_network_is_absent();
  if (is_compared(encoding.space()))
    return models.emplace(key, Model(current_preferences().posterior(), {}, {})).first->second;
  const bool is_target = level == encoding.fidelities().target();
  const Dataset& results = is_target ? data_with_results() : current_data().at_level(level);
  const Column& column = results.columns()[outcome];
  if (Doubts().trusted_rows(column).empty()) {
    throw refusal(codes::no_result, "outcome",
                  fmt::format("the outcome {} has no result{} yet, and a model needs at least one",
                              in_quotes(column.outcome.name), is_target ? "" : " at that fidelity"));
  }
  const Method& method = new_strategy.method();
  const bool is_screened = is_target && (method.robust || !results.blocks().empty());
  Doubts doubted = is_screened ? current_doubts(outcome) : impossible_results(column);
  if (!method.robust) doubted = {.offsets = doubted.offsets};
  Random stream = random(Stream::model, outcome);
  Model model = (method.answers ? new_strategy : current_strategy()).model(results, outcome, doubted, stream);
  return models.emplace(key, std::move(model)).first->second;
}

std::size_t Optimizer::State::outcome_asked(std::string_view name) const {
  const Space& space = encoding.space();
  if (!name.empty()) return outcome_named(space, name);
  if (space.objectives().size() == 1) return 0;
  throw refusal(codes::missing, "outcome",
                fmt::format("outcome: none is named, but with several objectives it must be one of {}",
                            listed_outcomes(space)));
}

void Optimizer::State::tell(TrialId id, const Experiment& told) {
  {
    const std::scoped_lock lock(mutex);
    check_computed_values(told, ledger.trial(id).params, encoding);
    Trial trial = with_result(ledger.trial(id), told, encoding.space());
    const Event::Kind kind = trial.state == Trial::State::failed ? Event::Kind::failed : Event::Kind::told;
    const Change change{{kind, std::move(trial)}};
    ledger.check(change);
    record({change});
    if (const auto remark = remark_on_bare_value(told, change.trial, encoding.space()))
      notifier->warn(on_trial(id, *remark));
  }
  notifier->deliver();
}

void Optimizer::State::change(Event event) {
  {
    const std::scoped_lock lock(mutex);
    const Change change{std::move(event)};
    ledger.check(change);
    record({change});
  }
  notifier->deliver();
}

void Optimizer::State::record(const std::vector<Change>& changes) {
  // Trials of an earlier space may bring labels that the models must make room for.
  std::vector<Params> earlier;
  for (const Change& change : changes) {
    if (change.earlier && earlier.empty()) earlier = ledger.earlier_params();
    if (change.earlier) earlier.push_back(change.trial.params);
  }
  std::optional<Setup> setup;
  if (!earlier.empty()) setup = setup_for(encoding.space(), earlier, {});
  text.append(changes, encoding.space(), journal);
  if (setup) adopt(std::move(*setup));
  ++revision;
  for (const Change& change : changes) {
    const OutcomeValues before =
        change.begins_trial() ? OutcomeValues() : ledger.trial(change.trial.id).values;
    ledger.apply(change);
    const Trial& trial = ledger.trial(change.trial.id);
    change.losers.empty() ? notifier->post(change.kind, trial)
                          : notifier->post({change.kind, trial, change.losers});
    for (const TrialId loser : change.losers) notifier->post(Event::Kind::updated, ledger.trial(loser));
    if (trial.state != Trial::State::complete || change.kind == Event::Kind::preferred) continue;
    const Dataset& now = current_data();
    if (encoding.fidelities().level_of(trial.params) != now.level()) continue;
    const std::size_t row = now.row_of(trial.id);
    for (const Column& column : now.columns()) {
      const auto& [name, range] = std::tie(column.outcome.name, column.outcome.range);
      if (column.is_saturated(row) && !before.find(name) && column.values[row] < 0) {
        notifier->warn(on_trial(
            trial.id,
            diagnostic_of(codes::result_out_of_range, name,
                          fmt::format("{} is {}, the end of all numbers; it is kept, but counts as a failure",
                                      in_quotes(name), trial.values.at(name)))));
      }
      if (column.excess(row) == 0 || before.find(name)) continue;
      notifier->warn(on_trial(
          trial.id,
          diagnostic_of(codes::result_out_of_range, name,
                        fmt::format("{} is {}, outside its range {} to {}; it is kept, {}", in_quotes(name),
                                    trial.values.at(name), range.low, range.high,
                                    column.impossible(row) ? "but does not count" : "and still counts"))));
    }
    if (improves(now, row)) notifier->post(Event::Kind::improved, trial);
  }
  if (setup) data.reset();  // it has not seen where the earlier trials end
}

}  // namespace nninf
