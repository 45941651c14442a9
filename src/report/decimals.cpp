// Each equality is solved for one number, its pivot. The other, free numbers are rounded, and then stepped
// until the inequalities hold and every pivot comes out as a short decimal.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.report;

import nninf.space;
import nninf.tensor_autodiff;
import :decimals;

namespace nninf {
namespace {

constexpr double most_drift = 2;            // units of the last digit that matters
constexpr double sum_precision = 1e-15;     // of a sum of decimals in doubles, as a share of its terms' sizes
constexpr double solved_precision = 1e-14;  // the same after elimination

struct Reach {
  double low;
  double high;
};

/// Where a number may end.
Reach reach_of(const Unrounded& number) {
  const double drift = most_drift * decimal(1, number.exponent);
  return {std::max(number.low, number.value - drift), std::min(number.high, number.value + drift)};
}

/// It adds back what each product and each sum has rounded off.
double excess_of(const LinearRule& rule, const Vector& values) {
  double sum = rule.constant;
  double lost = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double product = rule.coefficients[i] * values[i];
    const double next = sum + product;
    lost += std::fma(rule.coefficients[i], values[i], -product) +
            (std::abs(sum) >= std::abs(product) ? (sum - next) + product : (product - next) + sum);
    sum = next;
  }
  return sum + lost;
}

double size_of(const LinearRule& rule, const Vector& values) {
  double size = rule.constant_size;
  for (std::size_t i = 0; i < values.size(); ++i) size += std::abs(rule.coefficients[i] * values[i]);
  return size;
}

bool holds(const LinearRule& rule, const Vector& values) {
  const double excess = excess_of(rule, values);
  return (rule.equal ? std::abs(excess) : excess) <= sum_precision * size_of(rule, values);
}

/// The rules, in the free numbers alone.
struct Reduced {
  Rows pivots;
  std::vector<LinearRule> formulas;  ///< for each pivot: it is their excess, negated
  std::vector<LinearRule> limits;    ///< the inequalities, and the reach of each pivot
  Rows free;
};

/// Takes the pivot out of `rule`, given a `formula` in which its coefficient is 1.
void eliminate(LinearRule& rule, const LinearRule& formula, std::size_t pivot) {
  const double factor = rule.coefficients[pivot];
  for (std::size_t i = 0; i < rule.coefficients.size(); ++i) {
    const double before = rule.coefficients[i];
    rule.coefficients[i] -= factor * formula.coefficients[i];
    if (std::abs(rule.coefficients[i]) <= solved_precision * std::abs(before)) rule.coefficients[i] = 0;
  }
  rule.constant -= factor * formula.constant;
  rule.constant_size += std::abs(factor) * formula.constant_size;
}

/// The number that can take up the most of the rule's excess, if the rule has any.
std::optional<std::size_t> pivot_for(const LinearRule& rule, const std::vector<Unrounded>& numbers) {
  constexpr double room_at_bound = 1e-3;  // of its reach: the last resort
  std::optional<std::size_t> pivot;
  double most = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto [low, high] = reach_of(numbers[i]);
    const double room = std::min(numbers[i].value - low, high - numbers[i].value);
    const double capacity = std::abs(rule.coefficients[i]) * std::max(room, room_at_bound * (high - low));
    if (capacity <= most) continue;
    most = capacity;
    pivot = i;
  }
  return pivot;
}

Reduced reduce(const std::vector<Unrounded>& numbers, const std::vector<LinearRule>& rules) {
  Reduced reduced;
  for (LinearRule rule : rules) {
    for (std::size_t k = 0; k < reduced.pivots.size(); ++k)
      eliminate(rule, reduced.formulas[k], reduced.pivots[k]);
    if (!rule.equal) {
      reduced.limits.push_back(std::move(rule));
      continue;
    }
    const std::optional<std::size_t> pivot = pivot_for(rule, numbers);
    if (!pivot) continue;  // it follows from the others
    const double divisor = rule.coefficients[*pivot];
    for (double& coefficient : rule.coefficients) coefficient /= divisor;
    rule.constant /= divisor;
    rule.constant_size /= std::abs(divisor);
    const auto [low, high] = reach_of(numbers[*pivot]);
    for (const auto& [sign, bound] : {std::pair(1.0, high), std::pair(-1.0, low)}) {
      reduced.limits.push_back({Vector(numbers.size()), -sign * bound, false, std::abs(bound)});
      reduced.limits.back().coefficients[*pivot] = sign;
    }
    for (LinearRule& other : reduced.formulas) eliminate(other, rule, *pivot);
    for (LinearRule& other : reduced.limits) eliminate(other, rule, *pivot);
    reduced.pivots.push_back(*pivot);
    reduced.formulas.push_back(std::move(rule));
  }
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (std::ranges::count(reduced.pivots, i) == 0) reduced.free.push_back(i);
  }
  return reduced;
}

