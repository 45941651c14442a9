module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <span>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

Warp::Warp(std::span<const double> values, int level) : sign_(level < 0 ? -1 : 1), targets_(values.size()) {
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  origin_ = level < 0 ? *highest : *lowest;
  flat_ = *highest / 2 == *lowest / 2;
  if (flat_) {
    sign_ = 1;
    return;
  }
  half_range_ = sign_ * ((*highest / 2) - (*lowest / 2));
  std::transform(values.begin(), values.end(), targets_.begin(), [&](double value) { return depth(value); });

  if (level != 0) {
    Vector depths;
    std::copy_if(targets_.begin(), targets_.end(), std::back_inserter(depths),
                 [](double u) { return u > 0; });
    const auto quartile = depths.begin() + static_cast<std::ptrdiff_t>(depths.size() / 4);
    std::nth_element(depths.begin(), quartile, depths.end());
    constexpr double mildest = 2;
    const double harshest = 0.3 * *quartile;
    offset_ = mildest * std::pow(harshest / mildest, sign_ * level / harshest_level);
    // Values at the origin count as its nearest neighbour. Otherwise they would reward c → 0 without end.
    const double nearest = std::log(*std::min_element(depths.begin(), depths.end()) + offset_);
    for (double& target : targets_) {
      target = std::log(target + offset_);
      log_jacobian_ -= std::max(target, nearest);
      target *= sign_;
    }
  }

  const auto count = static_cast<double>(targets_.size());
  for (const double target : targets_) mean_ += target / count;
  for (double& target : targets_) target -= mean_;
  deviation_ = std::sqrt(dot(targets_, targets_) / count);
  for (double& target : targets_) target /= deviation_;
  log_jacobian_ -= count * std::log(deviation_);
}

Warp Warp::of_rows(const Rows& rows) const {
  Warp copy = *this;
  copy.targets_ = select(targets_, rows);
  return copy;
}

double Warp::slope(double value) const {
  return (offset_ > 0 ? 1 / (depth(value) + offset_) : 1) / deviation_ / 2 / std::abs(half_range_);
}

double Warp::target(double value) const {
  const double u = depth(value);
  double warped = u;
  if (offset_ > 0) {  // it has no value below u = −c, so it follows its tangents at both ends
    const double inside = std::clamp(u, 0.0, 1.0) + offset_;
    warped = sign_ * (std::log(inside) + ((u + offset_ - inside) / inside));
  }
  return (warped - mean_) / deviation_;
}

double Warp::inverse(double target) const {
  const double warped = mean_ + (deviation_ * target);
  double u = warped;
  if (offset_ > 0) {
    const double beyond = (sign_ * warped) - std::log1p(offset_);  // past u = 1
    u = ((1 + offset_) * (beyond > 0 ? 1 + beyond : std::exp(beyond))) - offset_;
  }
  return origin_ + (u * half_range_) + (u * half_range_);
}

}  // namespace nninf
