module;

#include <fmt/format.h>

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
    : encoding_(std::move(encoding)),
      given_(given),
      points_(encoding_.fidelities().target() + 1),
      sources_(points_.size()) {
  if (given.empty())
    throw refusal(codes::exhausted, "candidates", "candidates: the list is empty", Error::Kind::exhausted);
  for (std::size_t i = 0; i < given.size(); ++i) {
    try {
      std::vector<Diagnostic> strays;  // only a chosen candidate is worth a warning
      const Params params = encoding_.checked(filled_in(given[i], encoding_.fixed()), strays, passes_over);
      if (!has_values(params, encoding_.fixed())) continue;
      if (passes_over && !strays.empty() && encoding_.fit_of(params) == Fit::outside) {
        ++passed_over_;
        continue;
      }
      const Fidelities& fidelities = encoding_.fidelities();
      for (std::size_t level = 0; level < points_.size(); ++level) {
        if (params.contains(fidelities.name()) && fidelities.level_of(params) != level) continue;
        points_[level].append_row(encoding_.encode(params));
        sources_[level].push_back(i);
      }
      ++size_;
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

Params filled_in(const Params& params, const Params& more) {
  std::vector<Params::Entry> entries = params.entries();
  for (const Params::Entry& entry : more.entries()) {
    if (!params.contains(entry.name)) entries.push_back(entry);
  }
  return Params(std::move(entries));
}

bool Candidates::are(const std::vector<Params>& given, const Params& fixed) const {
  return fixed == encoding_.fixed() && given == given_;
}

bool Candidates::holds(const Params& params) const {
  return holds(encoding_.encode(params), encoding_.fidelities().level_of(params));
}

bool Candidates::holds(const Vector& point, std::size_t level) const {
  return row_of(point, level) < points_[level].rows();
}

Params Candidates::at(const Vector& point, std::size_t level) const {
  return encoding_.checked(filled_in(given_[sources_[level][row_of(point, level)]], encoding_.fixed()));
}

bool has_values(const Params& params, const Params& values) {
  return std::all_of(values.entries().begin(), values.entries().end(), [&](const Params::Entry& entry) {
    return params.contains(entry.name) && params.at(entry.name) == entry.value;
  });
}

std::size_t Candidates::row_of(const Vector& point, std::size_t level) const {
  const Tensor& points = points_[level];
  std::size_t row = 0;
  while (row < points.rows() && !std::equal(point.begin(), point.end(), points.row(row).begin())) ++row;
  return row;
}

}  // namespace nninf
