export module nninf.strategy:screening;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// The results that should not be taken at face value, as rows of a dataset.
struct Doubts {
  Rows impossible{};                ///< far outside the objective's range
  Rows penalties{};                 ///< so much worse than all others that they stand for a failure
  std::vector<Suspect> suspects{};  ///< of the rest, those that the others contradict

  [[nodiscard]] bool none() const { return impossible.empty() && penalties.empty() && suspects.empty(); }
  /// The values for `Dataset::revised`: penalties become failures, and the others are left out.
  [[nodiscard]] Vector revised_values(const Dataset& data) const;
  /// All the other rows.
  [[nodiscard]] Rows trusted_rows(const Dataset& data) const;
};

/// What a search makes of the doubts.
struct Review {
  Dataset revised;
  /// A lone excellent result may be a discovery. A trial here, at its point or right beside it, will tell.
  std::optional<Vector> check{};
};
Review review(const Dataset& data, const Doubts& doubts, bool among_candidates);

/// Finds the doubtful results of a growing study.
class Screening {
 public:
  explicit Screening(const Encoding& encoding) : finder_(encoding) {}

  /// A model judges up to `max_rows` results. Unless `thorough`, it is asked only if there is a cause: noise,
  /// a value far out, or a suspect from the last call.
  Doubts doubts(const Dataset& data, std::size_t max_rows, bool thorough, Random& random);

 private:
  SuspectFinder finder_;
  std::set<TrialId> last_suspects_;
};

}  // namespace nninf
