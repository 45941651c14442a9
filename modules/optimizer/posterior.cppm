/// What the paper's methods, the user's network and pre-training share: one global surrogate, refitted
/// before each proposal, and a criterion of its mean and σ.
export module nninf.optimizer:posterior;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :history;
import :method;
import :options;

export namespace nninf {

/// What a surrogate trains on: results first, then any stand-ins. Values are standardised.
struct TrainingSet {
  Tensor points{};
  Vector values{};
  Vector errors{};                     ///< squared standard errors
  std::vector<std::size_t> sources{};  ///< each result's row in the history
  double centre = 0;                   ///< a history's value is centre + spread · value
  double spread = 1;

  /// At most `capacity` results: the best half, and the rest evenly from the other ranks. Requires one.
  static TrainingSet of_results(const History& history, std::size_t capacity);
  /// A failed point counts as the worst result and a pending one as the median, which turns the search away.
  void add_stand_ins(const History& history, std::size_t capacity);
};

/// A surrogate fitted to a training set, in that set's units.
class Posterior {
 public:
  virtual ~Posterior() = default;

  [[nodiscard]] virtual Estimate estimate(const Tensor& points) const = 0;
  /// The variance of a measurement about the true value.
  [[nodiscard]] virtual double noise() const = 0;
  /// As in `Model`, for each row of the training set.
  [[nodiscard]] virtual Vector influence(std::span<const double> point) const = 0;
  [[nodiscard]] virtual Forecast leave_one_out() const = 0;
};

/// Fits a surrogate, continuing from its last fit. A copy continues by itself.
using Refit = std::function<std::shared_ptr<const Posterior>(const TrainingSet&, Random&)>;

enum class Criterion { lower_bound, expected_improvement, probability_of_improvement };

struct Recipe {
  Refit refit{};
  Criterion criterion = Criterion::lower_bound;
  double constant_beta = 2;  ///< these three apply unless the options give their own
  double growing_beta = 0.1;
  std::size_t initial_samples = 10;
  std::size_t capacity = 1000;      ///< results to train on
  std::size_t rows_per_pass = 256;  ///< points to estimate at once
  std::size_t lifetime = 250;
};

std::unique_ptr<Method> method_from(Recipe recipe, const Encoding& encoding, const Options& options);

/// `recipe`'s criterion for the trial that follows `history`. `set` is what `posterior` was fitted to.
Acquisition acquisition_of(std::shared_ptr<const Posterior> posterior, const TrainingSet& set,
                           const Recipe& recipe, const Options& options, const History& history);
/// The best point that `history` allows, searched mostly around its best result.
std::optional<Vector> best_allowed(const Acquisition& acquisition, const Encoding& encoding,
                                   const History& history, const Tensor* candidates, Random& random);
/// `recipe`'s surrogate, fitted to the results of `history`.
std::unique_ptr<Model> model_from(Recipe recipe, const Options& options, const History& history,
                                  Random& random);

/// Results, pending trials and failures.
inline std::size_t trials_so_far(const History& history) {
  return history.size() + history.pending().rows() + history.failed().rows();
}

}  // namespace nninf
