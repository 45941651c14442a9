/// What the models say at the end of a campaign: what to use, how freely, and whether to go on.
export module nninf.strategy:outlook;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;
import :failure;

export namespace nninf {

/// An outcome's true value at a point, as in its column.
struct Belief {
  double median = 0;
  Range interval{};  ///< the central 95%
};

/// The values of one coordinate that do about as well as the recommended one, with the others held.
struct Leeway {
  std::size_t coordinate = 0;
  std::vector<Vector> points{};  ///< a number's two ends, or one for each label
  bool is_at_bound = false;      ///< and it matters, so that a wider range may gain
};

/// Where parameters have a tolerance, every belief about a point is the mean over that range.
class Outlook {
 public:
  /// `data` may be of a subspace, and has a model for each outcome. `trusted` are its rows that may be
  /// recommended as measured. If there are `candidates`, only they and those rows may be recommended.
  Outlook(Dataset data, std::vector<Model> models, FailureRisk risk, Rows trusted,
          std::optional<Tensor> candidates, Random random);

  /// The valid point that is expected to be best, among those whose intervals keep the outcome constraints.
  /// Several objectives count through their desirability: the weighted geometric mean of how far each has
  /// come from its worst on the front, or its threshold, to its best.
  [[nodiscard]] const Vector& point() const { return point_; }
  /// By outcome.
  [[nodiscard]] const std::vector<Belief>& beliefs() const { return beliefs_; }
  /// If not, no point does, and this one comes nearest.
  [[nodiscard]] bool keeps_limits() const { return keeps_limits_; }
  /// The greater of one measurement's deviation, and a fiftieth of the way from typical settings to these.
  [[nodiscard]] double negligible(std::size_t objective) const { return negligible_[objective]; }

  /// For each free setting that is no array. Within it, no objective is worse by more than is negligible, and
  /// the outcome constraints are kept no less surely.
  [[nodiscard]] std::vector<Leeway> leeways() const;
  /// That one of so many more experiments is truly feasible, better by `gain` in that objective, and no worse
  /// in any other, by the `forecasts` of the outcomes.
  [[nodiscard]] double chance_of_gain(const std::vector<Model>& forecasts, std::size_t objective, double gain,
                                      std::size_t experiments) const;
  /// Whether each model predicts its results better than chance would.
  [[nodiscard]] bool is_informed() const;

 private:
  /// How many σ on the bad side of its median an objective is taken, and a constrained outcome.
  struct Caution {
    double of_objectives = 0;
    double of_limits = 0;
  };
  /// From the objectives' losses to one number.
  using Blend = std::function<double(const Vector& losses)>;

  /// For each point in turn, those over which its mean is taken.
  [[nodiscard]] Tensor scattered(const Tensor& points) const;
  /// By point, then by outcome.
  [[nodiscard]] std::vector<std::vector<Belief>> beliefs_at(const Tensor& points) const;
  /// For each point, how far it is from keeping the limits throughout its tolerances; at most 0 if it does.
  [[nodiscard]] Vector breaches_at(const Tensor& points) const;
  /// The worst of the outcomes', in their results' deviations.
  [[nodiscard]] double breach_of(const std::vector<Belief>& beliefs, double caution) const;
  [[nodiscard]] double score_of(const std::vector<Belief>& beliefs, const Blend& blend,
                                Caution caution) const;
  /// The mean of that over the tolerances.
  [[nodiscard]] Acquisition acquisition(const Blend& blend, Caution caution) const;
  /// Among the points that keep the limits, if any does.
  [[nodiscard]] Optimum best_by(const Blend& blend, Random& random) const;
  [[nodiscard]] Blend desirability(Random& random) const;
  /// A smooth model takes a sharp peak for noise, which shows as nearby results that all lie on one side of
  /// its fit. This is the deviation of the detail that it has so missed.
  [[nodiscard]] double misfit_near(const Vector& point, std::size_t outcome) const;
  /// Results with no noise need no model, so one of them takes the place of a `score` that it beats.
  void prefer_measured(double score);
  [[nodiscard]] std::vector<bool> are_as_good(const Tensor& points) const;
  [[nodiscard]] Leeway leeway_of_number(std::size_t coordinate) const;
  /// The recommended point, and then those at which a search might gain on it.
  [[nodiscard]] Tensor prospects(Random& random) const;

  Dataset data_;
  std::vector<Model> models_;
  FailureRisk risk_;
  Rows trusted_;
  std::optional<Tensor> candidates_;
  Random random_;
  Vector deviations_;  // of each outcome's results
  Tensor offsets_;     // for each scattered point, what it adds to each coordinate's value
  Blend blend_;
  Vector point_;
  std::vector<Belief> beliefs_;
  bool keeps_limits_ = true;
  Vector negligible_;
  Vector misfits_;  // by outcome
};

}  // namespace nninf
