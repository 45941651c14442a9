/// Errors and warnings as data, and the one exception that nninf throws. docs/diagnostics.md lists the codes.
export module nninf.error;

import nninf.standard;

export namespace nninf {

/// What is wrong or doubtful, and where. A part that does not apply is empty.
struct Diagnostic {
  std::string code{};                 ///< for a program to test, such as "out_of_range"
  std::string message{};              ///< for a person to read
  std::string detail{};               ///< the message without the place that leads it, such as "trial 3: "
  std::string field{};                ///< the path to the argument or the key: "parameters[2].low"
  std::optional<std::size_t> line{};  ///< of a table or a study, from 1
  std::string column{};               ///< of a table, by its name
  std::optional<std::size_t> trial{};
};

/// A refused call. It has changed nothing, and its message names the field, the value and the rule.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    invalid_input,  ///< an argument or a file's content breaks a rule
    exhausted,      ///< every point of the space, or every candidate, has been tried
    storage,        ///< a study could not be read, locked or written
    stopped,        ///< the caller asked for that
  };

  /// Its code is the name of its kind.
  explicit Error(const std::string& message, Kind kind = Kind::invalid_input);
  /// `problems` may list several, of which `whole` then has the first's code and place.
  Error(Diagnostic whole, Kind kind, std::vector<Diagnostic> problems);

  [[nodiscard]] Kind kind() const noexcept { return kind_; }
  /// Its message is `what()`.
  [[nodiscard]] const Diagnostic& diagnostic() const noexcept;
  /// Each of a table's problems. Any other error has just one.
  [[nodiscard]] std::vector<Diagnostic> problems() const;

 private:
  Kind kind_;
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;  // the whole, then any problems
};

/// The values of `Diagnostic::code`.
namespace codes {
using Code = std::string_view;
// Errors.
inline constexpr Code invalid_input = "invalid_input";
inline constexpr Code exhausted = "exhausted";
inline constexpr Code storage = "storage";
inline constexpr Code stopped = "stopped";
inline constexpr Code internal = "internal";
inline constexpr Code invalid_value = "invalid_value";
inline constexpr Code missing = "missing";
inline constexpr Code unknown_name = "unknown_name";
inline constexpr Code repeated_name = "repeated_name";
inline constexpr Code too_large = "too_large";
inline constexpr Code malformed = "malformed";
inline constexpr Code unsupported = "unsupported";
inline constexpr Code no_feasible_point = "no_feasible_point";
inline constexpr Code unknown_trial = "unknown_trial";
inline constexpr Code wrong_state = "wrong_state";
inline constexpr Code no_result = "no_result";
inline constexpr Code damaged_study = "damaged_study";
inline constexpr Code newer_study = "newer_study";
inline constexpr Code missing_column = "missing_column";
inline constexpr Code invalid_cell = "invalid_cell";
inline constexpr Code no_setting = "no_setting";
inline constexpr Code network_failed = "network_failed";
// Errors or warnings.
inline constexpr Code no_network = "no_network";
inline constexpr Code out_of_range = "out_of_range";
inline constexpr Code unknown_label = "unknown_label";
inline constexpr Code study_differs = "study_differs";
inline constexpr Code none_feasible = "none_feasible";
// Warnings.
inline constexpr Code slip_of_units = "slip_of_units";
inline constexpr Code off_step = "off_step";
inline constexpr Code broken_constraint = "broken_constraint";
inline constexpr Code inactive_parameter = "inactive_parameter";
inline constexpr Code result_out_of_range = "result_out_of_range";
inline constexpr Code missing_outcomes = "missing_outcomes";
inline constexpr Code measured_past_limit = "measured_past_limit";
inline constexpr Code thresholds_unmet = "thresholds_unmet";
inline constexpr Code model_failed = "model_failed";
inline constexpr Code candidates_passed_over = "candidates_passed_over";
inline constexpr Code option_ignored = "option_ignored";
inline constexpr Code poor_descriptors = "poor_descriptors";
inline constexpr Code subscriber_threw = "subscriber_threw";
inline constexpr Code torn_study = "torn_study";
inline constexpr Code more = "more";
inline constexpr Code empty_table = "empty_table";
inline constexpr Code several_sheets = "several_sheets";
inline constexpr Code replicate_columns = "replicate_columns";
inline constexpr Code cell_interpreted = "cell_interpreted";
inline constexpr Code cell_left_out = "cell_left_out";
inline constexpr Code row_left_out = "row_left_out";
inline constexpr Code outage = "outage";
inline constexpr Code near_label = "near_label";
inline constexpr Code doubtful_setting = "doubtful_setting";
inline constexpr Code doubtful_omission = "doubtful_omission";
inline constexpr Code doubtful_mixture = "doubtful_mixture";
}  // namespace codes

/// A message may name its field by a path or in words. This is `name` if it is a path, and else empty.
std::string path_in(std::string_view name);

Diagnostic diagnostic_of(codes::Code code, std::string_view field, std::string message);
Error refusal(codes::Code code, std::string_view field, std::string message,
              Error::Kind kind = Error::Kind::invalid_input);
Error refusal(Diagnostic diagnostic, Error::Kind kind = Error::Kind::invalid_input);

/// With `place` put before its message, and `path` before its field. Either may be empty.
Diagnostic within(std::string_view place, std::string_view path, Diagnostic diagnostic);
Error within(std::string_view place, std::string_view path, const Error& error);
/// Within "points[3]".
Error in_element(std::string_view list, std::size_t index, const Error& error);
/// Led by "trial 3: " and by "line 3: ".
Diagnostic on_trial(std::size_t id, Diagnostic diagnostic);
Diagnostic on_line(std::size_t line, Diagnostic diagnostic);

/// The result of `work`, whose errors are put `within` that place and path.
template <class Work>
decltype(auto) locating(std::string_view place, std::string_view path, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw within(place, path, error);
  }
}

std::vector<std::string> messages_of(const std::vector<Diagnostic>& diagnostics);

}  // namespace nninf
