module;

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :findings;
import :subject;

namespace nninf {

Report make_report(const Optimizer& optimizer, const ReportRequest& request) {
  require_numbers(optimizer.space(), "a report");
  Subject subject(optimizer, request);
  const Findings findings = find_out(subject, request);
  return {as_text(findings), request.with_html ? as_html(findings, subject) : ""};
}

std::string report_html(const Optimizer& optimizer) {
  return make_report(optimizer, {.with_html = true}).html;
}

}  // namespace nninf
