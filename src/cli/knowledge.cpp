module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.report;
import nninf.space;
import nninf.study;
import nninf.table;
import nninf.text;
import :assignments;
import :io;
import :knowledge;
import :table_file;

namespace nninf::cli {
Space with_roles(const Space& space, const Sources& sources) {
  if (sources.guesses.empty() && sources.shared.empty() && (sources.drafts() || sources.draft.blocks.empty()))
    return space;
  std::vector<Parameter> parameters = space.parameters();
  const auto named = [&](const std::string& name) {
    return std::ranges::find(parameters, name, &Parameter::name);
  };
  const auto rebuilt = [&](const char* flag) {
    return locating(flag, "", [&] {
      return Space(parameters, space.constraints(), space.objectives(), space.outcome_constraints());
    });
  };
  for (const std::string& name : sources.drafts() ? std::vector<std::string>() : sources.draft.blocks) {
    if (named(name) == parameters.end()) parameters.push_back(choice(name, {}));
    named(name)->role = Parameter::Role::block;
  }
  for (const std::string& name : sources.shared) {
    if (named(name) == parameters.end() || !is_setting(*named(name)))
      throw Error(fmt::format("--shared is {}, but must be the name of a setting", in_quotes(name)));
    named(name)->role = Parameter::Role::batch;
  }
  const Params guesses = read_assignments("--guess", sources.guesses,
                                          rebuilt(sources.shared.empty() ? "--block: " : "--shared: "));
  for (const auto& [name, value] : guesses.entries()) named(name)->guess = value;
  return rebuilt("--guess: ");
}

Space with_new_labels(const Space& space, const std::vector<std::string>& fixed) {
  std::vector<std::string> of_choices;
  for (const Parameter& parameter : space.parameters()) {
    const auto is_of_it = [&](const std::string& word) { return word.starts_with(parameter.name + '='); };
    if (parameter.type == Parameter::Type::choice && is_setting(parameter))
      std::ranges::copy_if(fixed, std::back_inserter(of_choices), is_of_it);
  }
  const Params labels = read_assignments("--fix", of_choices, space, Remarking::no);
  const Space wider = widened_to(space, {{.params = labels}});
  for (const auto& [name, label] : labels.entries()) {
    if (*find_parameter(wider, name) != *find_parameter(space, name))
      note(fmt::format("{} has never been {}, so it borrows from the other labels", name,
                       in_quotes(in_full(label))));
  }
  return wider;
}

std::vector<nninf::Campaign> read_earlier_campaigns(const Sources& sources, const Space& space,
                                                    CampaignLines& lines) {
  const auto has_result = [](const TableRow& row) {
    const auto is_finite = [](const OutcomeValues::Entry& entry) { return std::isfinite(entry.second); };
    return (row.value && std::isfinite(*row.value)) || std::ranges::any_of(row.values.entries(), is_finite);
  };
  std::vector<nninf::Campaign> campaigns;
  for (const std::string& path : sources.pretrain) {
    std::vector<TableRow> rows = TableFile(path).read(space, TableKind::earlier).rows;
    std::erase_if(rows, [&](const TableRow& row) { return !has_result(row); });
    if (rows.empty()) throw Error(path + " has no result to pre-train on");
    const std::string name = excerpt(path, path.size() * 3);  // as UTF-8
    for (const TableRow& row : rows) lines[name].push_back(row.line);
    campaigns.push_back({name, experiments_of(std::move(rows))});
  }
  return campaigns;
}

}  // namespace nninf::cli
