/// Which trials belong to a command: those in the present space, with the values that it holds fixed.
export module nninf.report:scope;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.standard;

export namespace nninf {

class Scope {
 public:
  /// Throws, naming `--fix`, if the space has no point with the `fixed` values.
  explicit Scope(const Space& space, const Params& fixed = {});

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  [[nodiscard]] const Params& fixed() const { return fixed_; }
  /// Both require the name of one of the space's parameters.
  [[nodiscard]] std::size_t position_of(const std::string& name) const;
  [[nodiscard]] const Parameter& parameter(const std::string& name) const;

  /// Those of `params` that are active in the space. A trial of an earlier space may have others too.
  [[nodiscard]] Params active(const Params& params) const;
  /// How they stray from the space.
  [[nodiscard]] std::vector<Diagnostic> strays(const Params& params) const;
  /// The same, each with what becomes of the result.
  [[nodiscard]] std::vector<Diagnostic> strays_with_verdicts(const Params& params) const;
  [[nodiscard]] bool is_outside(const Trial& trial) const;
  /// Whether it is at another fidelity than the target.
  [[nodiscard]] bool is_cheap(const Trial& trial) const;
  /// Whether the trial has the fixed values, and is otherwise in the space.
  [[nodiscard]] bool admits(const Trial& trial) const;

 private:
  [[nodiscard]] Params without_dropped(const Params& params) const;

  Encoding encoding_;
  Params fixed_;
  std::unordered_map<std::string, std::size_t> positions_;
};

/// Equal just for equal values in the same order.
std::string key_of(const Params& params);

/// The parameter of that name, or null.
const Parameter* find_parameter(const Space& space, std::string_view name);
/// A space of just that parameter, always active, with one outcome.
Space space_of(Parameter parameter);

}  // namespace nninf
