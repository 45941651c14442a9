module;

#include <algorithm>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;
import :scope;

namespace nninf::cli {

Scope::Scope(const Space& space, const Params& fixed) : encoding_(space) {
  for (const Parameter& parameter : space.parameters()) names_.insert(parameter.name);
  if (fixed.entries().empty()) return;
  try {
    fixed_ = encoding_.with_fixed(fixed).fixed();
  } catch (const Error& error) {
    throw Error(std::string("--fix: ") + error.what());
  }
}

Params Scope::checked(const Params& params, std::vector<std::string>& warnings) const {
  std::vector<Params::Entry> entries = params.entries();
  std::erase_if(entries, [&](const Params::Entry& entry) { return !names_.contains(entry.name); });
  return encoding_.checked(Params(std::move(entries)), warnings, true);
}

Params Scope::active(const Params& params) const {
  std::vector<std::string> ignored;
  return checked(params, ignored);
}

std::vector<std::string> Scope::strays(const Params& params) const {
  std::vector<std::string> warnings;
  checked(active(params), warnings);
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

const Parameter* find_parameter(const Space& space, std::string_view name) {
  const auto found = std::ranges::find(space.parameters(), name, &Parameter::name);
  return found == space.parameters().end() ? nullptr : &*found;
}

Space space_of(Parameter parameter) {
  parameter.when.clear();
  const Objective other{.name = parameter.name == "value" ? "result" : "value"};
  return Space({std::move(parameter)}, {}, other);
}

}  // namespace nninf::cli
