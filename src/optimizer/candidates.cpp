module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;
import :candidates;

namespace nninf {

Candidates::Candidates(Encoding encoding, const std::vector<Params>& given)
    : encoding_(std::move(encoding)), given_(given) {
  if (given.empty()) throw Error("candidates: the list is empty", Error::Kind::exhausted);
  std::vector<std::string> ignored;  // only a chosen candidate is worth a warning
  for (const Params& candidate : given) {
    try {
      points_.append_row(encoding_.encode(encoding_.checked(candidate, ignored)));
    } catch (const Error& error) {
      throw Error(fmt::format("candidates[{}]: {}", points_.rows(), error.what()));
    }
  }
}

bool Candidates::are(const std::vector<Params>& given) const { return given == given_; }
bool Candidates::holds(const Params& params) const { return row_of(encoding_.encode(params)) < size(); }

Params Candidates::at(const Vector& point) const {
  std::vector<std::string> ignored;
  return encoding_.checked(given_[row_of(point)], ignored);
}

std::size_t Candidates::row_of(const Vector& point) const {
  std::size_t row = 0;
  while (row < size() && !std::equal(point.begin(), point.end(), points_.row(row).begin())) ++row;
  return row;
}

}  // namespace nninf
