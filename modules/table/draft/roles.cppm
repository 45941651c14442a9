/// Which columns of a table a person really set, and what the others are.
module nninf.table:roles;

import nninf.error;
import nninf.standard;
import :header;
import :mixtures;
import :profile;
import :table;

namespace nninf {

struct Roles {
  Places settings;
  Places blocks;
  std::map<std::size_t, std::size_t> parents;  ///< of the settings that are blank for some values of another
  std::vector<Mixture> mixtures;
  std::vector<Tie> ties;                        ///< each after those from which it follows
  std::map<std::size_t, std::string> left_out;  ///< each column's reason
  std::map<std::size_t, Diagnostic> doubts;     ///< by column
};

/// The columns that the user has included, or named as the settings.
std::set<std::size_t> named_settings(const Header& header, const DraftOptions& options);
Roles roles_of(const Profile& profile, const Header& header, const DraftOptions& options);

}  // namespace nninf
