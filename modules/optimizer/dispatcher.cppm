/// The decisions of a run, for any loop that evaluates trials: what to start, what a failure means, and when
/// to end.
export module nninf.optimizer:dispatcher;

import nninf.error;
import nninf.standard;
import nninf.study;
import :optimizer;

export namespace nninf {

/// For one thread. It refers to its optimizer.
class Dispatcher {
 public:
  enum class News : char {
    exhausted,  ///< no point is left
    settled,    ///< the gain has become unlikely
    checking,   ///< for an outage
    retrying,   ///< failures that were no fault of their settings
    outage,     ///< so it starts nothing more
    hopeless,   ///< there are failures and no result, so the same
  };
  /// Stands in for the plain ask, within the `remaining` budget. It throws as that does.
  using Asker = std::function<Trial(double remaining)>;
  using Listener = std::function<void(News, const std::string& message)>;

  /// Throws if the limits do not suit the study. `foreign` trials were not run by this function, and so say
  /// nothing of its health. Without a `listener`, the last two kinds of news become warnings.
  Dispatcher(Optimizer& optimizer, const RunLimits& limits, const std::set<TrialId>& foreign = {},
             Listener listener = {});
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  ~Dispatcher();

  /// Has a pending trial that nobody is working on run before any new one.
  void resume(TrialId id);
  /// Before any `next`. Has failed trials run again as copies, even beyond the budget, and retracts them.
  void retry(const std::vector<TrialId>& failed);
  /// The trials that this function has run, or may run again.
  [[nodiscard]] std::vector<Trial> precedents() const;
  /// Whether the budget leaves room for a trial, or one waits.
  [[nodiscard]] bool has_work() const;

  /// A pending trial to start now, or nothing until one of those under way has ended.
  std::optional<Trial> next(const Asker& ask = {});
  /// Its evaluation has ended: it has been told, failed or cancelled, or stays pending. If it has failed
  /// while checking for an outage, that is taken back. Without a patience, only one that stays pending needs
  /// this.
  void release(TrialId id);
  /// Fails and releases it; but a check is cancelled instead, so that no kill can leave it failed. Returns
  /// whether it has failed.
  bool fail(TrialId id, std::string why);
  /// With nothing under way. If no trial has ever worked, the function is more likely at fault than the
  /// settings, so their failures are taken back; only a long row of them, if the run was `cut_short`.
  void finish(bool cut_short);

 private:
  struct Books;
  void start_watch();
  /// Returns whether it was the check for an outage.
  bool forget(TrialId id);
  void note_failure(TrialId id, bool was_check);
  std::optional<Trial> next_in_budget(const Asker& ask);
  [[nodiscard]] double remaining() const;
  std::size_t retry_suspects();

  std::unique_ptr<Books> books_;
};

}  // namespace nninf
