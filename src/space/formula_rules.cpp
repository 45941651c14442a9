/// The rules for formulas and the properties that they read.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import nninf.text;
import :formula;
import :rules;

namespace nninf {
namespace {

void check_formula_text(const std::string& text) {
  require(text.size() <= max_formula_bytes, "formula", text,
          fmt::format("at most {} bytes long", max_formula_bytes));
  require(is_utf8(text) && text.find('\0') == std::string::npos, "formula", text, "UTF-8 with no zero byte");
}

void check_properties(const Parameter& parameter) {
  if (!parameter.properties.empty() && parameter.type != Parameter::Type::choice)
    throw refusal(codes::unsupported, "properties", "only a choice takes properties");
  for (const auto& [name, numbers] : parameter.properties) {
    check_name("properties", name);
    const std::string field = "the property " + in_quotes(name);
    if (numbers.size() != parameter.values.size()) {
      throw refusal(codes::invalid_value, "properties",
                    fmt::format("{} has {} numbers, but must have {}, one for each value", field,
                                numbers.size(), parameter.values.size()));
    }
    for (const double number : numbers) check_number(field, number);
  }
}

}  // namespace

Constraint constraint_of(std::string formula) {
  return {.kind = Constraint::Kind::formula, .formula = std::move(formula)};
}

Constraint tangent_of(const FormulaRule& rule, const Vector& numbers,
                      const std::vector<Parameter>& parameters) {
  const Vector slopes = rule.gradient(numbers);
  Constraint tangent{.relation = rule.equal ? Constraint::Relation::equal : Constraint::Relation::at_most,
                     .value = dot(slopes, numbers) - rule.excess(numbers)};
  for (const std::size_t p : rule.parameters()) {
    if (slopes[p] != 0) tangent.terms.emplace_back(parameters[p].name, slopes[p]);
  }
  return tangent;
}

Constraint parsed_constraint(const std::string& formula, const std::vector<Parameter>& parameters) {
  const std::vector<FormulaRule> rules = parse_rules(formula, parameters);
  const FormulaRule& rule = rules.front();
  const Vector origin(parameters.size());
  if (rules.size() > 1 || rule.strict || !rule.left.is_linear() || !rule.right.is_linear() ||
      !std::isfinite(rule.excess(origin)))
    return constraint_of(formula);
  Constraint sum = tangent_of(rule, origin, parameters);
  sum.formula = formula;
  return sum.terms.empty() ? constraint_of(formula) : sum;
}

void settle_formulas(const std::vector<Parameter>& parameters, std::vector<Constraint>& constraints) {
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    try {
      check_properties(parameters[p]);
    } catch (const Error& error) {
      throw in_parameter(parameters[p], p, error);
    }
  }
  check_count("constraints", constraints.size(), 0, max_constraints);
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    const std::string formula = constraints[k].formula;
    if (formula.empty() && constraints[k].kind != Constraint::Kind::formula) continue;
    try {
      check_formula_text(formula);
      for (const FormulaRule& rule : parse_rules(formula, parameters))
        require(!rule.parameters().empty(), "formula", formula,
                "one in which each comparison names a parameter");
      constraints[k] = parsed_constraint(formula, parameters);
    } catch (const Error& error) {
      throw in_constraint(k, error);
    }
  }
}

void check_computed(const Outcome& outcome, const std::vector<Parameter>& parameters) {
  if (outcome.formula.empty()) return;
  check_formula_text(outcome.formula);
  require(!parse_formula(outcome.formula, parameters).parameters().empty(), "formula", outcome.formula,
          "one that names a parameter");
  require(!outcome.noisy, "noisy", "true", "false, since the outcome is computed");
}

std::vector<Constraint> rules_of(const Space& space) {
  std::vector<Constraint> rules = space.constraints();
  for (const Outcome& outcome : outcomes_of(space)) {
    if (outcome.formula.empty()) continue;
    const auto add = [&](const char* relation, double bound) {
      rules.push_back(
          parsed_constraint(fmt::format("{} {} {}", outcome.formula, relation, bound), space.parameters()));
    };
    if (std::isfinite(outcome.allowed.low)) add(">=", outcome.allowed.low);
    if (std::isfinite(outcome.allowed.high)) add("<=", outcome.allowed.high);
    // It must at least be defined.
    if (outcome.allowed == Range{} && !parse_formula(outcome.formula, space.parameters()).is_linear())
      add("<=", max_magnitude);
  }
  return rules;
}

}  // namespace nninf
