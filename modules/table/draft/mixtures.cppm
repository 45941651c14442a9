/// Columns whose values have the same sum in every row.
module nninf.table:mixtures;

import nninf.standard;
import :header;
import :profile;

namespace nninf {

struct Mixture {
  Places parts;
  double total = 0;
  bool is_exact = false;
  bool is_doubtful = false;  ///< so few blends could have had one sum by chance
};

/// Published blends are rounded, and one row in twenty may hold a slip. No two share a part.
std::vector<Mixture> mixtures_among(const Profile& profile, const Places& columns);

}  // namespace nninf
