/// Running settings again. Each time is a new trial, so it has its own `{trial}`, and until it ends it is a
/// pending copy in the study, which a kill cannot lose.
module nninf.cli:reruns;

import nninf.optimizer;
import nninf.report;
import nninf.standard;

namespace nninf::cli {

/// The pending copies that wait to be run.
class Reruns {
 public:
  /// Finds those of an earlier run that are in scope, and finishes a `retry` that was cut short.
  Reruns(Optimizer& optimizer, const Scope& scope);

  /// Replaces failed trials by pending copies, and retracts them.
  void retry(const std::vector<TrialId>& failed);
  [[nodiscard]] bool empty() const { return waiting_.empty(); }
  /// Requires that one waits.
  Trial take();
  /// A copy of a complete trial: one that waits already, or else a new one of `original`.
  Trial take_repeat(TrialId original);

 private:
  /// With only its active settings, as a copy would have them.
  [[nodiscard]] Trial tidied(Trial trial) const;
  [[nodiscard]] std::vector<Trial> tidied_trials() const;

  Optimizer& optimizer_;
  const Scope& scope_;
  std::deque<Trial> waiting_;
};

}  // namespace nninf::cli
