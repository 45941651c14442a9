module;

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

module nninf.influence;

import nninf.tensor_autodiff;
import :slips;

namespace nninf {
namespace {

/// 2 for 4.37, −1 for 850, and infinite for a value that was not rounded. Requires a value other than zero.
double decimal_places(double value) {
  constexpr int most_digits = 11;      // with more, a computed value could pass for a rounded one
  constexpr double tolerance = 1e-14;  // for the rounding of binary arithmetic
  const double exponent = std::floor(std::log10(std::abs(value)));
  double shifted = std::abs(value) / std::pow(10, exponent);
  for (int places = 0; places < most_digits; ++places, shifted *= 10) {
    if (std::abs(shifted - std::round(shifted)) < tolerance * shifted) return places - exponent;
  }
  return std::numeric_limits<double>::infinity();
}

/// Every slip takes a place away, as from 4.37 to 43.7, while only one sound result in ten ends in a zero.
bool lacks_a_decimal_place(double value, const Vector& others) {
  constexpr double usual = 0.75;  // a quantile, since some of the others end in zeros too
  Vector places;
  for (const double other : others) {
    if (other != 0) places.push_back(decimal_places(other));
  }
  return !places.empty() && decimal_places(value) < quantile(places, usual);
}

/// The density at value / 10 over that at `value`, under a Student-t law with the others' mean and deviation.
double likelihood_ratio_of_a_tenth(double value, Vector others) {
  constexpr double freedom = 3;                 // real results have long tails
  for (double& other : others) other /= value;  // which makes the value 1, and its tenth 0.1
  const auto count = static_cast<double>(others.size());
  const double mean = std::accumulate(others.begin(), others.end(), 0.0) / count;
  for (double& other : others) other -= mean;
  const double spread = freedom * dot(others, others) / (count - 1);
  return std::pow((spread + std::pow(1 - mean, 2)) / (spread + std::pow(0.1 - mean, 2)), (freedom + 1) / 2);
}

}  // namespace

bool looks_slipped(double value, const Vector& others) {
  constexpr double least_ratio = 12;  // any lower, and more than one clean table in twenty gets a flag
  return value != 0 && lacks_a_decimal_place(value, others) &&
         likelihood_ratio_of_a_tenth(value, others) > least_ratio;
}

}  // namespace nninf
