export module nninf.influence:suspects;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :posterior;

export namespace nninf {

/// A result that the others contradict.
struct Suspect {
  std::size_t row = 0;
  double surprise = 0;  ///< its distance from what the others predict, in σ; negative if it is better
};

/// The rows that a gap sets apart from the rest, at either end of the values, wherever their points lie.
/// O(n).
Rows far_out(const Vector& values);

/// Judges each result by a fit and a scale that exclude it, so that it cannot hide by inflating its own σ.
/// Influence nominates those that leave-one-out cannot predict, and a model fitted without them decides.
class SuspectFinder {
 public:
  explicit SuspectFinder(const Encoding& encoding);

  /// The most surprising first. `nominated` rows are set aside from the start, along with those `far_out`
  /// and the largest value, if its decimal point seems to have slipped. Each call continues from the last
  /// one's hyperparameters.
  ///
  /// If `lenient`, a result far from all others gets the benefit of the doubt. A search does well without a
  /// steep wall, true or not, but a prediction needs it.
  std::vector<Suspect> find(const TrainingSet& set, const Rows& nominated, Random& random,
                            bool lenient = false);
  /// For each result of the last call, its leave-one-out error in σ, or 0 if it was set aside.
  [[nodiscard]] const Vector& errors() const { return errors_; }

 private:
  /// A fit without the rows `aside`, to which it adds those that it cannot predict.
  std::shared_ptr<const Posterior> fit_others(const TrainingSet& set, std::set<std::size_t>& aside,
                                              Random& random);

  /// Drops those that a model of all the results predicts far better, from the others, than one `without`
  /// them does.
  void drop_those_on_a_trend(std::vector<Suspect>& suspects, const TrainingSet& set, const Posterior& without,
                             Random& random) const;

  Encoding encoding_;
  Surrogate new_judge_;
  Surrogate judge_;
  Vector errors_;
};

}  // namespace nninf
