module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.worksheet;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.study;
import nninf.table;
import nninf.text;

namespace nninf {
namespace {

StudyHeader header_without(const std::string& text, const std::string& campaign) {
  const Optimizer begun = Optimizer::load(std::string_view(text).substr(0, text.find('\n') + 1));
  StudyHeader header{begun.space(), begun.options()};
  std::erase_if(header.options.campaigns, [&](const Campaign& each) { return each.name == campaign; });
  return header;
}

std::string begun_again(const std::string& text, const StudyHeader& header) {
  const Optimizer checked(header.space, header.options);
  StudyText study(checked.space(), checked.options());
  study.append_changes_of(text);
  return study.text();
}

}  // namespace

std::string with_campaign(const Optimizer& optimizer, const std::string& name, std::string_view bytes,
                          std::vector<Diagnostic>& warnings) {
  const std::string text = optimizer.save();
  StudyHeader header = header_without(text, name);
  Table table = read_table(bytes, header.space, TableKind::earlier);
  std::erase_if(table.rows, [&](const TableRow& row) {
    return std::ranges::none_of(results_of(row, header.space), [](const auto& each) {
      return std::isfinite(each.second.value.value_or(0));
    });
  });
  if (table.rows.empty())
    throw refusal(codes::no_result, "", in_quotes(name) + " has no result to learn from");
  warnings = std::move(table.warnings);
  for (const Parameter& parameter : optimizer.space().parameters()) {
    if (is_setting(parameter) && find_parameter(header.space, parameter.name) == nullptr) {
      warnings.push_back(
          diagnostic_of(codes::missing_column, parameter.name,
                        fmt::format("the study began without {}, so a campaign says nothing of that",
                                    in_quotes(parameter.name))));
    }
  }
  header.options.campaigns.push_back({name, experiments_of(std::move(table.rows))});
  return begun_again(text, header);
}

std::string without_campaign(const Optimizer& optimizer, const std::string& name) {
  const std::string text = optimizer.save();
  return begun_again(text, header_without(text, name));
}

}  // namespace nninf
