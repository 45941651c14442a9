module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;
import :candidates;

namespace nninf {

Candidates::Candidates(Encoding encoding, const std::vector<Params>& given, bool passes_over)
    : encoding_(std::move(encoding)), given_(given) {
  if (given.empty())
    throw refusal(codes::exhausted, "candidates", "candidates: the list is empty", Error::Kind::exhausted);
  for (std::size_t i = 0; i < given.size(); ++i) {
    try {
      std::vector<Diagnostic> strays;  // only a chosen candidate is worth a warning
      const Params params = encoding_.checked(with_fixed(given[i]), strays, passes_over);
      if (!has_values(params, encoding_.fixed())) continue;
      if (passes_over && !strays.empty() && encoding_.fit_of(params) == Fit::outside) {
        ++passed_over_;
        continue;
      }
      points_.append_row(encoding_.encode(params));
      sources_.push_back(i);
    } catch (const Error& error) {
      throw in_element("candidates", i, error);
    }
  }
  if (size() > 0) return;
  throw refusal(codes::exhausted, "candidates",
                fmt::format("candidates: none of the {} {}", given.size(),
                            passed_over_ > 0 ? "lies in the space" : "has the fixed values"),
                Error::Kind::exhausted);
}

Params Candidates::with_fixed(const Params& candidate) const {
  std::vector<Params::Entry> entries = candidate.entries();
  for (const Params::Entry& fixed : encoding_.fixed().entries()) {
    if (!candidate.contains(fixed.name)) entries.push_back(fixed);
  }
  return Params(std::move(entries));
}

bool Candidates::are(const std::vector<Params>& given, const Params& fixed) const {
  return fixed == encoding_.fixed() && given == given_;
}

bool Candidates::holds(const Params& params) const { return row_of(encoding_.encode(params)) < size(); }

Params Candidates::at(const Vector& point) const {
  return encoding_.checked(with_fixed(given_[sources_[row_of(point)]]));
}

bool has_values(const Params& params, const Params& values) {
  return std::all_of(values.entries().begin(), values.entries().end(), [&](const Params::Entry& entry) {
    return params.contains(entry.name) && params.at(entry.name) == entry.value;
  });
}

std::size_t Candidates::row_of(const Vector& point) const {
  std::size_t row = 0;
  while (row < size() && !std::equal(point.begin(), point.end(), points_.row(row).begin())) ++row;
  return row;
}

}  // namespace nninf
