module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.text;
import :io;
import :last_line;
import :omissions;

namespace nninf::cli {

Omissions::Omissions(std::vector<std::string> outcomes, const std::vector<Trial>& precedents)
    : outcomes_(std::move(outcomes)), never_given_(outcomes_) {
  for (const Trial& trial : precedents) {
    for (const auto& [name, value] : trial.values.entries()) std::erase(never_given_, name);
  }
}

std::vector<std::string> Omissions::notice(const Reading& reading) {
  ++results_;
  latest_line_ = reading.line;
  std::vector<std::string> warnings = reading.warnings;
  std::vector<std::string> missing;
  for (const std::string& name : outcomes_) {
    const std::optional<double> value = reading.values.find(name);
    if (std::ranges::count(reading.unmeasured, name) > 0 || (value && std::isfinite(*value))) {
      std::erase(never_given_, name);
    } else if (value) {
      warnings.push_back(
          fmt::format("{} is {}, so that outcome failed; the rest is kept", in_quotes(name), *value));
    } else {
      missing.push_back(name);
    }
  }
  const std::string others = listed(reading.other_names);
  if (!missing.empty()) {
    warnings.push_back(fmt::format("its last line lacks {}{}; the rest is kept", listed(missing),
                                   others.empty() ? "" : ", and the space has no outcome " + others));
  } else if (!others.empty() && !std::exchange(others_noted_, true)) {
    warnings.push_back(fmt::format("what is not an outcome is ignored, here and from now on: {}", others));
  }
  return warnings;
}

std::optional<std::string> Omissions::complaint(std::size_t patience) const {
  if (never_given_.empty() || results_ < patience) return std::nullopt;
  return fmt::format(
      "stopped after {} with no number for {}; the latest line was {}. Spell each outcome as the space does, "
      "and give null for one that is measured later. The other values are kept.",
      counted(results_, "result"), listed(never_given_), in_quotes(latest_line_));
}

}  // namespace nninf::cli
