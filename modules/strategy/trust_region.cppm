export module nninf.strategy:trust_region;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :working_set;

export namespace nninf {

/// Radii are half a cube's side, as shares of each range.
struct TrustRegionSettings {
  double first_radius = 0.4;     ///< most of the space, since the opening design says little
  double restart_radius = 0.2;   ///< the size of a basin
  double max_radius = 0.8;       ///< from anywhere but a corner, the whole space
  double min_radius = 1e-5;      ///< finer than any experiment is set
  double basin_radius = 0.13;    ///< results closer than this, as a root mean square, share a basin
  double min_levels = 2.1;       ///< a discrete coordinate keeps two levels on either side
  double label_distance = 0.42;  ///< another label is not as far as the other end of a range

  std::size_t successes_to_grow = 3;
  std::size_t failures_to_shrink = 6;

  /// A change is negligible below this share of the centre's lead over the good results elsewhere.
  double negligible_share = 1e-6;
  /// Another basin is given up when a step would close less than this share of its gap to the best.
  double hopeless_share = 0.02;
  std::size_t remembered_outside = 24;  ///< the latest results from elsewhere that set that lead
  double stalls_to_restart = 3;         ///< negligible changes since the last success
  double plateau_stall = 0.2;           ///< an exact tie counts for less, since the next terrace may be near
};

/// A cube around the best result of the basin being searched, after TuRBO (Eriksson et al., 2019). It grows
/// after successes and shrinks after failures. When the basin is exhausted, it restarts at the best result
/// outside every exhausted one.
///
/// It follows from the results and their order, and from calls of `restart`. A table of past results does not
/// record those calls, so it can give another region than the live loop had.
class TrustRegion {
 public:
  explicit TrustRegion(Encoding encoding, TrustRegionSettings settings = {});

  /// Takes in the results that it has not seen, or all of them again if an earlier one has changed. The
  /// first `earlier_rows` were found in another space, so they move the cube but do not shrink it.
  void follow(const Tensor& points, const Vector& values, std::size_t earlier_rows = 0);

  /// A row of the results. Requires at least one.
  [[nodiscard]] std::size_t centre() const { return state_.centre; }
  [[nodiscard]] double radius() const { return state_.radius; }
  /// Whether it has left the best result behind, to search another basin.
  [[nodiscard]] bool restarted() const { return state_.centre != state_.best; }

  /// How far the centre is below the good results outside the cube; 0 if there are none.
  [[nodiscard]] double lead() const;
  /// Whether gaining only this much on the centre is not worth an experiment.
  [[nodiscard]] bool negligible(double gain) const;
  [[nodiscard]] bool in_exhausted_basin(const Tensor& points, std::span<const double> point) const;
  /// Takes the basin for exhausted, and moves to the best result outside all such.
  void restart(const Tensor& points);

  /// The results that bear on the cube at `middle` lie in this.
  [[nodiscard]] Ball surroundings(std::span<const double> middle) const;
  /// The cube at `middle`, widened to `least_radius`. Choices are not confined.
  [[nodiscard]] SearchPlan box(std::span<const double> middle, double least_radius) const;

 private:
  struct State {
    Vector values;  // those seen
    std::size_t centre = 0;
    std::size_t best = 0;
    double radius = 0;
    std::size_t successes = 0;
    std::size_t failures = 0;
    double stalls = 0;
    Vector outside;  // the latest values from outside the cube
    Rows exhausted_centres;
    std::vector<bool> in_exhausted;  // for each result
  };

  void take(const Tensor& points, double value, bool earlier);
  void resize(double gain);
  [[nodiscard]] bool holds(std::span<const double> centre, std::span<const double> point) const;
  [[nodiscard]] bool same_basin(std::span<const double> a, std::span<const double> b) const;

  Encoding encoding_;
  TrustRegionSettings settings_;
  Vector least_radii_;  // by coordinate
  State state_;
};

}  // namespace nninf
