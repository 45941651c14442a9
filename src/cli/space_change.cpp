module;

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.text;
import :assignments;
import :io;
import :space_change;

namespace nninf::cli {
namespace {

/// Requires spaces that differ.
std::string differences(const Space& before, const Space& after) {
  std::vector<std::string> found;
  for (const Parameter& parameter : after.parameters()) {
    const Parameter* old = find_parameter(before, parameter.name);
    if (old != nullptr && *old == parameter) continue;
    const char* how = " differs";
    if (old == nullptr)
      how = " is new";
    else if (old->descriptors != parameter.descriptors)
      how = " differs in its descriptors";
    found.push_back(in_quotes(parameter.name) + how);
  }
  for (const Parameter& parameter : before.parameters()) {
    if (find_parameter(after, parameter.name) == nullptr)
      found.push_back(in_quotes(parameter.name) + " is dropped");
  }
  if (before.constraints() != after.constraints()) found.emplace_back("the constraints differ");
  if (before.objectives() != after.objectives()) found.emplace_back("the objectives differ");
  if (before.outcome_constraints() != after.outcome_constraints())
    found.emplace_back("the outcome constraints differ");
  return found.empty() ? "the parameters are in another order" : first_few(found);
}

/// A conditional parameter may never have been active, so it is asked for only if it turns out to be needed.
std::string flags_needed(const Space& before, const Space& after) {
  std::string flags = "--change-space";
  for (const Parameter& parameter : after.parameters()) {
    if (parameter.when.empty() && find_parameter(before, parameter.name) == nullptr)
      flags += fmt::format(" --so-far {}=VALUE", parameter.name);
  }
  return flags;
}

}  // namespace

void bring_to_space(Optimizer& study, const Space& space, const Sources& sources, bool stored) {
  const Params so_far = read_assignments("--so-far", sources.so_far, space);
  if (study.space() == space) return;
  const std::string changes = differences(study.space(), space);
  if (!sources.change_space) {
    throw Error(fmt::format(
        "the study {} has another space than {}: {}. To go on in the new space with every result, add {}. "
        "To stay in the study's own, leave out the space file.",
        sources.study, sources.space, changes, flags_needed(study.space(), space)));
  }
  try {
    study.change_space(space, so_far);
  } catch (const Error& error) {
    const bool lacks_value = error.diagnostic().code == codes::missing;
    throw Error(
        fmt::format("--change-space: {}{}", error.what(), lacks_value ? ", as --so-far NAME=VALUE" : ""),
        error.kind());
  }
  note(stored ? fmt::format("{} goes on in the space of {}: {}", sources.study, sources.space, changes)
              : fmt::format("reading {} in the space of {}: {}; the study's file stays as it is",
                            sources.study, sources.space, changes));
}

}  // namespace nninf::cli
