/// Dates and times of day, and the labels that spreadsheets mistake for them.
module nninf.table:dates;

import nninf.standard;

namespace nninf {

/// "2024-03-01", "1/3/24", "1 Mar 2024" or "Mar-01".
bool looks_like_date(std::string_view cell);
/// "14:05:00", "2:05 PM" or "03:01".
bool looks_like_time(std::string_view cell);
/// Whether a spreadsheet could have made `cell` of `label`, as it makes "03:01:00" of "3:1", and "2-Jan" of
/// "1/2".
bool may_have_become(std::string_view label, std::string_view cell);
/// "a time" or "a date", for a cell that looks like one.
std::string_view time_or_date(std::string_view cell);

}  // namespace nninf
