export module nninf.strategy:screening;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :blocks;
import :column;
import :dataset;

export namespace nninf {

/// The results of one outcome that should not be taken at face value, as rows of a dataset.
struct Doubts {
  Rows impossible{};                ///< far outside the outcome's range, or the space
  Rows penalties{};                 ///< so much worse than all others that they stand for a failure
  std::vector<Suspect> suspects{};  ///< of the rest, those that the others contradict
  Vector offsets{};                 ///< for each row, what its blocks and drift have added; or empty
  bool drifts = false;              ///< whether results have drifted in the order told

  [[nodiscard]] bool none() const {
    return impossible.empty() && penalties.empty() && suspects.empty() && offsets.empty();
  }
  /// Every value, less its offset.
  [[nodiscard]] Vector levelled_values(const Column& column) const;
  /// Those for `Dataset::revised`: penalties become failures, and the others are left out.
  [[nodiscard]] Vector revised_values(const Column& column) const;
  /// All the other rows that have a value.
  [[nodiscard]] Rows trusted_rows(const Column& column) const;
};

/// A few rows whose settings lie very far outside the space. They are likely slips of units, and would bend
/// any trend. If there are many, the space was narrowed that much.
Rows remote_rows(const Dataset& data);

/// Only those that the range rules out. If that is all of them, the range is what is wrong, and none is.
Doubts impossible_results(const Column& column);

/// What a search makes of the doubts.
struct Review {
  Dataset revised;
  /// A lone excellent result may be a discovery. A trial here, at its point or right beside it, will tell.
  std::optional<Vector> check{};
};
/// `doubts` has an entry for each outcome.
Review review(const Dataset& data, const std::vector<Doubts>& doubts, bool among_candidates);

/// Finds the doubtful results of one outcome of a growing study.
class Screening {
 public:
  Screening(const Encoding& encoding, std::size_t outcome);

  /// A model judges up to `max_rows` results. Unless `thorough`, it is asked only if there is a cause: noise,
  /// a value far out, or a suspect from the last call.
  Doubts doubts(const Dataset& data, std::size_t max_rows, bool thorough, Random& random);
  /// Only the offsets of blocks, for a method that takes every result at face value.
  Doubts offsets(const Dataset& data, Random& random);

 private:
  /// Sets the `suspects` and `drifts`.
  void judge(Doubts& doubts, const Dataset& data, std::size_t max_rows, bool thorough, Random& random);

  std::size_t outcome_;
  SuspectFinder finder_;
  OffsetFinder offset_finder_;
  std::set<TrialId> last_suspects_;
};

}  // namespace nninf
