/// The line in which a program gives its results: a number, a JSON object, or `name=value` pairs.
module nninf.cli:last_line;

import nninf.space;
import nninf.standard;

namespace nninf::cli {

struct Reading {
  std::string line;
  OutcomeValues values;  ///< at least one is finite
  OutcomeValues standard_errors;
  std::vector<std::string> unmeasured;  ///< the outcomes given as null
  std::vector<std::string> other_names;
  std::vector<std::string> warnings;  ///< of the standard errors that cannot be used
};

/// If the line gives no result it throws, with a message that holds the line.
Reading read_last_line(std::string_view line, const Space& space);

/// In quotes, for a message.
std::string listed(const std::vector<std::string>& names);

}  // namespace nninf::cli
