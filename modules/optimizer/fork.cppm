/// Asking in another memory, as a JavaScript worker must: a copy there is loaded from the study's text, and
/// the lines that its ask adds come back.
export module nninf.optimizer:fork;

import nninf.standard;
import nninf.study;
import :optimizer;

export namespace nninf {

class Fork {
 public:
  /// How the study stood when its text left.
  struct Mark {
    std::size_t entries = 0;
    std::size_t generation = 0;
    std::vector<TrialId> waiting{};  ///< the pending trials that an ask offers again
  };
  static Mark mark_of(const Optimizer& study);

  /// Gives the `copy` the further `lines` of the study's text. False if they change more than trials, and the
  /// copy must be loaded afresh.
  static bool catch_up(Optimizer& copy, const Mark& mark, std::string_view lines);
  /// Records the copy's ask in the study; the `mark` keeps only the waiting trials that it has offered.
  /// Nothing if a change since the mark has spoilt it.
  static std::optional<std::vector<Trial>> merge(Optimizer& study, const Mark& mark, std::string_view lines);
};

}  // namespace nninf
