/// Checks whole points that come from outside against the space.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import nninf.text;
import :axis;
import :formula;
import :layout;
import :rules;
import :value_check;

namespace nninf {
namespace {

/// Checks one set of values. `Layout` is the encoding's, which is private to it.
template <class Layout>
class ParamsCheck {
 public:
  ParamsCheck(const Layout& layout, const Params& params, bool any_value)
      : layout_(layout), any_value_(any_value), given_(layout.axes.size()), active_(layout.axes.size()) {
    for (const auto& [name, value] : params.entries()) {
      const auto position = layout.positions.find(name);
      if (position == layout.positions.end()) {
        if (!layout.history.names.contains(name))
          throw refusal(codes::unknown_name, name, "the space has no parameter " + in_quotes(name));
      } else if (std::exchange(given_[position->second], &value) != nullptr) {
        throw refusal(codes::repeated_name, name,
                      fmt::format("parameter {} is given twice", in_quotes(name)));
      }
    }
    entries.reserve(given_.size());
  }

  /// The given values alone.
  void check_each() {
    for (std::size_t p = 0; p < given_.size(); ++p) {
      if (given_[p] != nullptr) take(p);
    }
  }

  /// That they make a whole point, and how it stands to the constraints.
  void check_all() {
    for (std::size_t p = 0; p < given_.size(); ++p) {
      const std::string& name = layout_.space.parameters()[p].name;
      if (given_[p] == nullptr && !is_setting(layout_.space.parameters()[p])) continue;
      if (all_hold(layout_.space.parameters()[p].when)) {
        if (given_[p] == nullptr)
          throw refusal(codes::missing, name, fmt::format("parameter {} is missing", in_quotes(name)));
        take(p);
      } else if (given_[p] != nullptr && *given_[p] != Value(0.0) && *given_[p] != Value("false")) {
        ignored.push_back(diagnostic_of(codes::inactive_parameter, name,
                                        fmt::format("{} is {}, but is not active here, so it is left out",
                                                    in_quotes(name), describe(*given_[p]))));
      }
    }
    for (std::size_t k = 0; k < layout_.rules.size(); ++k) check_constraint(k);
  }

  std::vector<Params::Entry> entries;  ///< never reallocated
  Strays strays;
  std::vector<Diagnostic> ignored;

 private:
  void take(std::size_t p) {
    const Parameter& parameter = layout_.space.parameters()[p];
    const History& history = layout_.history;
    active_[p] = &entries.emplace_back(parameter.name, as_declared(parameter, *given_[p])).value;
    ValueCheck{parameter, layout_.axes[p], any_value_,
               history.ranges.contains(p) ? history.ranges.at(p) : Range{1, 0},
               history.labels.contains(p) ? &history.labels.at(p) : nullptr}(*active_[p], strays);
  }

  [[nodiscard]] bool all_hold(const std::vector<Condition>& conditions) const {
    return std::all_of(conditions.begin(), conditions.end(), [&](const Condition& condition) {
      const std::size_t p = layout_.positions.at(condition.name);
      if (active_[p] == nullptr) return false;
      const double number = layout_.number_of(p, *active_[p]);
      return std::any_of(condition.values.begin(), condition.values.end(),
                         [&](const Value& value) { return layout_.number_of(p, value) == number; });
    });
  }

  /// Nothing if they all hold. An equality that nearly does was meant to.
  [[nodiscard]] std::optional<Fit> miss_of(const std::vector<FormulaRule>& curves) const {
    const Vector numbers = layout_.numbers_of(Params(entries));
    std::optional<Fit> miss;
    for (const FormulaRule& curve : curves) {
      if (curve.holds(numbers)) continue;
      const double excess = std::abs(curve.excess(numbers));
      if (!curve.equal || !(excess <= closeness * curve.size(numbers, {}))) return Fit::outside;
      miss = Fit::inside;
    }
    return miss;
  }

