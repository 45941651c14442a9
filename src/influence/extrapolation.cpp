module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

double isolated_sigma(const std::vector<Prediction>& others) {
  constexpr double isolated_results = 10;  // about as many as a search leaves outside its crowds
  Vector sigmas;
  for (const Prediction& other : others) sigmas.push_back(other.sigma);
  return quantile(sigmas, std::max(1 - (isolated_results / static_cast<double>(sigmas.size())), 0.5));
}

double extrapolation_factor(double sigma, double isolated) {
  constexpr double power = 0.75;  // measured at random points after finished searches; 0.5 to 1 do alike
  return std::pow(std::max(sigma / isolated, 1.0), power);
}

TriedLevels::TriedLevels(const Encoding& encoding, const Tensor& points) {
  constexpr std::size_t most_levels = 6;
  constexpr std::size_t least_rows_a_level = 2;  // with fewer, they are the first of many values
  for (std::size_t j = 0; j < encoding.width(); ++j) {
    Vector levels;
    for (std::size_t i = 0;
         encoding.coordinates()[j].ordered && i < points.rows() && levels.size() <= most_levels; ++i) {
      if (std::count(levels.begin(), levels.end(), points(i, j)) == 0) levels.push_back(points(i, j));
    }
    if (levels.size() < 2 || levels.size() > std::min(most_levels, points.rows() / least_rows_a_level))
      continue;
    std::sort(levels.begin(), levels.end());
    levels_.emplace(j, std::move(levels));
  }
}

double TriedLevels::doubt_at(std::span<const double> point) const {
  constexpr double curvature = 3;  // in deviations of the results: an optimum between the levels is common
  constexpr double most = 4;       // beyond it, an interval says "anything" already
  double doubt = 0;
  for (const auto& [j, levels] : levels_) {
    const double beyond = std::max({levels.front() - point[j], point[j] - levels.back(), 0.0}) /
                          (levels.back() - levels.front());
    doubt = std::hypot(doubt, std::min(curvature * beyond * (1 + beyond), most) *
                                  std::pow(2 / static_cast<double>(levels.size()), 2));
  }
  return std::min(doubt, most);
}

bool TriedLevels::is_far_beyond(std::span<const double> point) const { return doubt_at(point) > 0.5; }

}  // namespace nninf
