/// What the core has to say, as warnings.
module nninf.cli:remarks;

import nninf.optimizer;
import nninf.report;
import nninf.standard;

namespace nninf::cli {

class Remarks : public RemarkList {
 public:
  /// Shows them as warnings. Neither the slips nor the others can crowd out the other kind.
  void show(std::string_view path) const;
};

/// What keeps `nearest_to_feasible`, which must exist, from being feasible. Shows any earlier warnings.
std::string take_shortfall(Optimizer& optimizer);

}  // namespace nninf::cli