/// A search among decimals with so many extra digits.
class DecimalSearch {
 public:
  DecimalSearch(const std::vector<Unrounded>& numbers, const std::vector<LinearRule>& rules,
                const Reduced& reduced, int free_extra, int pivot_extra)
      : numbers_(numbers), rules_(rules), reduced_(reduced), values_(numbers.size()) {
    for (const Unrounded& number : numbers) exponents_.push_back(number.exponent - pivot_extra);
    for (const std::size_t i : reduced.free) {
      exponents_[i] = numbers[i].exponent - free_extra;
      values_[i] = stepped(i, numbers[i].value, 0);
      if (values_[i] < numbers[i].low) values_[i] = stepped(i, values_[i], 1);
      if (values_[i] > numbers[i].high) values_[i] = stepped(i, values_[i], -1);
    }
  }

  std::optional<Vector> run() {
    constexpr std::size_t most_movers = 6;  // each two cost the square of `longest_jump`
    constexpr int longest_jump = 20;        // enough for a divisor of some hundreds
    while (step_towards_limits()) {
    }
    if (auto found = completed(values_); found || reduced_.pivots.empty()) return found;
    const Rows movers = freest(most_movers);
    for (int jump = 1; jump <= longest_jump; ++jump) {
      for (const std::size_t i : movers) {
        for (const int steps : {jump, -jump}) {
          if (auto found = jump_from(i, steps, movers)) return found;
        }
      }
    }
    return std::nullopt;
  }

 private:
  /// The decimal nearest to `value`, and so many steps on.
  [[nodiscard]] double stepped(std::size_t i, double value, int steps) const {
    return decimal(std::round(value / decimal(1, exponents_[i])) + steps, exponents_[i]);
  }

  [[nodiscard]] bool may_be(std::size_t i, double value) const {
    const auto [low, high] = reach_of(numbers_[i]);
    return value >= low && value <= high;
  }

  /// Takes the single step that breaks the limits least, and among equals strays least. False if none helps.
  bool step_towards_limits() {
    constexpr double progress = 1 - 1e-6;  // less is rounding error
    Vector excesses;
    Vector scales;  // what one step of each number would add up to, which makes the limits comparable
    for (const LinearRule& limit : reduced_.limits) {
      excesses.push_back(excess_of(limit, values_) - (solved_precision * size_of(limit, values_)));
      double& scale = scales.emplace_back(0);
      for (const std::size_t i : reduced_.free)
        scale += std::abs(limit.coefficients[i]) * decimal(1, exponents_[i]);
    }
    const auto breach_after = [&](std::size_t i, double change) {
      double breach = 0;
      for (std::size_t r = 0; r < excesses.size(); ++r) {
        if (scales[r] > 0)
          breach += std::max(excesses[r] + (reduced_.limits[r].coefficients[i] * change), 0.0) / scales[r];
      }
      return breach;
    };
    const double now = breach_after(0, 0);
    double least = now;
    double least_drift = std::numeric_limits<double>::infinity();
    std::optional<std::pair<std::size_t, double>> best;
    for (const std::size_t i : reduced_.free) {
      for (const double value : {stepped(i, values_[i], 1), stepped(i, values_[i], -1)}) {
        const double breach = breach_after(i, value - values_[i]);
        const double drift = std::abs(value - numbers_[i].value) / decimal(1, numbers_[i].exponent);
        if (!may_be(i, value) || breach >= progress * now || progress * breach > least) continue;
        if (breach >= progress * least && drift >= least_drift) continue;
        least = breach;
        least_drift = drift;
        best = {i, value};
      }
    }
    if (best) values_[best->first] = best->second;
    return best.has_value();
  }

