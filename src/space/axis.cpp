module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <variant>
#include <vector>

module nninf.space;

import :axis;
import :rules;

namespace nninf {

Axis::Axis(const Parameter& parameter) : low_(parameter.low), high_(parameter.high), log_(parameter.log) {
  if (parameter.type == Parameter::Type::ordinal || parameter.type == Parameter::Type::boolean) {
    for (const Value& value : parameter.values) ranked_.push_back(std::get<double>(value));
    std::sort(ranked_.begin(), ranked_.end());
    origin_ = low_ = ranked_.front();
    high_ = ranked_.back();
    levels_ = static_cast<double>(ranked_.size());
  } else if (parameter.type == Parameter::Type::choice) {
    high_ = std::max(static_cast<double>(parameter.values.size()) - 1, 0.0);
    count_steps(1);
    by_label_.resize(parameter.values.size());
    std::iota(by_label_.begin(), by_label_.end(), 0);
    std::sort(by_label_.begin(), by_label_.end(),
              [&](std::size_t a, std::size_t b) { return parameter.values[a] < parameter.values[b]; });
  } else if (parameter.step > 0 || parameter.type == Parameter::Type::integer) {
    count_steps(parameter.step > 0 ? parameter.step : 1);
  }
  if (log_) log_ratio_ = std::log(high_ / low_);
}

std::size_t Axis::position_of(const Value& label, const Parameter& choice) const {
  const auto found = std::partition_point(by_label_.begin(), by_label_.end(),
                                          [&](std::size_t i) { return choice.values[i] < label; });
  return found != by_label_.end() && choice.values[*found] == label ? *found : by_label_.size();
}

void Axis::count_steps(double step) {
  origin_ = low_;
  stride_ = step;
  const double size = std::max(std::abs(low_), std::abs(high_));
  double power = 1;
  for (int digits = 0; digits <= 22 && size * power <= max_whole; ++digits, power *= 10) {
    if (std::round(low_ * power) / power != low_ || std::round(step * power) / power != step) continue;
    origin_ = std::round(low_ * power);
    stride_ = std::round(step * power);
    denominator_ = power;
    break;
  }
  double last = std::round(level_of(high_));
  if ((origin_ + (last * stride_)) / denominator_ > high_ + (1e-9 * step)) --last;
  levels_ = last + 1;
  high_ = value_at(last);
}

double Axis::coordinate_of(double value) const {
  if (levels_ == 1) return 0.5 + ((value - low_) / slope(value));
  if (!ranked_.empty()) return level_of(value) / (levels_ - 1);
  return log_ ? std::log(value / low_) / log_ratio_ : (value - low_) / (high_ - low_);
}

double Axis::relaxed_value(double coordinate) const {
  if (coordinate == 1) return high_;
  if (ranked_.size() > 1) {
    const double level = coordinate * (levels_ - 1);
    const double below = std::clamp(std::floor(level), 0.0, levels_ - 2);
    return value_at(below) + ((level - below) * (value_at(below + 1) - value_at(below)));
  }
  return log_ ? low_ * std::exp(std::clamp(coordinate, 0.0, 1.0) * log_ratio_)
              : low_ + (coordinate * (high_ - low_));
}

double Axis::slope(double value) const {
  if (levels_ == 1) return std::max(std::abs(low_), 1.0);
  if (ranked_.empty()) return log_ ? value * log_ratio_ : high_ - low_;
  const double below = std::clamp(std::floor(level_of(value)), 0.0, levels_ - 2);
  return (value_at(below + 1) - value_at(below)) * (levels_ - 1);
}

double Axis::value_of(double coordinate) const {
  if (!discrete() && low_ < 0 && high_ > 0 && coordinate == coordinate_of(0)) return 0;  // "none" is exact
  const double value = relaxed_value(coordinate);
  return discrete() ? value_at(std::round(level_of(value))) : std::clamp(value, low_, high_);
}

double Axis::snapped(double coordinate) const {
  return discrete() ? coordinate_of(value_of(coordinate)) : std::clamp(coordinate, 0.0, 1.0);
}

double Axis::tidied(double value) const {
  if (!discrete() || std::isnan(value)) return value;
  const double nearest = value_at(std::round(level_of(value)));
  return std::abs(value - nearest) <= 1e-14 * std::max(std::abs(nearest), std::abs(low_)) ? nearest : value;
}

double Axis::drawn(double uniform) const {
  if (!discrete()) return uniform;
  if (!log_) return coordinate_of(value_at(std::floor(uniform * levels_)));
  const double half_step = stride_ / denominator_ / 2;
  const double from = std::max(low_ - half_step, low_ / 2);
  const double value = from * std::pow((high_ + half_step) / from, uniform);
  return coordinate_of(value_at(std::round(level_of(value))));
}

double Axis::level_of(double value) const {
  if (ranked_.size() < 2) return ((value * denominator_) - origin_) / stride_;
  const auto above = std::upper_bound(ranked_.begin() + 1, ranked_.end() - 1, value);
  const auto below = above - 1;
  return static_cast<double>(below - ranked_.begin()) + ((value - *below) / (*above - *below));
}

double Axis::value_at(double level) const {
  level = std::clamp(level, 0.0, levels_ - 1);
  if (!ranked_.empty()) return ranked_[static_cast<std::size_t>(level)];
  return std::clamp((origin_ + (level * stride_)) / denominator_, low_, high_);
}

}  // namespace nninf
