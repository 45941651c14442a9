/// How a trial becomes a program's arguments, and its output a result.
module nninf.cli:program;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

namespace nninf::cli {

/// Warns of each parameter that the words never use. Throws if a misspelt `{name}` is the likely cause.
void check_placeholders(const std::vector<std::string>& words, const Space& space);
/// Replaces `{name}` by the parameter's value, and `{trial}` by the trial's number. Other braces stay.
std::vector<std::string> filled_in(const std::vector<std::string>& words, const Trial& trial);

/// The last `count` lines, without the blank ones at the end.
std::string_view last_lines(std::string_view text, std::size_t count);

}  // namespace nninf::cli
