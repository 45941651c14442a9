export module nninf.space:definition;

import nninf.standard;
import :descriptors;
import :params;

export namespace nninf {

enum class Goal { minimize, maximize, target };

/// What is physically possible for an outcome. Either end may be infinite.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  bool operator==(const Range&) const = default;
};

struct Objective {
  std::string name = "value";
  Goal goal = Goal::minimize;
  bool noisy = false;  ///< results vary between runs, so a point may be worth repeating
  Range range{};
  std::optional<double> target{};     ///< what `Goal::target` aims at
  std::optional<double> threshold{};  ///< the worst value that is still worth a trade-off
  bool compared = false;  ///< it gets choices between trials in place of numbers: see `Optimizer::prefer`
  double weight = 1;      ///< against the other objectives, where `Optimizer::recommend` picks a trade-off
  std::string formula{};  ///< if given, it is computed from the settings, and never told

  bool operator==(const Objective&) const;
};

/// Holds if the named parameter is active and has one of the values. A boolean's are "true" and "false".
struct Condition {
  std::string name{};
  std::vector<Value> values{};

  bool operator==(const Condition&) const;
};

/// One setting of the black box. Make it with `real`, `integer`, `ordinal`, `choice`, `boolean` or `array`.
struct Parameter {
  enum class Type { real, integer, ordinal, choice, array, boolean };
  enum class Role {
    setting,
    fidelity,  ///< how cheaply an experiment is run; only results at `target` are the real thing
    block,     ///< a plate, a day or an operator: it shifts results, and is never chosen
    batch,     ///< a setting whose value all the trials of one ask share
  };

  std::string name{};
  Type type = Type::real;
  double low = 0;                    ///< real, integer, array
  double high = 0;                   ///< real, integer, array
  bool log = false;                  ///< real, integer: searched by ratios
  double step = 0;                   ///< real, integer: values are low + k · step; 0 for no step
  std::vector<Value> values{};       ///< ordinal: numbers; choice: labels or numbers
  std::vector<std::size_t> shape{};  ///< array
  /// It is active only if all of these hold, which name earlier parameters. Otherwise it has no value.
  std::vector<Condition> when{};
  /// The positions of the values that JSON spells as 1.0, true or false, not as 1, "true" or "false". They
  /// are handed back so, and are no part of equality.
  std::set<std::size_t> literals{};
  Descriptors descriptors{};  ///< choice: a row for each value, or none
  Role role = Role::setting;
  std::optional<Value> target{};  ///< of a fidelity
  std::vector<double>
      costs{};  ///< of a fidelity's values; without them, a number costs its share of `target`
  std::optional<Value> guess{};  ///< of a setting: where the best is expected
  double tolerance =
      0;  ///< in use it is held only to ± this, so `Optimizer::recommend` judges the mean over that
  std::map<std::string, std::vector<double>>
      properties{};    ///< choice: numbers for formulas, one for each value
  std::string unit{};  ///< for people to read

  bool operator==(const Parameter&) const;
};

struct Scale {
  bool log = false;
  double step = 0;
};

Parameter real(std::string name, double low, double high, Scale scale = {});
Parameter integer(std::string name, std::int64_t low, std::int64_t high, Scale scale = {});
Parameter ordinal(std::string name, const std::vector<double>& values);
Parameter choice(std::string name, const std::vector<std::string>& labels);
/// What is learnt of one label carries over to those with similar descriptors, as far as the results bear
/// out.
Parameter choice(std::string name, const std::vector<std::string>& labels, Descriptors descriptors);
/// Its values are the numbers 0 and 1; see `Params::flag`.
Parameter boolean(std::string name);
Parameter array(std::string name, std::vector<std::size_t> shape, double low, double high);

/// `parameter`, active only if `condition` holds too.
Parameter only_when(Condition condition, Parameter parameter);
/// `parameter` with that guess or role. A block takes any label or number, listed or not.
Parameter with_guess(Parameter parameter, Value guess);
Parameter as_fidelity(Parameter parameter, Value target, std::vector<double> costs = {});
Parameter as_block(Parameter parameter);
Parameter as_batch(Parameter parameter);

/// A rule that ties parameters together. In a sum, a count or a formula, an inactive parameter is 0.
struct Constraint {
  enum class Relation { at_most, at_least, equal };
  enum class Kind {
    linear,     ///< Σ coefficient · parameter over `terms`, related to `value`
    nonzero,    ///< at most `value` of the `terms` are not 0
    forbidden,  ///< the conditions of `combination` do not all hold
    formula,    ///< the comparisons of `formula` hold; a space turns a linear one into a sum
  };

  std::vector<std::pair<std::string, double>> terms;
  Relation relation = Relation::at_most;
  double value = 0;
  Kind kind = Kind::linear;
  std::vector<Condition> combination{};
  std::string formula{};

  bool operator==(const Constraint&) const;
};

Constraint at_most_nonzero(std::size_t count, const std::vector<std::string>& names);
Constraint forbid(std::vector<Condition> combination);
/// Such as "loading * hours <= 20".
Constraint constraint_of(std::string formula);

/// A bound on a measured outcome, which may be an objective too. A trial that keeps all is feasible.
struct OutcomeConstraint {
  std::string name{};
  Constraint::Relation relation = Constraint::Relation::at_most;  ///< not `equal`
  double value = 0;
  bool noisy = false;
  Range range{};
  std::string formula{};  ///< as for an objective

  bool operator==(const OutcomeConstraint&) const;
};

/// A checked, immutable description of a search. Constructors throw if any part breaks a rule.
class Space {
 public:
  Space(std::initializer_list<Parameter> parameters) : Space(std::vector<Parameter>(parameters)) {}
  explicit Space(std::vector<Parameter> parameters, std::vector<Constraint> constraints = {},
                 Objective objective = {});
  Space(std::vector<Parameter> parameters, std::vector<Constraint> constraints,
        std::vector<Objective> objectives, std::vector<OutcomeConstraint> outcome_constraints);

  /// Reads the space file format of docs/formats.md.
  static Space from_json(std::string_view text);
  /// One line, which `from_json` reads back as an equal space.
  [[nodiscard]] std::string to_json() const;

  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
  [[nodiscard]] const std::vector<Objective>& objectives() const { return objectives_; }
  /// Throws if there are several.
  [[nodiscard]] const Objective& objective() const;
  [[nodiscard]] const std::vector<OutcomeConstraint>& outcome_constraints() const {
    return outcome_constraints_;
  }
  /// The names of the objectives, then of the outcomes that are only constrained.
  [[nodiscard]] const std::vector<std::string>& outcomes() const { return outcomes_; }
  /// Those of them that have no formula, and so are told. There is at least one.
  [[nodiscard]] const std::vector<std::string>& measured() const { return measured_; }
  bool operator==(const Space&) const;

 private:
  std::vector<Parameter> parameters_;
  std::vector<Constraint> constraints_;
  std::vector<Objective> objectives_;
  std::vector<OutcomeConstraint> outcome_constraints_;
  std::vector<std::string> outcomes_;
  std::vector<std::string> measured_;
};

}  // namespace nninf
