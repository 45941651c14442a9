/// What a space must obey. docs/formats.md states the same limits.
module nninf.space:rules;

import nninf.standard;
import :definition;
import :params;

namespace nninf {

constexpr std::size_t max_space_bytes = std::size_t{16} << 20;
constexpr std::size_t max_parameters = 10'000;
constexpr std::size_t max_values = 10'000;
constexpr std::size_t max_inputs = 1'000'000;
constexpr std::size_t max_constraints = 200;
constexpr std::size_t max_constrained_parameters = 1'000;
constexpr std::size_t max_name_bytes = 1'000;
constexpr double max_whole = 1e15;       ///< a double holds every whole number up to here
constexpr double max_magnitude = 1e100;  ///< products and squares of such numbers stay finite

/// Each throws at the first broken rule.
void check_parameters(const std::vector<Parameter>& parameters);
void check_constraints(const std::vector<Constraint>& constraints, const std::vector<Parameter>& parameters);
void check_objective(const Objective& objective, const std::vector<Parameter>& parameters);

/// The number of model inputs that stand for it.
std::size_t width_of(const Parameter& parameter);

/// For messages.
std::string describe(const Value& value);
std::string describe(const Constraint& constraint);
/// "<=", ">=" or "==".
const char* symbol_of(Constraint::Relation relation);

}  // namespace nninf
