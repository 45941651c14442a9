/// Running settings again. Each time is a new trial, with an id of its own, and until it ends it is a
/// pending copy in the study, which a kill cannot lose.
module nninf.optimizer:reruns;

import nninf.space;
import nninf.standard;
import nninf.study;
import :optimizer;

namespace nninf {

/// The pending copies that wait to be run.
class Reruns {
 public:
  Reruns(Optimizer& optimizer, Params fixed);

  /// Whether the trial has the fixed values, and is otherwise in the space.
  [[nodiscard]] bool admits(const Trial& trial) const;
  /// Finds those of an earlier run that it admits, and finishes a `retry` that was cut short.
  void recover();
  /// Any other pending trial may wait here too.
  void add(Trial trial) { waiting_.push_back(std::move(trial)); }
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
  Params fixed_;
  std::deque<Trial> waiting_;
};

}  // namespace nninf
