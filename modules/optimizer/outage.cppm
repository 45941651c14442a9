/// Telling an outage, when no settings work, from a region of bad settings.
module nninf.optimizer:outage;

import nninf.standard;
import nninf.study;

namespace nninf {

/// Follows a run's outcomes, and says when to check the program by repeating settings that have worked.
class OutageWatch {
 public:
  /// A time, as the number of failures before it.
  using Moment = std::size_t;

  /// Takes up where a study's `trials` left off. The first check is due after `patience` failures in a row.
  OutageWatch(const std::vector<Trial>& trials, std::size_t patience);

  [[nodiscard]] Moment now() const { return failures_; }
  void failed(TrialId id);
  /// A success clears only the failures from before it `started`, since an outage may have begun meanwhile.
  void succeeded(TrialId id, Moment started);

  /// `ending` says that no more trials will come, which would have shown whether the program works.
  [[nodiscard]] bool check_is_due(bool ending) const;
  /// The trial to repeat next, if any has succeeded: the latest first, and then those before it.
  [[nodiscard]] std::optional<TrialId> known_good() const;
  void repeat_failed() { ++failed_repeats_; }
  /// In the present check.
  [[nodiscard]] std::size_t failed_repeats() const { return failed_repeats_; }
  /// Whether too many repeats have failed for chance, given how often the program failed before.
  [[nodiscard]] bool is_outage() const;

  /// Ends the check with the verdict that the failures not yet cleared were no fault of their settings.
  std::vector<TrialId> take_suspects();

 private:
  std::size_t patience_;
  std::size_t failures_ = 0;
  std::size_t in_a_row_ = 0;
  std::size_t failed_repeats_ = 0;
  std::vector<TrialId> successes_;
  std::deque<TrialId> suspects_;  // the latest failures, which no success has cleared
};

}  // namespace nninf
