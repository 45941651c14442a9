/// Columns that keep track of experiments, and are no part of them.
module nninf.table:bookkeeping;

import nninf.standard;
import :profile;

namespace nninf {

struct Omission {
  std::string reason;   ///< a few words, for a list
  std::string doubt{};  ///< if it may yet be a setting: what was seen, as a clause that follows "since"
};

/// Why the column is no setting, whatever the others hold.
std::optional<Omission> as_bookkeeping(const ColumnProfile& column);
/// By its name alone, as "entry" does.
bool names_bookkeeping(const ColumnProfile& column);
/// Whether its name is that of a term in a model of other columns: "A*B", "Temp^2", or "AB" beside "A" and
/// "B".
bool names_model_term(const ColumnProfile& column, const std::set<std::string_view>& names);
/// Whether a column of bookkeeping names a plate, a day or a person that several rows share.
bool looks_like_block(const ColumnProfile& column);

}  // namespace nninf
