export module nninf.space:encoding;

import nninf.standard;
import nninf.tensor_autodiff;
import :definition;
import :params;

export namespace nninf {

/// The model inputs that stand for one parameter.
struct Block {
  enum class Kind {
    continuous,  ///< a real without a step, or an array's elements
    ordered,     ///< an integer, an ordinal or a stepped real: one input with finitely many levels
    one_hot,     ///< a choice: one input for each value
  };

  Kind kind;
  std::size_t offset;
  std::size_t width;
  double levels;  ///< how many values it can take; infinite if continuous
};

/// A space as models see it: a point is a vector of inputs in [0, 1]. Cheap to copy, and thread-safe.
/// A point is "valid" when each block holds one of its values exactly and every constraint holds.
class Encoding {
 public:
  /// Throws if no point satisfies the constraints.
  explicit Encoding(Space space);

  [[nodiscard]] const Space& space() const;
  [[nodiscard]] std::size_t width() const;
  /// One for each parameter, in order.
  [[nodiscard]] const std::vector<Block>& blocks() const;

  /// The same values in the space's order. Throws on a missing or unknown name, a wrong kind, an unknown
  /// label or a number far out of range. What is only a little outside the bounds, steps or constraints
  /// is kept, and described in `warnings`.
  [[nodiscard]] Params checked(const Params& params, std::vector<std::string>& warnings) const;
  /// Requires checked params. A value outside its bounds gives an input outside [0, 1].
  [[nodiscard]] Vector encode(const Params& params) const;
  /// Requires a valid point. No value leaves its range by even one bit.
  [[nodiscard]] Params decode(std::span<const double> point) const;

  /// Moves `point` to a valid one nearby, and leaves a valid one alone. False if it finds none.
  /// Discrete blocks end with exactly the inputs that `encode` gives their values.
  [[nodiscard]] bool project(std::span<double> point) const;
  /// A valid point, about uniformly.
  [[nodiscard]] Vector sample(Random& random) const;
  /// The `index`th valid point of a space-filling sequence that `seed` scrambles.
  [[nodiscard]] Vector spread(std::uint64_t seed, std::size_t index) const;
  /// Valid points one discrete move away: another value of one choice, or 1, 2, 4, … levels up or down
  /// in one ordered block.
  [[nodiscard]] Tensor neighbours(std::span<const double> point) const;
  /// Every valid point, if the space is discrete and has at most `limit` combinations.
  [[nodiscard]] std::optional<Tensor> grid(std::size_t limit) const;

 private:
  struct Layout;
  std::shared_ptr<const Layout> layout_;
};

}  // namespace nninf
