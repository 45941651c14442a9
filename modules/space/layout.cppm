module nninf.space:layout;

import nninf.standard;
import nninf.tensor_autodiff;
import :axis;
import :definition;
import :encoding;
import :feasible_set;
import :formula;
import :params;
import :roles;

namespace nninf {

/// Gives the `index`th point of a low-discrepancy sequence in the unit cube, scrambled by `seed`.
using Sequence = std::function<Vector(std::uint64_t seed, std::size_t index)>;
Sequence sobol_sequence(std::size_t dimensions);

/// What trials from before a change of the space had.
struct History {
  History() = default;
  History(const Space& space, const std::vector<Params>& earlier);

  std::map<std::size_t, Range> ranges;               ///< by parameter
  std::map<std::size_t, std::vector<Value>> labels;  ///< that a choice no longer has
  std::set<std::string> names;                       ///< of parameters that are gone
};

/// A condition, with its values as numbers; a label's is its position.
struct Clause {
  std::size_t parameter;
  Vector numbers;
  bool negated = false;  ///< it holds for every other value
};

/// Parameters that constraints tie together, with those that decide whether they are active.
struct RuleGroup {
  Rows members{};
  Rows switches{};  ///< the members that clauses name, in order
  std::vector<std::vector<Clause>> forbidden{};
  std::vector<FeasibleSet> sets{};
  Vector known{};  ///< the members' coordinates at one valid point
};

/// What an encoding works out once.
struct Encoding::Layout {
  /// Requires checked values in `held`.
  Layout(Space described, History past, Params held);
  Layout(const Layout&) = delete;  // `positions` points into `space`
  Layout& operator=(const Layout&) = delete;
  ~Layout();  // not inline: under libc++ 13, clang 19 would leave out the destructor of `positions`

  /// The number that stands for a value that is no array: itself, or its label's position, or else −1.
  [[nodiscard]] double number_of(std::size_t parameter, const Value& value) const;
  /// For a `Formula`.
  [[nodiscard]] double inactive_number(std::size_t parameter) const;
  [[nodiscard]] Vector numbers_of(const Params& params) const;
  /// "constraint 2 (...)", for a message.
  [[nodiscard]] std::string rule_in_words(std::size_t rule) const;
  /// The fixed number of a coordinate, or else the allowed one nearest to the point.
  [[nodiscard]] double number_at(std::span<const double> point, std::size_t coordinate) const;
  [[nodiscard]] bool holds(const Clause& clause, std::span<const double> point,
                           const std::vector<bool>& active) const;
  /// Whether each parameter is active.
  [[nodiscard]] std::vector<bool> activity(std::span<const double> point) const;
  /// Adds the coordinates of a setting's value to `point`.
  void append(std::size_t parameter, const Value& value, Vector& point) const;

  /// Puts each coordinate on its nearest value or its resting place, whatever the constraints say.
  void snap(std::span<double> point) const;
  [[nodiscard]] bool allows(std::span<const double> point) const;
  /// `Encoding::project` for a finite point, which leaves the coordinate `kept` where it is.
  [[nodiscard]] bool project(std::span<double> point, std::optional<std::size_t> kept = {}) const;
  /// A valid point from a uniform number for each coordinate. Missed rule groups are sampled afresh.
  [[nodiscard]] Vector place(Vector uniforms, Random& random) const;

  [[nodiscard]] const Axis& axis_of(std::size_t coordinate) const {
    return axes[coordinates[coordinate].parameter];
  }

  Space space;
  Fidelities fidelities;
  History history;
  Params fixed;
  std::unordered_map<std::string_view, std::size_t> positions;  ///< of the parameters, by name
  std::vector<Axis> axes;                                       ///< by parameter
  std::vector<std::size_t> offsets;                             ///< by parameter: its first coordinate
  std::vector<std::vector<Clause>> conditions;                  ///< by parameter
  std::vector<Coordinate> coordinates;
  Pins pins;  ///< `fixed`, as numbers
  std::vector<Branch> branches;
  bool all_ordered = true;
  std::vector<Constraint> rules;                 ///< `rules_of` the space
  std::vector<std::vector<FormulaRule>> curves;  ///< by rule; empty unless its kind is `formula`
  std::map<std::size_t, Formula> computed;       ///< by outcome
  std::vector<RuleGroup> groups;
  Sequence sequence;

 private:
  class SwitchSearch;

  [[nodiscard]] std::vector<Clause> clauses_of(const std::vector<Condition>& written) const;
  void find_branches();
  void pin_fixed();
  void parse_formulas();

  // Making the rule groups.
  void group_rules();
  /// The parameters that a rule names.
  [[nodiscard]] Rows named_in(std::size_t rule) const;
  /// The given parameters, and all that they depend on.
  [[nodiscard]] Rows with_ancestors(const Rows& parameters) const;
  [[nodiscard]] FeasibleSet feasible_set_of(const Rows& constraints) const;
  /// Sets `group.known`, or throws, naming its `constraints`.
  void find_first_point(RuleGroup& group, const Rows& constraints) const;

  // Keeping to one.
  /// `given`, and 0 for each inactive member.
  [[nodiscard]] Pins with_inactive(Pins given, const RuleGroup& group, const std::vector<bool>& active) const;
  [[nodiscard]] bool allows(const RuleGroup& group, std::span<const double> point) const;
  [[nodiscard]] bool project(const RuleGroup& group, std::span<double> point, const Pins& given) const;
  /// The same by a search through the switches' values, which visits at most `budget`.
  FeasibleSet::Result search(const RuleGroup& group, std::span<double> point, const Pins& given,
                             std::size_t budget) const;
  void sample(const RuleGroup& group, std::span<double> point, Random& random) const;
};

}  // namespace nninf
