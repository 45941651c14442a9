/// What the npm package needs to ask in a worker. It is no part of nninf.h. A mark is the JSON
/// [entries, generation, a waiting trial's id, ...]: see `Fork`.
#include <optional>
#include <string>
#include <vector>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

namespace {

Fork::Mark mark_in(const char* json) {
  const std::vector<TrialId> numbers = ids_in(json);
  return {numbers.at(0), numbers.at(1), {numbers.begin() + 2, numbers.end()}};
}

}  // namespace

extern "C" {

nninf_error* nninf_fork_mark_json(const nninf_optimizer* study, char** json) {
  return replying(json, [&] {
    const Fork::Mark mark = Fork::mark_of(unwrap(study));
    std::vector<double> numbers{static_cast<double>(mark.entries), static_cast<double>(mark.generation)};
    numbers.insert(numbers.end(), mark.waiting.begin(), mark.waiting.end());
    return reply(numbers);
  });
}

nninf_error* nninf_fork_catch_up_json(nninf_optimizer* copy, const char* mark, const char* lines,
                                      char** json) {
  return replying(json, [&] {
    return std::string(Fork::catch_up(unwrap(copy), mark_in(mark), lines) ? "true" : "false");
  });
}

nninf_error* nninf_fork_merge_json(nninf_optimizer* study, const char* mark, const char* lines, char** json) {
  return replying(json, [&] {
    const std::optional<std::vector<Trial>> trials = Fork::merge(unwrap(study), mark_in(mark), lines);
    return trials ? reply(*trials, unwrap(study).space()) : "null";
  });
}
}
