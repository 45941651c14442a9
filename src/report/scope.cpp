module;

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;

namespace nninf {

Scope::Scope(const Space& space, const Params& fixed) : encoding_(space) {
  for (const Parameter& parameter : space.parameters()) positions_.emplace(parameter.name, positions_.size());
  if (fixed.entries().empty()) return;
  try {
    fixed_ = encoding_.with_fixed(fixed).fixed();
  } catch (const Error& error) {
    throw within("--fix: ", "fixed", error);
  }
}

std::size_t Scope::position_of(const std::string& name) const { return positions_.at(name); }

const Parameter& Scope::parameter(const std::string& name) const {
  return encoding_.space().parameters()[position_of(name)];
}

Params Scope::without_dropped(const Params& params) const {
  std::vector<Params::Entry> entries = params.entries();
  std::erase_if(entries, [&](const Params::Entry& entry) { return !positions_.contains(entry.name); });
  return Params(std::move(entries));
}

Params Scope::active(const Params& params) const { return encoding_.checked(without_dropped(params), true); }

std::vector<Diagnostic> Scope::strays(const Params& params) const {
  return encoding_.strays_of(without_dropped(params));
}

std::vector<Diagnostic> Scope::strays_with_verdicts(const Params& params) const {
  std::vector<Diagnostic> warnings;
  static_cast<void>(encoding_.checked(without_dropped(params), warnings, true));
  std::erase_if(warnings, [](const Diagnostic& each) { return each.code == codes::inactive_parameter; });
  return warnings;
}

bool Scope::is_outside(const Trial& trial) const {
  return encoding_.fit_of(active(trial.params)) == Fit::outside;
}

bool Scope::is_cheap(const Trial& trial) const {
  return encoding_.fidelities().level_of(trial.params) != encoding_.fidelities().target();
}

bool Scope::admits(const Trial& trial) const {
  const Params params = active(trial.params);
  const auto is_kept = [&](const Params::Entry& entry) {
    return params.contains(entry.name) && params.at(entry.name) == entry.value;
  };
  const auto is_fixed = [&](const Diagnostic& stray) { return fixed_.contains(stray.field); };
  return std::ranges::all_of(fixed_.entries(), is_kept) &&
         (encoding_.fit_of(params) != Fit::outside || std::ranges::all_of(strays(params), is_fixed));
}

std::string key_of(const Params& params) {
  std::string key;
  for (const auto& [name, value] : params.entries()) key += name + '\0' + exact_text(value) + '\0';
  return key;
}

const Parameter* find_parameter(const Space& space, std::string_view name) {
  const auto found = std::ranges::find(space.parameters(), name, &Parameter::name);
  return found == space.parameters().end() ? nullptr : &*found;
}

Space space_of(Parameter parameter) {
  parameter.when.clear();
  parameter.role = Parameter::Role::setting;
  parameter.target.reset();
  parameter.costs.clear();
  if (parameter.type == Parameter::Type::choice && parameter.values.empty()) parameter.values = {"-"};
  const Objective other{.name = parameter.name == "value" ? "result" : "value"};
  return Space({std::move(parameter)}, {}, other);
}

}  // namespace nninf
