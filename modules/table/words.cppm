/// The words that people put in cells and headers, and their misspellings.
module nninf.table:words;

import nninf.standard;

namespace nninf {

using Names = std::vector<std::string>;

/// A cell as the functions below take it: folded, and without a guarding apostrophe.
std::string word_of(std::string_view cell);
/// Whether `word` is one of `words`, which stand between bars: "yes|no".
bool is_among(std::string_view word, std::string_view words);

bool means_pending(std::string_view word);
/// "NA", "-" and the like, which do not say whether the experiment was run.
bool means_missing(std::string_view word);
bool means_failed(std::string_view word);
/// A spreadsheet's "#DIV/0!" and its kin.
bool is_formula_error(std::string_view word);
/// Those, and "#REF!", "#NAME?" and the others that tell of a broken sheet.
bool is_spreadsheet_error(std::string_view word);
/// The formula, if the cell has one in the place of a value. Otherwise it is empty.
std::string_view formula_in(std::string_view cell);
/// "n.d." (not detected), "trace" and the like.
bool means_zero(std::string_view word);
/// Any of those: what may stand in the place of a result.
bool is_result_word(std::string_view word);
/// A cell that says "as above".
bool is_ditto(std::string_view cell);
/// "Total", "Mean yield:" and the like.
bool names_summary(std::string_view word);
/// 1 or 0, for true or false, yes or no, on or off.
std::optional<double> flag_of(std::string_view word);
/// The word for `flag` in the style of `example`, which is a cell with either value.
std::string flag_like(std::string_view example, bool flag);

/// Equal for "Flow rate", "flow_rate" and "FLOW-RATE".
std::string loose_name(std::string_view name);
/// "Temp" for "A:Temp", and "Yield" for "R1:Yield", as Design-Expert heads its columns.
std::string_view without_factor_letter(std::string_view name);
/// Equal for "X-Phos", "xphos" and "XPhos*".
std::string bare_label(std::string_view label);
/// Whether one slip of the finger turns one into the other. "L1" and "L2" are too short for that, and digits
/// are taken to be meant.
bool is_slip_for(std::string_view a, std::string_view b);

}  // namespace nninf
