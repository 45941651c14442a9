module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :rules;

namespace nninf {

bool Objective::operator==(const Objective&) const = default;
bool Condition::operator==(const Condition&) const = default;
bool Constraint::operator==(const Constraint&) const = default;
bool OutcomeConstraint::operator==(const OutcomeConstraint&) const = default;
bool Space::operator==(const Space&) const = default;

bool Parameter::operator==(const Parameter& other) const {
  const auto meaning = [](const Parameter& p) {
    return std::tie(p.name, p.type, p.low, p.high, p.log, p.step, p.values, p.shape, p.when, p.descriptors,
                    p.role, p.target, p.costs, p.guess, p.tolerance, p.properties, p.unit);
  };
  return meaning(*this) == meaning(other);
}

Parameter real(std::string name, double low, double high, Scale scale) {
  return {.name = std::move(name), .low = low, .high = high, .log = scale.log, .step = scale.step};
}

Parameter integer(std::string name, std::int64_t low, std::int64_t high, Scale scale) {
  Parameter parameter = real(std::move(name), static_cast<double>(low), static_cast<double>(high), scale);
  parameter.type = Parameter::Type::integer;
  return parameter;
}

Parameter ordinal(std::string name, const std::vector<double>& values) {
  return {
      .name = std::move(name), .type = Parameter::Type::ordinal, .values = {values.begin(), values.end()}};
}

Parameter choice(std::string name, const std::vector<std::string>& labels) {
  return {.name = std::move(name), .type = Parameter::Type::choice, .values = {labels.begin(), labels.end()}};
}

Parameter choice(std::string name, const std::vector<std::string>& labels, Descriptors descriptors) {
  Parameter parameter = choice(std::move(name), labels);
  parameter.descriptors = std::move(descriptors);
  return parameter;
}

Parameter boolean(std::string name) {
  return {.name = std::move(name), .type = Parameter::Type::boolean, .values = {0.0, 1.0}};
}

Parameter array(std::string name, std::vector<std::size_t> shape, double low, double high) {
  Parameter parameter = real(std::move(name), low, high);
  parameter.type = Parameter::Type::array;
  parameter.shape = std::move(shape);
  return parameter;
}

Parameter only_when(Condition condition, Parameter parameter) {
  parameter.when.push_back(std::move(condition));
  return parameter;
}

Parameter with_guess(Parameter parameter, Value guess) {
  parameter.guess = std::move(guess);
  return parameter;
}

Parameter as_fidelity(Parameter parameter, Value target, std::vector<double> costs) {
  parameter.role = Parameter::Role::fidelity;
  parameter.target = std::move(target);
  parameter.costs = std::move(costs);
  return parameter;
}

Parameter as_block(Parameter parameter) {
  parameter.role = Parameter::Role::block;
  return parameter;
}

Parameter as_batch(Parameter parameter) {
  parameter.role = Parameter::Role::batch;
  return parameter;
}

Constraint at_most_nonzero(std::size_t count, const std::vector<std::string>& names) {
  Constraint constraint{.value = static_cast<double>(count), .kind = Constraint::Kind::nonzero};
  for (const std::string& name : names) constraint.terms.emplace_back(name, 1);
  return constraint;
}

Constraint forbid(std::vector<Condition> combination) {
  return {.kind = Constraint::Kind::forbidden, .combination = std::move(combination)};
}

Space::Space(std::vector<Parameter> parameters, std::vector<Constraint> constraints, Objective objective)
    : Space(std::move(parameters), std::move(constraints), {std::move(objective)}, {}) {}

Space::Space(std::vector<Parameter> parameters, std::vector<Constraint> constraints,
             std::vector<Objective> objectives, std::vector<OutcomeConstraint> outcome_constraints)
    : parameters_(std::move(parameters)),
      constraints_(std::move(constraints)),
      objectives_(std::move(objectives)),
      outcome_constraints_(std::move(outcome_constraints)) {
  check_parameters(parameters_);
  settle_formulas(parameters_, constraints_);
  settle_conditions(parameters_, constraints_);
  check_constraints(constraints_, parameters_);
  settle_roles(parameters_, constraints_);
  check_objectives(objectives_);
  check_outcome_constraints(outcome_constraints_);
  for (const Objective& objective : objectives_) outcomes_.push_back(objective.name);
  for (const OutcomeConstraint& constraint : outcome_constraints_) {
    if (std::find(outcomes_.begin(), outcomes_.end(), constraint.name) == outcomes_.end())
      outcomes_.push_back(constraint.name);
  }
  for (const Outcome& outcome : outcomes_of(*this)) {
    if (outcome.formula.empty()) measured_.push_back(outcome.name);
  }
  check_outcomes(*this);

  // The order in which terms were written must change neither equality nor the search.
  std::map<std::string, std::size_t> positions;
  for (const Parameter& parameter : parameters_) positions.emplace(parameter.name, positions.size());
  for (Constraint& constraint : constraints_) {
    std::sort(constraint.terms.begin(), constraint.terms.end(),
              [&](const auto& a, const auto& b) { return positions.at(a.first) < positions.at(b.first); });
  }
}

const Objective& Space::objective() const {
  if (objectives_.size() == 1) return objectives_.front();
  throw refusal(codes::unsupported, "objectives",
                fmt::format("the space has {} objectives, so there is no single one", objectives_.size()));
}

std::size_t width_of(const Parameter& parameter) {
  if (!parameter.descriptors.empty()) return summary_of(parameter.descriptors).deviations.size();
  if (parameter.type == Parameter::Type::choice) return parameter.values.size();
  std::size_t width = 1;
  for (const std::size_t length : parameter.shape) width *= length;
  return width;
}

const char* symbol_of(Constraint::Relation relation) {
  if (relation == Constraint::Relation::equal) return "==";
  return relation == Constraint::Relation::at_most ? "<=" : ">=";
}

std::string describe(const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return number_text(*number);
  if (const auto* label = std::get_if<std::string>(&value)) return in_quotes(*label);
  return fmt::format("an array of {} numbers", std::get<std::vector<double>>(value).size());
}

Value as_declared(const Parameter& parameter, const Value& value) {
  const auto* label = std::get_if<std::string>(&value);
  if (label == nullptr || parameter.type != Parameter::Type::boolean) return value;
  if (*label == "true" || *label == "false") return *label == "true" ? 1.0 : 0.0;
  return value;
}

std::string describe(const Constraint& constraint) {
  if (!constraint.formula.empty()) return in_quotes(constraint.formula);
  if (constraint.kind == Constraint::Kind::nonzero)
    return fmt::format("at most {} of {} nonzero", constraint.value, constraint.terms.size());
  if (constraint.kind == Constraint::Kind::forbidden) {
    std::string names;
    for (const Condition& condition : constraint.combination)
      names += (names.empty() ? "" : " with ") + in_quotes(condition.name);
    return "forbidden values of " + names;
  }
  constexpr std::size_t longest = 160;
  std::string sum;
  for (const auto& [name, coefficient] : constraint.terms) {
    if (coefficient < 0 || !sum.empty()) sum += coefficient < 0 ? "- " : "+ ";
    if (sum.size() > longest) {
      sum += "… ";
      break;
    }
    if (std::abs(coefficient) != 1) sum += number_text(std::abs(coefficient)) + " ";
    sum += in_quotes(name) + " ";
  }
  return fmt::format("{}{} {}", sum, symbol_of(constraint.relation), constraint.value);
}

}  // namespace nninf
