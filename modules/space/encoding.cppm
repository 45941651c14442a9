export module nninf.space:encoding;

import nninf.error;
import nninf.standard;
import nninf.tensor_autodiff;
import :definition;
import :outcomes;
import :params;
import :roles;

export namespace nninf {

/// One coordinate of the search: a number, an array's element or a choice.
struct Coordinate {
  std::size_t parameter;  ///< its position in the space
  double levels;          ///< how many values it can take; infinite if continuous
  bool ordered;           ///< false for a choice, whose values are evenly spaced in the order of its list
  std::size_t labels =
      0;               ///< of a choice: its levels, and after them the labels that only earlier trials had
  bool fixed = false;  ///< in a subspace
  /// A choice with descriptors, and too many labels to try each from every point. It is searched by itself.
  bool library = false;

  /// The position among `labels` of a choice's coordinate. It is negative for no label.
  [[nodiscard]] inline double label_at(double a) const { return levels == 1 ? a - 0.5 : a * (levels - 1); }

  /// Where it lies while it has no value.
  [[nodiscard]] inline double resting_place() const {
    if (ordered) return 0.5;
    return levels == 1 ? -0.5 : -1 / (levels - 1);
  }

  /// How far apart two values are. Any two labels are as far apart as the ends of a range.
  [[nodiscard]] inline double gap(double a, double b) const { return ordered ? a - b : (a == b ? 0.0 : 1.0); }
};

/// How a trial's values stand to a space.
enum class Fit : char {
  inside,
  close,  ///< off the steps, or within a hundredth of a bound or a sum
  outside,
};

/// A value of a parameter on which others depend.
struct Branch {
  Params::Entry value;
  std::size_t coordinate;
  double at;
  std::size_t parameters;  ///< that it makes active
};

/// A space as the search sees it: a point is a vector of coordinates in [0, 1]. It is "valid" when each
/// coordinate holds one of its values exactly and every constraint holds. An inactive number rests at 0.5,
/// and an inactive choice at no label. A block or a fidelity has no coordinate. Cheap to copy, and
/// thread-safe.
class Encoding {
 public:
  /// `earlier` are trials from before the space changed. Their labels keep places of their own, and their
  /// values pass `checked`. Throws if no point satisfies the constraints.
  explicit Encoding(Space space, const std::vector<Params>& earlier = {});

  /// The subspace in which those parameters are active and have those values. Its coordinates are the same.
  /// Throws, as `checked` does, or if no valid point is left.
  [[nodiscard]] Encoding with_fixed(const Params& fixed) const;
  /// The values of a subspace.
  [[nodiscard]] const Params& fixed() const;
  /// Whether a setting is among them.
  [[nodiscard]] bool is_subspace() const;
  [[nodiscard]] const Fidelities& fidelities() const;

  [[nodiscard]] const Space& space() const;
  /// The space's constraints, and then the bounds of its computed outcomes.
  [[nodiscard]] const std::vector<Constraint>& rules() const;
  [[nodiscard]] std::size_t width() const;
  [[nodiscard]] const std::vector<Coordinate>& coordinates() const;
  /// Σ gap², over the coordinates.
  [[nodiscard]] double squared_distance(std::span<const double> a, std::span<const double> b) const;

  /// The active values in the space's order. Throws on a missing or unknown name, a wrong kind, an unknown
  /// label or a number far out of range; on the last two not if they are from an `earlier` space. What is
  /// outside the bounds, steps or constraints is kept, and described in `warnings`. A block or a fidelity may
  /// be left out.
  [[nodiscard]] Params checked(const Params& params, std::vector<Diagnostic>& warnings,
                               bool earlier = false) const;
  /// The same, for values whose warnings have been given, or do not matter.
  [[nodiscard]] Params checked(const Params& params, bool earlier = false) const;
  /// How they miss the bounds, steps, labels and constraints, with no word on what becomes of a result. Both
  /// throw as `checked` does for values of an earlier space.
  [[nodiscard]] std::vector<Diagnostic> strays_of(const Params& params) const;
  [[nodiscard]] Fit fit_of(const Params& params) const;
  /// Requires values of the right kinds. One outside its bounds or its list gives a coordinate outside [0,
  /// 1].
  [[nodiscard]] Vector encode(const Params& params) const;
  /// The same for any of the values, active or not. The other coordinates are NaN.
  [[nodiscard]] Vector encode_some(const Params& params) const;
  /// Requires a valid point. No value leaves its range by even one bit. Unless they are fixed, a block is
  /// left out, and a fidelity is at its target.
  [[nodiscard]] Params decode(std::span<const double> point) const;

  /// Where a number's coordinate lies once its value has moved by `amount`, whatever its steps, but within
  /// its bounds.
  [[nodiscard]] double shifted(std::span<const double> point, std::size_t coordinate, double amount) const;

  /// The computed outcomes that are defined at checked values.
  [[nodiscard]] OutcomeValues computed(const Params& params) const;
  /// One of them at a point, or NaN. If `gradient` is not null, it is set.
  [[nodiscard]] double computed(std::size_t outcome, std::span<const double> point, Vector* gradient) const;
  /// The sums among the rules, and the tangent of each other formula at those valid values.
  [[nodiscard]] std::vector<Constraint> tangents_at(const Params& params) const;

  /// Moves `point` to a valid one nearby, and leaves a valid one alone. False if it finds none.
  /// Discrete coordinates end exactly as `encode` gives them. The others give way to one that is `kept`.
  [[nodiscard]] bool project(std::span<double> point, std::optional<std::size_t> kept = {}) const;
  /// A valid point from a uniform number for each coordinate. What breaks a constraint is drawn again.
  [[nodiscard]] Vector place(Vector uniforms, Random& random) const;
  /// A valid point, about uniformly.
  [[nodiscard]] Vector sample(Random& random) const;
  /// The `index`th valid point of a space-filling sequence that `seed` scrambles.
  [[nodiscard]] Vector spread(std::uint64_t seed, std::size_t index) const;
  /// Valid points one discrete move away: another value of one choice, or 1, 2, 4, … levels up or down
  /// in one ordered coordinate or library.
  [[nodiscard]] Tensor neighbours(std::span<const double> point) const;
  /// For each coordinate of a valid point, whether it is active and not fixed.
  [[nodiscard]] std::vector<bool> movable(std::span<const double> point) const;
  /// Empty if no parameter has a condition.
  [[nodiscard]] const std::vector<Branch>& branches() const;
  /// The product of the free coordinates' levels.
  [[nodiscard]] double combinations() const;
  /// Every valid point, if the space is discrete and has at most `limit` combinations.
  [[nodiscard]] std::optional<Tensor> grid(std::size_t limit) const;

 private:
  struct Layout;
  explicit Encoding(std::shared_ptr<const Layout> layout) : layout_(std::move(layout)) {}

  std::shared_ptr<const Layout> layout_;
};

}  // namespace nninf
