/// Arithmetic on a space's parameters, as users write it. docs/formulas.md has the grammar.
module nninf.space:formula;

import nninf.standard;
import nninf.tensor_autodiff;
import :definition;

namespace nninf {

/// A function of `numbers`, which hold one for each parameter. A choice's is its label's position, or −1
/// while it is inactive.
class Formula {
 public:
  enum class Operation : char {
    number,
    parameter,
    property,
    negate,
    abs,
    sqrt,
    exp,
    log,
    add,
    subtract,
    multiply,
    divide,
    power,
    min,
    max,
  };
  struct Step {
    Operation operation = Operation::number;
    double number = 0;
    std::size_t parameter = 0;
    std::shared_ptr<const Vector> by_label{};  ///< of a property
  };

  /// Requires steps in postfix order that leave one value.
  explicit Formula(std::vector<Step> steps) : steps_(std::move(steps)) {}

  /// NaN if it is undefined, which it is if any part is not finite.
  [[nodiscard]] double value(std::span<const double> numbers) const;
  /// By each of the numbers. Requires a defined value.
  [[nodiscard]] Vector gradient(std::span<const double> numbers) const;

  /// Those that it names, in order.
  [[nodiscard]] Rows parameters() const;
  [[nodiscard]] bool is_linear() const;
  /// The same formula, of numbers that stand in other places.
  [[nodiscard]] Formula renumbered(const std::map<std::size_t, std::size_t>& places) const;

 private:
  std::vector<Step> steps_;
};

/// left ≤ right, or < or =.
struct FormulaRule {
  Formula left;
  Formula right;
  bool strict = false;
  bool equal = false;

  /// left − right.
  [[nodiscard]] double excess(std::span<const double> numbers) const;
  [[nodiscard]] Vector gradient(std::span<const double> numbers) const;
  /// What its rounding errors are in proportion to: both sides, and each number's part in their difference.
  [[nodiscard]] double size(std::span<const double> numbers, const Vector& slopes) const;
  /// But for rounding error.
  [[nodiscard]] bool holds(std::span<const double> numbers) const;
  [[nodiscard]] Rows parameters() const;
};

// Both throw, naming the character at which the text breaks a rule.

Formula parse_formula(std::string_view text, const std::vector<Parameter>& parameters);
/// One for each comparison, of which "1 <= a / b <= 2" has two.
std::vector<FormulaRule> parse_rules(std::string_view text, const std::vector<Parameter>& parameters);

}  // namespace nninf