  void check_constraint(std::size_t k) {
    const Constraint& constraint = layout_.rules[k];
    const auto stray = [&](Fit fit, std::string how) {
      strays.push_back(
          {fit, diagnostic_of(codes::broken_constraint, fmt::format("constraints[{}]", k), std::move(how))});
    };
    const auto breaks = [&](Fit fit = Fit::outside) { stray(fit, "it breaks " + layout_.rule_in_words(k)); };
    if (constraint.kind == Constraint::Kind::formula) {
      if (const std::optional<Fit> fit = miss_of(layout_.curves[k])) breaks(*fit);
      return;
    }
    if (constraint.kind == Constraint::Kind::forbidden) {
      if (all_hold(constraint.combination)) breaks();
      return;
    }
    double sum = 0;
    double size = 0;
    double tolerance = 0;
    double nonzero = 0;
    for (const auto& [name, coefficient] : constraint.terms) {
      const std::size_t p = layout_.positions.at(name);
      const double number = active_[p] != nullptr ? std::get<double>(*active_[p]) : 0;
      sum += coefficient * number;
      size += std::abs(coefficient * number);
      tolerance +=
          std::abs(coefficient) * ((1e-9 * std::abs(number)) + (1e-14 * layout_.axes[p].slope(number)));
      nonzero += number != 0 ? 1 : 0;
    }
    if (constraint.kind == Constraint::Kind::nonzero) {
      if (nonzero > constraint.value) breaks();
      return;
    }
    const double above = constraint.relation == Constraint::Relation::at_least ? 0 : sum - constraint.value;
    const double below = constraint.relation == Constraint::Relation::at_most ? 0 : constraint.value - sum;
    if (std::max(above, below) <= tolerance) return;
    if (!constraint.formula.empty() && constraint.relation != Constraint::Relation::equal) return breaks();
    // No weighing adds up exactly, so a mixture that nearly does is one.
    const Fit near = constraint.relation == Constraint::Relation::equal ? Fit::inside : Fit::close;
    stray(std::max(above, below) <= closeness * size ? near : Fit::outside,
          fmt::format("constraint {} sums to {:.10g}, which is not {} {}", k + 1, sum,
                      symbol_of(constraint.relation), constraint.value));
  }

  const Layout& layout_;
  bool any_value_;
  std::vector<const Value*> given_;   // by parameter
  std::vector<const Value*> active_;  // the same, once checked
};

Fit worst_of(const Strays& strays) {
  Fit fit = Fit::inside;
  for (const Stray& stray : strays) fit = std::max(fit, stray.fit);
  return fit;
}

}  // namespace

Params Encoding::checked(const Params& params, std::vector<Diagnostic>& warnings, bool earlier) const {
  ParamsCheck check(*layout_, params, earlier);
  check.check_all();
  const bool aside = earlier && worst_of(check.strays) == Fit::outside;
  const char* verdict = aside ? "; it still teaches, but cannot be the best" : "; it still counts";
  for (const Stray& stray : check.strays)
    warnings.push_back(diagnostic_of(stray.what.code, stray.what.field, stray.what.message + verdict));
  warnings.insert(warnings.end(), check.ignored.begin(), check.ignored.end());
  return Params(std::move(check.entries));
}

Params Encoding::checked(const Params& params, bool earlier) const {
  ParamsCheck check(*layout_, params, earlier);
  check.check_all();
  return Params(std::move(check.entries));
}

std::vector<Diagnostic> Encoding::strays_of(const Params& params) const {
  ParamsCheck check(*layout_, params, true);
  check.check_all();
  std::vector<Diagnostic> strays;
  for (Stray& stray : check.strays) strays.push_back(std::move(stray.what));
  return strays;
}

Fit Encoding::fit_of(const Params& params) const {
  ParamsCheck check(*layout_, params, true);
  check.check_all();
  return worst_of(check.strays);
}

Encoding Encoding::with_fixed(const Params& fixed) const {
  std::vector<Params::Entry> all = layout_->fixed.entries();
  for (const Params::Entry& entry : fixed.entries()) {
    const auto position = layout_->positions.find(entry.name);
    if (position == layout_->positions.end())
      throw refusal(codes::unknown_name, entry.name, "the space has no parameter " + in_quotes(entry.name));
    const Parameter& parameter = space().parameters()[position->second];
    Strays none;  // a label that was dropped cannot be fixed, though it is known
    if (parameter.type == Parameter::Type::choice)
      ValueCheck{parameter, layout_->axes[position->second]}(entry.value, none);
    all.push_back(entry);
  }
  const Params together(std::move(all));
  ParamsCheck check(*layout_, together, false);
  check.check_each();
  return Encoding(
      std::make_shared<const Layout>(space(), layout_->history, Params(std::move(check.entries))));
}

}  // namespace nninf
