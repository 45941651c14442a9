/// What an encoding's formulas give.
module;

#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :formula;
import :layout;
import :rules;

namespace nninf {

double Encoding::Layout::inactive_number(std::size_t parameter) const {
  return space.parameters()[parameter].type == Parameter::Type::choice ? -1 : 0;
}

Vector Encoding::Layout::numbers_of(const Params& params) const {
  Vector numbers;
  for (std::size_t p = 0; p < axes.size(); ++p) numbers.push_back(inactive_number(p));
  for (const auto& [name, value] : params.entries()) {
    const auto position = positions.find(name);
    if (position == positions.end()) continue;
    const std::size_t p = position->second;
    const Parameter& parameter = space.parameters()[p];
    if (!is_setting(parameter) || !parameter.shape.empty()) continue;
    numbers[p] = parameter.type == Parameter::Type::choice
                     ? static_cast<double>(axes[p].position_of(value, parameter))
                     : number_of(p, value);
  }
  return numbers;
}

OutcomeValues Encoding::computed(const Params& params) const {
  if (layout_->computed.empty()) return {};
  const Vector numbers = layout_->numbers_of(params);
  std::vector<OutcomeValues::Entry> values;
  for (const auto& [outcome, formula] : layout_->computed) {
    if (const double value = formula.value(numbers); std::isfinite(value))
      values.emplace_back(space().outcomes()[outcome], value);
  }
  return OutcomeValues(std::move(values));
}

double Encoding::computed(std::size_t outcome, std::span<const double> point, Vector* gradient) const {
  const Formula& formula = layout_->computed.at(outcome);
  const std::vector<bool> active = layout_->activity(point);
  const Rows named = formula.parameters();
  Vector numbers(active.size());
  for (const std::size_t p : named) {
    numbers[p] =
        active[p] ? layout_->axes[p].relaxed_value(point[layout_->offsets[p]]) : layout_->inactive_number(p);
  }
  const double value = formula.value(numbers);
  if (gradient == nullptr) return value;
  gradient->assign(width(), 0);
  if (!std::isfinite(value)) return value;
  const Vector slopes = formula.gradient(numbers);
  for (const std::size_t p : named) {
    if (active[p] && std::isfinite(slopes[p]))
      (*gradient)[layout_->offsets[p]] = slopes[p] * layout_->axes[p].slope(numbers[p]);
  }
  return value;
}

std::vector<Constraint> Encoding::tangents_at(const Params& params) const {
  std::vector<Constraint> tangents;
  for (std::size_t k = 0; k < rules().size(); ++k) {
    if (rules()[k].kind == Constraint::Kind::linear) tangents.push_back(rules()[k]);
    for (const FormulaRule& curve : layout_->curves[k]) {
      const Constraint tangent = tangent_of(curve, layout_->numbers_of(params), space().parameters());
      if (std::abs(tangent.value) < max_magnitude / 2) tangents.push_back(tangent);
    }
  }
  return tangents;
}

}  // namespace nninf
