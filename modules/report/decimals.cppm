/// Rounding numbers to short decimals that still meet linear constraints exactly.
module nninf.report:decimals;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

struct Unrounded {
  double value = 0;
  double low = 0;
  double high = 0;
  int exponent = 0;  ///< of the last digit that matters
};

/// A continuous parameter's `value`, to be rounded.
Unrounded unrounded(double value, const Parameter& parameter);
/// The same, rounded with no rule to keep.
double rounded_alone(double value, const Parameter& parameter);

/// constant + Σ coefficient · number is 0, or at most 0.
struct LinearRule {
  Vector coefficients;
  double constant = 0;
  bool equal = false;
  double constant_size = 0;  ///< the sum of the sizes of what went into the constant
};

/// The numbers with at least `least_extra` more digits than matter, and no more than the rules need. Each
/// stays in its bounds, and moves by at most two units of the last digit that matters. Where the rules allow
/// no short decimals, a few numbers get all the digits of a double. Nothing if it finds no such decimals.
std::optional<Vector> rounded_within(const std::vector<Unrounded>& numbers,
                                     const std::vector<LinearRule>& rules, int least_extra);

/// Then a number has about twelve digits, which leaves a double three to tell whether a sum is exact.
constexpr int most_extra_digits = 9;

}  // namespace nninf
