/// Comparisons, defined here so that a program need not include the headers of the members' operators.
module;

#include <optional>
#include <string>
#include <vector>

module nninf.study;

namespace nninf {

bool Trial::operator==(const Trial& other) const {
  // A trial that was put together by hand may give its result as `value` alone.
  const bool by_value = value && (values.empty() || other.values.empty());
  const bool same_outcomes =
      by_value || (values == other.values && standard_errors == other.standard_errors &&
                   failed_outcomes == other.failed_outcomes);
  return same_outcomes && id == other.id && params == other.params && state == other.state &&
         value == other.value && standard_error == other.standard_error && failure == other.failure;
}

bool PaperOptions::operator==(const PaperOptions&) const = default;
bool Network::operator==(const Network&) const = default;
bool EarlierResult::operator==(const EarlierResult&) const = default;

}  // namespace nninf
