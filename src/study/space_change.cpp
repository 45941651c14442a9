/// What becomes of a study's trials when its space changes.
module;

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <iterator>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.study;

import nninf.error;
import nninf.space;
import nninf.text;

namespace nninf {
namespace {

/// `params`, and after them the entries of `more` whose names they lack.
Params filled_from(const Params& params, const Params& more) {
  std::vector<Params::Entry> entries = params.entries();
  std::copy_if(more.entries().begin(), more.entries().end(), std::back_inserter(entries),
               [&](const Params::Entry& entry) { return !params.contains(entry.name); });
  return Params(std::move(entries));
}

}  // namespace

std::vector<Params> Ledger::carried_over(const SpaceChange& change) const {
  const std::vector<Parameter>& parameters = change.space.parameters();
  for (const Params::Entry& entry : change.so_far.entries()) {
    const auto named = [&](const Parameter& parameter) { return parameter.name == entry.name; };
    if (std::none_of(parameters.begin(), parameters.end(), named))
      throw refusal(codes::unknown_name, "so_far." + entry.name,
                    fmt::format("so_far: the new space has no parameter {}", in_quotes(entry.name)));
  }
  std::vector<Params> all;
  for (const Trial& trial : trials_) all.push_back(filled_from(trial.params, change.so_far));
  const Encoding encoding(change.space, all);
  for (const Trial& trial : trials_) {
    try {
      encoding.fidelities().require_in(all[trial.id]);
      all[trial.id] = filled_from(encoding.checked(all[trial.id], true), trial.params);
    } catch (const Error& error) {
      Diagnostic lack =
          within(fmt::format("the new space cannot hold trial {}: ", trial.id), "", error.diagnostic());
      lack.trial = trial.id;
      if (lack.code == codes::missing) {
        lack = within("", "so_far", std::move(lack));
        for (std::string* text : {&lack.message, &lack.detail})
          *text += "; give the value that it has had so far";
      }
      throw refusal(std::move(lack));
    }
  }
  return all;
}

void Ledger::change_space(std::vector<Params> params) {
  for (Trial& trial : trials_) trial.params = std::move(params[trial.id]);
  trials_before_change_ = trials_.size();
  epoch_ = {entries_.size(), asks_.size()};
}

std::vector<Params> Ledger::earlier_params() const {
  std::vector<Params> all;
  for (const Trial& trial : trials_) {
    if (earlier(trial.id)) all.push_back(trial.params);
  }
  return all;
}

}  // namespace nninf
