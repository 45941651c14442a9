export module nninf.space:definition;

import nninf.standard;
import :params;

export namespace nninf {

enum class Goal { minimize, maximize };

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

  bool operator==(const Objective&) const;
};

/// One setting of the black box. Make it with `real`, `integer`, `ordinal`, `choice` or `array`.
struct Parameter {
  enum class Type { real, integer, ordinal, choice, array };

  std::string name{};
  Type type = Type::real;
  double low = 0;                    ///< real, integer, array
  double high = 0;                   ///< real, integer, array
  bool log = false;                  ///< real, integer: searched by ratios
  double step = 0;                   ///< real, integer: values are low + k · step; 0 for no step
  std::vector<Value> values{};       ///< ordinal: numbers; choice: labels or numbers
  std::vector<std::size_t> shape{};  ///< array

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
Parameter array(std::string name, std::vector<std::size_t> shape, double low, double high);

/// Σ coefficient · parameter, related to `value`.
struct Constraint {
  enum class Relation { at_most, at_least, equal };

  std::vector<std::pair<std::string, double>> terms;
  Relation relation = Relation::at_most;
  double value = 0;

  bool operator==(const Constraint&) const;
};

/// A checked, immutable description of a search. Constructors throw if any part breaks a rule.
class Space {
 public:
  Space(std::initializer_list<Parameter> parameters) : Space(std::vector<Parameter>(parameters)) {}
  explicit Space(std::vector<Parameter> parameters, std::vector<Constraint> constraints = {},
                 Objective objective = {});

  /// Reads the space file format of docs/formats.md.
  static Space from_json(std::string_view text);
  /// One line, which `from_json` reads back as an equal space.
  [[nodiscard]] std::string to_json() const;

  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
  [[nodiscard]] const Objective& objective() const { return objective_; }
  bool operator==(const Space&) const;

 private:
  std::vector<Parameter> parameters_;
  std::vector<Constraint> constraints_;
  Objective objective_;
};

}  // namespace nninf
