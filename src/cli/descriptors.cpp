module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import :descriptors;
import :io;
import :table_file;

namespace nninf::cli {
namespace {

/// A name may hold a `=` itself, so the longest that is a parameter's is meant.
std::pair<std::string, std::string> name_and_path(const std::string& word, const Space& space) {
  for (std::size_t at = word.rfind('='); at != std::string::npos && at > 0; at = word.rfind('=', at - 1)) {
    for (const bool exactly : {true, false}) {
      for (const Parameter& parameter : space.parameters()) {
        const std::string name = word.substr(0, at);
        if (exactly ? parameter.name == name : folded(parameter.name) == folded(name))
          return {parameter.name, word.substr(at + 1)};
      }
    }
  }
  std::vector<std::string> names;
  for (const Parameter& parameter : space.parameters()) names.push_back(in_quotes(parameter.name));
  throw Error(fmt::format("--descriptors is {}, but must be NAME=TABLE, where NAME is one of {}",
                          in_quotes(word), first_few(names)));
}

}  // namespace

Space described(Space space, const Sources& sources) {
  std::vector<std::string> names;
  for (const std::string& word : sources.descriptors) {
    const auto [name, path] = name_and_path(word, space);
    if (std::ranges::count(names, name) > 0)
      throw Error(fmt::format("--descriptors: {} is given twice", in_quotes(name)));
    names.push_back(name);
    const std::string bytes = read_file(path);
    try {
      Draft draft = with_descriptors(space, name, bytes, sources.drafts());
      for (const std::string& remark : draft.notes) note(fmt::format("{}: {}", path, remark));
      space = std::move(draft.space);
    } catch (const Error& error) {
      throw within(path + ": ", "", error);
    }
  }
  return space;
}

Space drafted_and_described(TableFile& results, const Sources& sources) {
  DraftOptions options = sources.draft;
  options.include.insert(options.include.end(), sources.shared.begin(), sources.shared.end());
  options.will_widen =
      !sources.descriptors.empty() || (!sources.candidates.empty() && sources.candidates != sources.results);
  // With each label run only once, the column would be taken for notes.
  for (const std::string& word : sources.descriptors) {
    const std::size_t equals = word.find('=');
    if (equals != std::string::npos && std::ranges::count(options.include, word.substr(0, equals)) == 0)
      options.include.push_back(word.substr(0, equals));
  }
  return described(results.draft(options), sources);
}

}  // namespace nninf::cli
