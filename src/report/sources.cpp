/// Earlier campaigns, cheap fidelities and blocks, in words.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.text;

namespace nninf {
namespace {

std::string name_of_source(const Source& source) {
  if (source.kind == Source::Kind::drift) return "drift";
  if (source.parameter.empty()) return source.name;
  return source.name.empty() ? "no " + source.parameter : source.parameter + ' ' + source.name;
}

std::string finding_on(const Source& source) {
  constexpr double weak = 0.3;    // it explains under a tenth of the variance
  constexpr double strong = 0.7;  // and here half
  if (source.offset) {
    const std::string size = plain_number(std::abs(*source.offset), 2);
    if (source.kind == Source::Kind::drift)
      return fmt::format("results have {} by {} since the first", *source.offset > 0 ? "risen" : "fallen",
                         size);
    return *source.offset == 0 ? "no offset"
                               : fmt::format("reads {} {}", size, *source.offset > 0 ? "high" : "low");
  }
  const double trust = source.trust.value_or(0);
  if (trust == 0) return "not used";
  const char* verdict = trust > strong ? "a good guide" : "a rough guide";
  if (trust < weak)
    verdict = trust < -weak ? "it points the wrong way, and is read in reverse" : "little use";
  return fmt::format("trust {:.2f}: {}", trust,
                     source.is_tested ? verdict : "assumed, until there are results");
}

}  // namespace

Grid sources_grid(const std::vector<Source>& sources) {
  constexpr std::size_t most_rows = 60;  // a block may have a value for each result
  if (sources.empty()) return {};
  Grid grid{{"source", "outcome", "results", "what the model makes of it"}};
  for (const Source& source : sources) {
    if (grid.size() > most_rows) {
      grid.push_back({fmt::format("{} more", sources.size() - most_rows), "", "", ""});
      break;
    }
    grid.push_back({on_one_line(name_of_source(source)), source.outcome, std::to_string(source.results),
                    finding_on(source)});
  }
  return grid;
}

}  // namespace nninf
