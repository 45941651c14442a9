module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import :rules;

namespace nninf {
namespace {

template <class Number>
DescriptorSummary summarise_flat(std::span<const Number> values, std::size_t columns) {
  check_count("descriptors for each value", columns, 1, max_descriptors);
  require(values.size() % columns == 0, "the number of descriptors", static_cast<double>(values.size()),
          fmt::format("a multiple of the {} columns", columns));
  return summarise(values.size() / columns, columns, [&](std::size_t row, std::span<double> into) {
    std::copy_n(values.data() + (row * columns), columns, into.begin());
  });
}

DescriptorSummary summarise_rows(const std::vector<std::vector<double>>& rows) {
  const std::size_t columns = rows.empty() ? 0 : rows.front().size();
  return summarise(rows.size(), columns, [&](std::size_t row, std::span<double> into) {
    if (rows[row].size() != columns) {
      throw refusal(codes::invalid_value, "",
                    fmt::format("row {} of the descriptors has {} numbers, but must have {} like the first",
                                row + 1, rows[row].size(), columns));
    }
    std::copy(rows[row].begin(), rows[row].end(), into.begin());
  });
}

}  // namespace

void DescriptorSummary::unpack(std::size_t row, std::span<double> components) const {
  const char* bytes = codes.data() + (2 * row * deviations.size());
  for (std::size_t k = 0; k < deviations.size(); ++k) {
    const int code =
        static_cast<unsigned char>(bytes[2 * k]) + (256 * static_cast<signed char>(bytes[(2 * k) + 1]));
    components[k] = deviations[k] * code / codes_per_deviation;
  }
}

Descriptors::Descriptors(std::initializer_list<std::vector<double>> rows) : Descriptors(std::vector(rows)) {}
Descriptors::Descriptors(const std::vector<std::vector<double>>& rows)
    : Descriptors(descriptors_from(summarise_rows(rows))) {}
Descriptors::Descriptors(std::span<const double> values, std::size_t columns)
    : Descriptors(descriptors_from(summarise_flat(values, columns))) {}
Descriptors::Descriptors(std::span<const float> values, std::size_t columns)
    : Descriptors(descriptors_from(summarise_flat(values, columns))) {}

bool Descriptors::operator==(const Descriptors& other) const {
  if (empty() || other.empty()) return empty() == other.empty();
  return summary_->fingerprint == other.summary_->fingerprint && summary_->columns == other.summary_->columns;
}

const DescriptorSummary& summary_of(const Descriptors& descriptors) { return *descriptors.summary_; }

Descriptors descriptors_from(DescriptorSummary summary) {
  check_count("rows of descriptors", summary.rows, 1, max_described_values);
  check_count("descriptors for each value", summary.columns, 1, max_descriptors);
  check_count("deviations", summary.deviations.size(), 1, DescriptorSummary::most_components);
  for (const double deviation : summary.deviations)
    require(deviation >= 0 && deviation <= 1, "a deviation", deviation, "from 0 to 1");
  const std::size_t bytes = 2 * summary.rows * summary.deviations.size();
  check_count("bytes in codes", summary.codes.size(), bytes, bytes);
  Descriptors descriptors;
  descriptors.summary_ = std::make_shared<const DescriptorSummary>(std::move(summary));
  return descriptors;
}

}  // namespace nninf
