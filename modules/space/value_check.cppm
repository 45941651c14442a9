module nninf.space:value_check;

import nninf.error;
import nninf.standard;
import :axis;
import :definition;
import :encoding;
import :params;

namespace nninf {

/// Within this share of a bound or a sum, a setting was meant to keep it.
constexpr double closeness = 0.01;

/// One way in which values stray from the space.
struct Stray {
  Fit fit;
  Diagnostic what;
};
using Strays = std::vector<Stray>;

/// Checks a value of one parameter. It throws on a wrong kind, and on an unknown label or a far number that
/// is not known from earlier trials. Otherwise it adds to `strays` how the value misses the space, if it
/// does.
struct ValueCheck {
  const Parameter& parameter;
  const Axis& axis;
  bool any_value = false;  ///< all labels and numbers count as known
  Range known_range{1, 0};
  const std::vector<Value>* known_labels = nullptr;

  void operator()(const Value& value, Strays& strays) const;
  void label(const Value& value, Strays& strays) const;
  void number(double value, Strays& strays) const;
};

}  // namespace nninf
