/// What stands behind an `Optimizer`.
module nninf.optimizer:state;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :audience;
import :events;
import :history;
import :ledger;
import :method;
import :optimizer;
import :options;
import :study_text;
import :trial;

namespace nninf {

/// Each use of random numbers has a stream of its own at each ask, so none disturbs another.
enum class Stream : std::uint8_t { learn, propose, fallback, model, importance };

/// The point as the history will hold it, since decoding and encoding may move its last bits.
Vector as_recorded(const Encoding& encoding, const Vector& point);

/// A random valid point that `history` does not contain, or nothing if none is left.
std::optional<Vector> untried_point(const Encoding& encoding, const History& history, Random& random);

/// `mutex` guards the members below it, and the functions require it unless they say otherwise.
struct Optimizer::State {
  State(Space space, Options given);

  [[nodiscard]] Random random(Stream stream, std::size_t ask) const;
  /// The method as an uninterrupted run would have it after the asks so far.
  Method& current_method();
  /// The method once it has learned for the next ask. Reset `method` if that ask is not recorded.
  const Method& learn();
  /// The model of the history as it is. Throws if there is no result.
  const Model& current_model();

  /// Takes the lock itself, and tells the subscribers.
  std::vector<Trial> ask(std::size_t count, const std::vector<Params>* candidates);
  /// Checks and records a change to one trial. Takes the lock itself, and tells the subscribers.
  void change(Event event);
  /// Stores checked events, applies them and queues them for the subscribers.
  void record(const std::vector<Event>& events);
  /// Warns if the trial is outside the bounds, the steps or the constraints.
  void warn_if_outside(const Trial& trial);

  Encoding encoding;
  Options options;
  Audience audience;

  std::mutex mutex;
  Ledger ledger;
  StudyText text;
  Journal journal;
  std::deque<TrialId> to_offer_again;
  std::unique_ptr<Method> method;  // null when it must be rebuilt from the ledger
  std::size_t lifetime = 1;
  std::unique_ptr<Model> model;          // null when the history has changed
  std::optional<TrialId> modelled_best;  // according to `model`
};

}  // namespace nninf
