module;

#include <algorithm>
#include <cmath>
#include <vector>

module nninf.influence;

import nninf.tensor_autodiff;
import :extrapolation;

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

}  // namespace nninf
