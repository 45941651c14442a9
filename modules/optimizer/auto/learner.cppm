module nninf.optimizer:learner;

import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;

namespace nninf {

/// A network with the hyperparameters and the warp that it carries from one fit to the next.
class Learner {
 public:
  /// Each role has its own network, prior and range of warps.
  enum class Role {
    region,    ///< the results near the trust region
    whole,     ///< all results, for the search
    forecast,  ///< all results, for predictions in the objective's units
    failures,  ///< 1 where an experiment failed, and 0 where it gave a result
  };

  /// Starts from which tuning might reach a better optimum of the evidence than the one it is in.
  enum class Hypothesis { quadratic, rippled };

  Learner(const Encoding& encoding, Role role, std::uint64_t seed);

  /// Tunes in proportion to how much the study has changed since the last call, then fits.
  Fit refit(const Observations& data, std::size_t study_size);
  /// Takes that many steps on the evidence.
  void tune(const Observations& data, std::size_t steps);
  /// Fits at the current hyperparameters. With `advance`, it also takes the step that this work has paid for.
  Fit fit(const Observations& data, bool advance);

  /// Each tunes briefly from another start, and moves there if that explains `data` better.
  void challenge(const Observations& data, Hypothesis hypothesis);
  void challenge(const Observations& data, const Learner& with_relevances_of);

  /// From now on it takes the results as they are.
  void forbid_warps();
  [[nodiscard]] bool warps() const { return rung_ != 0; }

  /// For each input, with a geometric mean of 1.
  [[nodiscard]] Vector relevances() const;

  static constexpr std::size_t cold_steps = 24;

 private:
  struct Assessment {
    Evidence evidence;
    Warp warp;
    double cost;  // −log posterior
  };

  Assessment assess(const Observations& data);
  void challenge(const Observations& data, Hyperparameters start, int rung);

  Role role_;
  std::vector<InputRole> inputs_;
  BranchNetwork network_;
  Tuner tuner_;
  int highest_rung_;
  int rung_ = 0;
  std::size_t study_size_ = 0;
};

}  // namespace nninf
