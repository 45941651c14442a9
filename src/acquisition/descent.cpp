module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.acquisition;

import nninf.tensor_autodiff;
import :descent;

namespace nninf {
namespace {

constexpr std::size_t remembered_steps = 12;

double norm(std::span<const double> x) { return std::sqrt(dot(x, x)); }

Vector difference(Vector a, std::span<const double> b) {
  add_scaled(a, -1, b);
  return a;
}

}  // namespace

Descent::Descent(std::span<const double> start, Projection project, double first_step)
    : project_(std::move(project)),
      first_step_(first_step),
      best_(start.begin(), start.end()),
      trial_(best_) {}

void Descent::report(double value, std::span<const double> gradient) {
  if (gradient_.empty() || value < value_) {
    accept(value, gradient);
  } else {
    // Back off to the minimum of the parabola through both values and the slope.
    const double slope = dot(gradient_, difference(trial_, best_));
    const double shrink = slope < 0 && std::isfinite(value) ? -slope / (2 * (value - value_ - slope)) : 0;
    length_ *= std::max(shrink, 0.1);
  }
  if (!finished_) place_trial();
}

void Descent::accept(double value, std::span<const double> gradient) {
  Vector feasible = feasible_part(gradient);
  if (!gradient_.empty()) {
    Curvature pair{
        .step = difference(trial_, best_), .change = difference(feasible, gradient_), .product = 0};
    pair.product = dot(pair.step, pair.change);
    if (pair.product > 1e-8 * norm(pair.step) * norm(pair.change)) {
      memory_.push_back(std::move(pair));
      if (memory_.size() > remembered_steps) memory_.pop_front();
    } else {
      first_step_ = 3 * norm(pair.step);  // concave here, so stride on
      memory_.clear();
    }
  }
  best_ = trial_;
  value_ = value;
  gradient_ = std::move(feasible);
  const double steepness = norm(gradient_);
  finished_ = steepness == 0 || !std::isfinite(steepness);
  if (finished_) return;
  direction_ = newton_direction();
  length_ = 1;
}

void Descent::place_trial() {
  trial_ = best_;
  add_scaled(trial_, length_, direction_);
  finished_ = !std::isfinite(norm(trial_)) || !project_(trial_) ||
              std::sqrt(squared_distance(trial_, best_)) <= 1e-6 * first_step_;
}

// (x − project(x − ε g)) / ε: the gradient without the part that pushes on a bound or a constraint.
Vector Descent::feasible_part(std::span<const double> gradient) const {
  Vector feasible(gradient.size());
  const double epsilon = 1e-3 * first_step_ / norm(gradient);
  if (epsilon == 0 || !std::isfinite(epsilon)) return feasible;
  Vector moved = trial_;
  add_scaled(moved, -epsilon, gradient);
  if (project_(moved)) add_scaled(feasible, 1 / epsilon, difference(trial_, moved));
  return feasible;
}

// The two-loop recursion.
Vector Descent::newton_direction() const {
  Vector direction(gradient_.size());
  add_scaled(direction, -1, gradient_);
  Vector weights(memory_.size());
  for (std::size_t k = memory_.size(); k-- > 0;) {
    weights[k] = dot(memory_[k].step, direction) / memory_[k].product;
    add_scaled(direction, -weights[k], memory_[k].change);
  }
  const double scale = memory_.empty()
                           ? first_step_ / norm(gradient_)
                           : memory_.back().product / dot(memory_.back().change, memory_.back().change);
  for (double& component : direction) component *= scale;
  for (std::size_t k = 0; k < memory_.size(); ++k) {
    add_scaled(direction, weights[k] - (dot(memory_[k].change, direction) / memory_[k].product),
               memory_[k].step);
  }
  for (std::size_t j = 0; j < direction.size(); ++j) {
    if (gradient_[j] == 0) direction[j] = 0;  // held by a bound
  }
  return direction;
}

}  // namespace nninf
