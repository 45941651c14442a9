/// How a trial becomes a program's arguments, and its output a result.
module nninf.cli:program;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :last_line;
import :process;

namespace nninf::cli {

/// Warns of each parameter that the words never use, unless it is `fixed`. Throws if a misspelt `{name}` is
/// the likely cause.
void check_placeholders(const std::vector<std::string>& words, const Space& space, const Params& fixed);
/// Replaces `{name}` by the parameter's value, and `{trial}` by the trial's number. Other braces stay. An
/// inactive parameter's value is empty, and a word that only assigns it, as `--name={name}` does, is left
/// out.
std::vector<std::string> filled_in(const std::vector<std::string>& words, const Space& space,
                                   const Params& params, TrialId id);

/// The results that a finished program gave, or why it gave none.
std::variant<Reading, std::string> result_of(const Process& process, const Space& space);
/// The end of its output, as further lines of a message.
std::string last_words_of(const Process& process);

}  // namespace nninf::cli
