/// Comparisons, defaulted here so that a program need not include the headers of the members' operators.
module;

#include <optional>
#include <string>
#include <vector>

module nninf.optimizer;

namespace nninf {

bool Trial::operator==(const Trial&) const = default;
bool PaperOptions::operator==(const PaperOptions&) const = default;
bool Network::operator==(const Network&) const = default;
bool EarlierResult::operator==(const EarlierResult&) const = default;

}  // namespace nninf
