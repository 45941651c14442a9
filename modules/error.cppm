/// The one exception that nninf throws.
export module nninf.error;

import nninf.standard;

export namespace nninf {

/// A refused call. It has changed nothing, and its message names the field, the value and the rule.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    invalid_input,  ///< an argument or a file's content breaks a rule
    exhausted,      ///< every point of the space, or every candidate, has been tried
    storage,        ///< a study could not be read, locked or written
  };

  explicit Error(const std::string& message, Kind kind = Kind::invalid_input)
      : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

}  // namespace nninf
