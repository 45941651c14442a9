/// Predictions as people see them: each with its 95% interval.
module nninf.cli:estimates;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

namespace nninf::cli {

struct Estimate {
  double median = 0;
  Range interval{};
};

/// With `noise`, the intervals are those of a new measurement.
std::vector<Estimate> estimates_at(const Optimizer& optimizer, std::string_view outcome,
                                   const std::vector<Params>& points, bool noise = false);
/// "84.2 (95%: 80.9 to 86.1)", to the digits that the interval supports.
std::string text_of(const Estimate& estimate);
/// What the other results predict for a suspect, with the interval if the model leaves it out.
std::string expectation_for(const SuspectResult& suspect, const Optimizer& optimizer);

}  // namespace nninf::cli
