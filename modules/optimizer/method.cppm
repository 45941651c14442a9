/// What the optimizer needs from a search method. Everything here is encoded, and lower is better.
export module nninf.optimizer:method;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :history;
import :options;

export namespace nninf {

/// One entry for each point, in the units of the history's values.
struct Forecast {
  Vector mean;
  Vector sigma;
};

/// A surrogate fitted to one history, for the caller's questions rather than for the search.
class Model {
 public:
  virtual ~Model() = default;

  /// With `noise`, σ is that of a new measurement rather than of the true value.
  [[nodiscard]] virtual Forecast predict(const Tensor& points, bool noise) const = 0;
  /// For each result: the prediction at `point` minus what it would be without that result.
  [[nodiscard]] virtual Vector influence(std::span<const double> point) const = 0;
  /// For each result: its prediction from the others, with noise.
  [[nodiscard]] virtual Forecast leave_one_out() const = 0;
  /// What the method's search minimises, for display.
  [[nodiscard]] virtual Vector acquisition(const Tensor& points) const = 0;
};

/// A search strategy. Only `learn` changes it, and as a function of its arguments alone, so replaying
/// the latest `learn` calls restores it exactly when a study is reopened.
class Method {
 public:
  virtual ~Method() = default;

  /// Called once before each proposal, with any history, an empty one too.
  virtual void learn(const History& history, Random& random) = 0;

  /// A valid point that `history` does not contain, unless the objective is noisy. With `candidates`,
  /// an exact copy of one of those rows, all of which are allowed. Nothing if it finds no such point.
  [[nodiscard]] virtual std::optional<Vector> propose(const History& history, const Tensor* candidates,
                                                      Random& random) const = 0;

  /// A model of `history`, which has at least one result. It does not refer to `history` or to this.
  [[nodiscard]] virtual std::unique_ptr<Model> model(const History& history, Random& random) const = 0;

  /// After this many proposals the optimizer starts a new method, which bounds the replay.
  [[nodiscard]] virtual std::size_t lifetime() const = 0;
};

/// The method that `options` names. Throws if an option is invalid.
std::unique_ptr<Method> make_method(const Encoding& encoding, const Options& options);

/// The entries of `make_method`'s table. Each requires valid options.
std::unique_ptr<Method> make_auto_method(const Encoding& encoding, const Options& options);
std::unique_ptr<Method> make_network_method(const Encoding& encoding, const Options& options);
std::unique_ptr<Method> make_paper_method(const Encoding& encoding, const Options& options);
std::unique_ptr<Method> make_gp_method(const Encoding& encoding, const Options& options);
std::unique_ptr<Method> make_random_method(const Encoding& encoding, const Options& options);
/// `method`, guided by `options.pretrain`. Throws if a row of that does not fit the space.
std::unique_ptr<Method> with_pretraining(std::unique_ptr<Method> method, const Encoding& encoding,
                                         const Options& options);

/// The row of `candidates` that is nearest to `target`, of those that `history` does not contain.
std::optional<Vector> nearest_untried(const Tensor& candidates, const Vector& target, const History& history);

/// While there are fewer than `count` trials, or no result: the next point of the space-filling design
/// (or the candidate nearest to it) that `history` does not contain. Otherwise nothing.
std::optional<Vector> initial_point(const Encoding& encoding, const Options& options, std::size_t count,
                                    const History& history, const Tensor* candidates);

}  // namespace nninf