  /// Free numbers that move a pivot, those furthest from their bounds first.
  [[nodiscard]] Rows freest(std::size_t most) const {
    Rows movers = reduced_.free;
    std::erase_if(movers, [&](std::size_t i) {
      return std::ranges::all_of(reduced_.formulas,
                                 [&](const LinearRule& rule) { return rule.coefficients[i] == 0; });
    });
    std::ranges::sort(movers, {}, [&](std::size_t i) {
      const auto& [value, low, high, exponent] = numbers_[i];
      return std::pair(-std::min(value - low, high - value) / (high - low), i);
    });
    movers.resize(std::min(movers.size(), most));
    return movers;
  }

  /// Moves number `i`, alone and then with each other of the `movers` by no more steps.
  [[nodiscard]] std::optional<Vector> jump_from(std::size_t i, int steps, const Rows& movers) const {
    Vector moved = values_;
    moved[i] = stepped(i, values_[i], steps);
    if (!may_be(i, moved[i])) return std::nullopt;
    if (auto found = completed(moved)) return found;
    for (const std::size_t j : movers) {
      if (j == i) continue;
      for (int other = -std::abs(steps); other <= std::abs(steps); ++other) {
        moved[j] = stepped(j, values_[j], other);
        if (auto found = completed(moved)) return found;
      }
      moved[j] = values_[j];
    }
    return std::nullopt;
  }

  /// The free numbers' `values` with the pivots', if all is then well.
  [[nodiscard]] std::optional<Vector> completed(const Vector& values) const {
    Vector all = values;
    for (std::size_t k = 0; k < reduced_.pivots.size(); ++k)
      all[reduced_.pivots[k]] = stepped(reduced_.pivots[k], -excess_of(reduced_.formulas[k], values), 0);
    if (!std::ranges::all_of(rules_, [&](const LinearRule& rule) { return holds(rule, all); }))
      return std::nullopt;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (!may_be(i, all[i])) return std::nullopt;
    }
    return all;
  }

  const std::vector<Unrounded>& numbers_;
  const std::vector<LinearRule>& rules_;
  const Reduced& reduced_;
  std::vector<int> exponents_;
  Vector values_;  // 0 for a pivot
};

}  // namespace

Unrounded unrounded(double value, const Parameter& parameter) {
  constexpr double fewest_units = 200;  // in a range: no search gains from placing a trial more finely
  constexpr int digits_on_log_scale = 3;
  int exponent = magnitude_of((parameter.high - parameter.low) / fewest_units);
  if (parameter.log) exponent = std::min(exponent, magnitude_of(value) + 1 - digits_on_log_scale);
  return {value, parameter.low, parameter.high, exponent};
}

double rounded_alone(double value, const Parameter& parameter) {
  return rounded_within({unrounded(value, parameter)}, {}, 0).value_or(Vector{value}).front();
}

std::optional<Vector> rounded_within(const std::vector<Unrounded>& numbers,
                                     const std::vector<LinearRule>& rules, int least_extra) {
  const Reduced reduced = reduce(numbers, rules);
  // The pivots get more digits first: one part of a blend can make up for a finer or a fixed one.
  const auto with_pivot_digits = [&](int pivot_extra) -> std::optional<Vector> {
    constexpr int ample_extra = 2;  // a free number then has hundreds of steps to choose from
    for (int extra = least_extra; extra <= pivot_extra; ++extra) {
      if (extra < pivot_extra && (reduced.pivots.empty() || extra > least_extra + ample_extra)) continue;
      if (auto found = DecimalSearch(numbers, rules, reduced, extra, pivot_extra).run()) return found;
    }
    return std::nullopt;
  };
  for (int extra = least_extra; extra <= most_extra_digits; ++extra) {
    if (auto found = with_pivot_digits(extra)) return found;
  }
  constexpr int all_digits = 12;  // extra ones, for a pivot such as a third
  return with_pivot_digits(all_digits);
}

}  // namespace nninf
