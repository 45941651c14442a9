export module nninf.space:outcomes;

import nninf.standard;
import :definition;

export namespace nninf {

/// A number for some of the outcomes, by name.
class OutcomeValues {
 public:
  using Entry = std::pair<std::string, double>;

  OutcomeValues() = default;
  OutcomeValues(std::initializer_list<Entry> entries) : entries_(entries) {}
  explicit OutcomeValues(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  /// Throws if `name` is absent.
  [[nodiscard]] double at(std::string_view name) const;
  [[nodiscard]] std::optional<double> find(std::string_view name) const;
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] bool empty() const { return entries_.empty(); }

  bool operator==(const OutcomeValues&) const;

 private:
  std::vector<Entry> entries_;
};

/// All that a space says about one of its outcomes.
struct Outcome {
  std::string name{};
  bool noisy = false;
  Range range{};
  Range allowed{};             ///< by the outcome constraints
  std::optional<Goal> goal{};  ///< none if it is only constrained
  std::optional<double> target{};
  std::optional<double> threshold{};
  double weight = 1;
  std::string formula{};  ///< empty if it is measured
};

/// In the order of `Space::outcomes`.
std::vector<Outcome> outcomes_of(const Space& space);
/// A position in `Space::outcomes`. Throws, listing them, if there is no such outcome.
std::size_t outcome_named(const Space& space, std::string_view name);
/// The outcomes' names in quotes, for a message.
std::string listed_outcomes(const Space& space);
/// The outcome that a number with no name stands for: the one objective that is measured, or else the one
/// outcome that is.
std::optional<std::size_t> bare_outcome(const Space& space);
/// Whether it has just one outcome, to be minimised or maximised.
bool is_plain(const Space& space);
/// Whether its one outcome is `compared`.
bool is_compared(const Space& space);
/// Throws if it is, saying that `what` needs numbers.
void require_numbers(const Space& space, std::string_view what);

}  // namespace nninf
