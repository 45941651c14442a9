/// What a space must obey. docs/formats.md states the same limits.
module nninf.space:rules;

import nninf.error;
import nninf.standard;
import nninf.tensor_autodiff;
import :definition;
import :formula;
import :outcomes;
import :params;

namespace nninf {

constexpr std::size_t max_space_bytes = std::size_t{64} << 20;
constexpr std::size_t max_parameters = 10'000;
constexpr std::size_t max_values = 10'000;
constexpr std::size_t max_described_values = 100'000;
constexpr std::size_t max_descriptors = 4096;
constexpr std::size_t max_inputs = 1'000'000;
constexpr std::size_t max_constraints = 200;
constexpr std::size_t max_constrained_parameters = 1'000;
constexpr std::size_t max_objectives = 8;
constexpr std::size_t max_outcome_constraints = 100;
constexpr std::size_t max_name_bytes = 1'000;
constexpr std::size_t max_formula_bytes = 2'000;
constexpr double max_whole = 1e15;       ///< a double holds every whole number up to here
constexpr double max_magnitude = 1e100;  ///< products and squares of such numbers stay finite

/// Each throws at the first broken rule.
void check_parameters(const std::vector<Parameter>& parameters);
/// Also puts the conditions in a normal form: their values as declared, and all in the order of the space.
void settle_conditions(std::vector<Parameter>& parameters, std::vector<Constraint>& constraints);
void check_constraints(const std::vector<Constraint>& constraints, const std::vector<Parameter>& parameters);
/// Also the properties. Each constraint with a formula becomes its `parsed_constraint`.
void settle_formulas(const std::vector<Parameter>& parameters, std::vector<Constraint>& constraints);
void check_computed(const Outcome& outcome, const std::vector<Parameter>& parameters);
/// Roles, targets, costs, tolerances and guesses. It also spells each guess as declared.
void settle_roles(std::vector<Parameter>& parameters, const std::vector<Constraint>& constraints);
void check_objectives(const std::vector<Objective>& objectives);
void check_outcome_constraints(const std::vector<OutcomeConstraint>& constraints);
/// How the objectives, the outcome constraints and the parameters fit together.
void check_outcomes(const Space& space);

// What those are made of. Messages begin with `field`.
void require(bool holds, std::string_view field, const Value& value, std::string_view rule);
/// The error, as one of that parameter's or constraint's.
Error in_parameter(const Parameter& parameter, std::size_t position, const Error& error);
Error in_constraint(std::size_t position, const Error& error);
void check_count(std::string_view field, std::size_t count, std::size_t least, std::size_t most);
void check_number(std::string_view field, double number);
void check_name(std::string_view field, const std::string& name);

/// A sum if the formula is linear, which can be sampled and rounded exactly.
Constraint parsed_constraint(const std::string& formula, const std::vector<Parameter>& parameters);
/// The sum that stands for `rule` near `numbers`.
Constraint tangent_of(const FormulaRule& rule, const Vector& numbers,
                      const std::vector<Parameter>& parameters);
/// Its constraints, and after them those that its computed outcomes imply.
std::vector<Constraint> rules_of(const Space& space);

/// The number of model inputs that stand for it.
std::size_t width_of(const Parameter& parameter);

/// A boolean's "true" or "false" as its number, and any other value as it is.
Value as_declared(const Parameter& parameter, const Value& value);
/// Whether it is exactly one of those that the parameter can take.
bool is_allowed(const Parameter& parameter, const Value& value);

/// For messages.
std::string describe(const Value& value);
std::string describe(const Constraint& constraint);
/// "<=", ">=" or "==".
const char* symbol_of(Constraint::Relation relation);

}  // namespace nninf
