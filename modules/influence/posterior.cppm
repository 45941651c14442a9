export module nninf.influence:posterior;

import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;

export namespace nninf {

struct Prediction {
  double mean = 0;
  double sigma = 0;
};

class Posterior;
class Borrowing;

/// The results of an earlier campaign or of a cheaper fidelity, through a model of their own.
struct Lender {
  std::string name{};
  std::shared_ptr<const Posterior> model{};
  Tensor points{};
  Rows rows{};            ///< for each point, its row in the campaign, or its trial's id
  bool is_proxy = false;  ///< whether it is a fidelity, of which more can be asked
};
using Lenders = std::vector<std::shared_ptr<const Lender>>;

/// One way in which results are shifted, whatever their settings.
struct Blocking {
  Vector labels{};       ///< for each result; those that have the same one share an offset
  bool is_time = false;  ///< whether the offset drifts along them instead
};

/// What one fit learns from. Lower values are better.
struct TrainingSet {
  Tensor points{};
  Vector values{};
  Vector errors{};        ///< standard errors; 0 where unknown
  Vector noise_shares{};  ///< of the unknown noise, for values that are means; empty if each has all of it
  Tensor pending{};       ///< trials under way, near which there is less left to learn
  bool noisy = false;
  bool listed = false;  ///< whether the search is among candidates, or in a space as coarse
  /// How many results the study has, of which these are some. Its growth says how much there is to relearn.
  std::size_t study_size = 0;

  Vector centre{};    ///< where the model is needed; empty for the whole space
  double radius = 0;  ///< and how far around that

  std::vector<Blocking> blockings{};
  Lenders lenders{};
};

/// A surrogate fitted to a training set. All its answers are in the units of the warp's targets. Immutable.
class Posterior {
 public:
  /// From a weight on each prediction's mean and σ to the gradient of their sum by the points.
  using Pullback = std::function<Tensor(const std::vector<Prediction>& weights)>;

  explicit Posterior(Warp warp) : warp_(std::move(warp)) {}
  virtual ~Posterior() = default;

  [[nodiscard]] const Warp& warp() const { return warp_; }
  /// For any number of points, in bounded memory.
  [[nodiscard]] std::vector<Prediction> predict(const Tensor& points) const;
  /// Their means alone, which may cost far less.
  [[nodiscard]] virtual Vector means(const Tensor& points) const;
  /// The gradient of Σ weights ∘ means by a few points.
  [[nodiscard]] virtual Tensor gradient_of_means(const Tensor& points, const Vector& weights) const;
  /// For a few points. If `pullback` is not null, it is set to a function that refers to this posterior.
  [[nodiscard]] virtual std::vector<Prediction> predict_batch(const Tensor& points,
                                                              Pullback* pullback) const = 0;
  /// Of the true values at every two of a few points. One that knows no better takes them for independent.
  [[nodiscard]] virtual Tensor covariance(const Tensor& points) const;
  /// The mean at each result, then at each pending point that it has taken in.
  [[nodiscard]] virtual Vector fitted() const = 0;
  /// The deviation of a new measurement around the true value.
  [[nodiscard]] virtual double noise() const = 0;

  /// The same posterior, with the mean of each point's results as one result.
  [[nodiscard]] virtual const Posterior& of_distinct_points() const { return *this; }

  /// For each result, how far its blocks shift it from the average result. Empty if it knows of none.
  [[nodiscard]] virtual Vector offsets() const { return {}; }
  /// What it takes from its lenders, or null.
  [[nodiscard]] virtual const Borrowing* borrowing() const { return nullptr; }

  // These are exact only for a training set with no pending points. They have an entry for each result.

  /// The mean at `point`, minus what it would be without that result.
  [[nodiscard]] virtual Vector influence(std::span<const double> point) const = 0;
  /// The result as the others predict it, noise included.
  [[nodiscard]] virtual std::vector<Prediction> leave_one_out() const = 0;

 private:
  [[nodiscard]] virtual std::size_t rows_per_pass() const { return 256; }

  Warp warp_;
};

/// Whether the leave-one-out predictions correlate with the targets by that many standard errors.
bool beats_chance(const Posterior& posterior, double standard_errors);

/// Fits a posterior to at least one result. It may go on from its last fit; a copy goes on by itself.
using Surrogate = std::function<std::shared_ptr<const Posterior>(const TrainingSet&, Random&)>;

/// Predicts the mean of the results everywhere, with their deviation as σ.
Surrogate mean_surrogate();

}  // namespace nninf
