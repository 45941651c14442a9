/// Judges a search over several seeds. It imports modules, so include it after the standard headers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

import nninf;

namespace nninf::testing {

/// Of an even count, the upper of the middle two.
inline double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values.at(values.size() / 2);
}

/// The median of `measure(options)`, where the options are the defaults with seeds from 1 to `seeds`.
template <class Measure>
double median_over_seeds(std::uint64_t seeds, Measure measure) {
  std::vector<double> values;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) values.push_back(measure(Options{.seed = seed}));
  return median_of(values);
}

}  // namespace nninf::testing
