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
    throw Error(std::string("--fix: ") + error.what());
  }
}

std::size_t Scope::position_of(const std::string& name) const { return positions_.at(name); }

const Parameter& Scope::parameter(const std::string& name) const {
  return encoding_.space().parameters()[position_of(name)];
}

Params Scope::checked(const Params& params, std::vector<std::string>& warnings) const {
  const auto is_dropped = [&](const Params::Entry& entry) { return !positions_.contains(entry.name); };
  if (std::ranges::none_of(params.entries(), is_dropped)) return encoding_.checked(params, warnings, true);
  std::vector<Params::Entry> entries = params.entries();
  std::erase_if(entries, is_dropped);
  return encoding_.checked(Params(std::move(entries)), warnings, true);
}

Params Scope::active(const Params& params) const {
  std::vector<std::string> ignored;
  return checked(params, ignored);
}

std::vector<std::string> Scope::strays(const Params& params) const {
  std::vector<std::string> warnings;
  const Params kept = checked(params, warnings);
  if (!warnings.empty()) checked(kept, warnings = {});  // without those of inactive values
  return warnings;
}

bool Scope::is_outside(const Trial& trial) const {
  return encoding_.fit_of(active(trial.params)) == Fit::outside;
}

bool Scope::admits(const Trial& trial) const {
  const Params params = active(trial.params);
  const auto is_kept = [&](const Params::Entry& entry) {
    return params.contains(entry.name) && params.at(entry.name) == entry.value;
  };
  const auto is_fixed = [&](const std::string& stray) {
    return std::ranges::any_of(fixed_.entries(), [&](const Params::Entry& entry) {
      return stray.find(in_quotes(entry.name) + " is ") != std::string::npos;
    });
  };
  return std::ranges::all_of(fixed_.entries(), is_kept) &&
         (encoding_.fit_of(params) != Fit::outside || std::ranges::all_of(strays(params), is_fixed));
}

std::string without_verdict(const std::string& warning) {
  return warning.substr(0, warning.rfind("; it still "));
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
  const Objective other{.name = parameter.name == "value" ? "result" : "value"};
  return Space({std::move(parameter)}, {}, other);
}

}  // namespace nninf
