module;

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import :io;
import :remarks;

namespace nninf::cli {

void Remarks::show(std::string_view path) const {
  std::vector<std::string> slips;
  std::vector<std::string> others;
  for (const Remark& remark : all()) {
    std::string warning = fmt::format("{}: {}", remark.places.front(), remark.text);
    if (remark.places.size() > 1)
      warning += fmt::format(" (likewise {})", text_of({remark.places.begin() + 1, remark.places.end()}));
    (remark.is_slip ? slips : others).push_back(std::move(warning));
  }
  warn(others, path);
  warn(slips, path);
}

std::string take_shortfall(Optimizer& optimizer) {
  warn(optimizer.take_warnings());
  static_cast<void>(optimizer.pareto());  // it warns, but of a trial where the reader may know a line
  return optimizer.take_diagnostics().at(0).detail;
}

}  // namespace nninf::cli
