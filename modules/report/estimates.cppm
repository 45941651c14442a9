/// Predictions as people see them: each with its 95% interval.
export module nninf.report:estimates;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

export namespace nninf {

/// With fewer results of an outcome, its model is not worth showing.
constexpr std::size_t least_for_model = 5;
std::size_t count_results(const std::vector<Trial>& trials, const std::string& outcome);

struct Estimate {
  double median = 0;
  Range interval{};
};

/// With `noise`, the intervals are those of a new measurement.
std::vector<Estimate> estimates_at(const Optimizer& optimizer, std::string_view outcome,
                                   const std::vector<Params>& points, bool noise = false);
/// `value` to the second digit of its `doubt`.
std::string within_doubt(double value, double doubt);
/// The median and the two ends, to the one decimal place that the interval supports.
std::array<std::string, 3> figures_of(const Estimate& estimate);
/// "84.2 (95%: 80.9 to 86.1)".
std::string text_of(const Estimate& estimate);
/// What the other results predict for a suspect, with the interval if the model leaves it out.
std::string expectation_for(const SuspectResult& suspect, const Optimizer& optimizer);

}  // namespace nninf
