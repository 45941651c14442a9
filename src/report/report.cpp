module;

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import :findings;
import :subject;

namespace nninf {

Report make_report(const Optimizer& optimizer, const ReportRequest& request) {
  require_numbers(optimizer.space(), "a report");
  if (request.gain.value_or(0) < 0)
    throw refusal(codes::invalid_value, "gain",
                  "gain: it is " + plain_number(request.gain.value_or(0)) + ", but must be at least 0");
  if (request.remaining.value_or(1) <= 0)
    throw refusal(
        codes::invalid_value, "remaining",
        "remaining: it is " + plain_number(request.remaining.value_or(0)) + ", but must be above 0");
  Subject subject(optimizer, request);
  ReportRequest own = request;
  if (own.candidates && own.candidates->empty() && !subject.trials.empty())
    own.candidates->push_back(
        subject.trials.front().params);  // a list cannot be empty, and this adds nothing
  const Findings findings = find_out(subject, own);
  return {as_text(findings), request.with_html ? as_html(findings, subject) : ""};
}

std::string report_html(const Optimizer& optimizer, const Params& fixed, std::optional<double> gain,
                        std::optional<double> remaining) {
  return make_report(optimizer, {.with_html = true, .fixed = fixed, .gain = gain, .remaining = remaining})
      .html;
}

}  // namespace nninf
