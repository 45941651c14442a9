/// Keeping a point to one group of rules.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :layout;

namespace nninf {

/// Gives each switch in turn the value nearest to a point's that no combination forbids, and then projects
/// the other members. Where that fails, it backtracks.
class Encoding::Layout::SwitchSearch {
 public:
  SwitchSearch(const Layout& layout, const RuleGroup& group, std::span<const double> start, Pins given,
               std::size_t budget)
      : layout_(layout),
        group_(group),
        start_(copy_of(start)),
        point_(start_),
        pins_(std::move(given)),
        budget_(budget) {
    pins_.resize(point_.size(), std::numeric_limits<double>::quiet_NaN());
  }

  /// Whether it has found values for the switches from that one on, and for the other members.
  // NOLINTNEXTLINE(misc-no-recursion): once for each switch
  bool run(std::size_t depth) {
    if (budget_ == 0) return false;
    --budget_;
    const std::vector<bool> active = layout_.activity(point_);
    if (depth > 0 && is_forbidden(group_.switches[depth - 1], active)) return false;
    if (depth == group_.switches.size()) return project_sums(active);

    const std::size_t p = group_.switches[depth];
    const std::size_t j = layout_.offsets[p];
    if (!active[p] || !std::isnan(pins_[j])) return run(depth + 1);
    const Axis& axis = layout_.axes[p];
    const double first = std::round(axis.level_of(axis.value_of(start_[j])));
    for (double away = 0; std::abs(away) < axis.levels() && budget_ > 0; away = away > 0 ? -away : 1 - away) {
      if (first + away < 0 || first + away >= axis.levels()) continue;
      pins_[j] = axis.value_at(first + away);
      point_[j] = axis.coordinate_of(pins_[j]);
      if (run(depth + 1)) return true;
    }
    pins_[j] = std::numeric_limits<double>::quiet_NaN();
    return false;
  }

  [[nodiscard]] const Vector& point() const { return point_; }
  [[nodiscard]] bool gave_up() const { return budget_ == 0; }

 private:
  /// By a combination whose last parameter is that one.
  [[nodiscard]] bool is_forbidden(std::size_t parameter, const std::vector<bool>& active) const {
    return std::any_of(
        group_.forbidden.begin(), group_.forbidden.end(), [&](const std::vector<Clause>& clauses) {
          return clauses.back().parameter == parameter &&
                 std::all_of(clauses.begin(), clauses.end(),
                             [&](const Clause& clause) { return layout_.holds(clause, point_, active); });
        });
  }

  bool project_sums(const std::vector<bool>& active) {
    const Pins pins = layout_.with_inactive(pins_, group_, active);
    Vector moved = point_;
    const auto reaches = [&](const FeasibleSet& set) { return set.project(moved, pins); };
    if (!std::all_of(group_.sets.begin(), group_.sets.end(), reaches)) return false;
    point_ = std::move(moved);
    return true;
  }

  const Layout& layout_;
  const RuleGroup& group_;
  Vector start_;
  Vector point_;
  Pins pins_;
  std::size_t budget_;
};

Pins Encoding::Layout::with_inactive(Pins given, const RuleGroup& group,
                                     const std::vector<bool>& active) const {
  for (const std::size_t p : group.members) {
    if (active[p]) continue;
    given.resize(coordinates.size(), std::numeric_limits<double>::quiet_NaN());
    given[offsets[p]] = inactive_number(p);
  }
  return given;
}

bool Encoding::Layout::allows(const RuleGroup& group, std::span<const double> point) const {
  if (group.switches.empty()) return group.sets.front().contains(point, pins);
  const std::vector<bool> active = activity(point);
  for (const std::vector<Clause>& clauses : group.forbidden) {
    const auto applies = [&](const Clause& clause) { return holds(clause, point, active); };
    if (std::all_of(clauses.begin(), clauses.end(), applies)) return false;
  }
  const Pins held = with_inactive(pins, group, active);
  return std::all_of(group.sets.begin(), group.sets.end(),
                     [&](const FeasibleSet& set) { return set.contains(point, held); });
}

bool Encoding::Layout::project(const RuleGroup& group, std::span<double> point, const Pins& given) const {
  if (group.switches.empty()) return group.sets.front().project(point, given);
  return allows(group, point) ||
         search(group, point, given, 200 + (8 * group.switches.size())) == FeasibleSet::Result::found;
}

FeasibleSet::Result Encoding::Layout::search(const RuleGroup& group, std::span<double> point,
                                             const Pins& given, std::size_t budget) const {
  // A switch may be in a sum too, so the sums say first where it should be.
  Vector start = copy_of(point);
  const Pins held = with_inactive(given, group, activity(start));
  for (const FeasibleSet& set : group.sets) static_cast<void>(set.project(start, held));

  SwitchSearch switches(*this, group, start, given, budget);
  if (!switches.run(0)) return switches.gave_up() ? FeasibleSet::Result::gave_up : FeasibleSet::Result::empty;
  std::copy(switches.point().begin(), switches.point().end(), point.begin());
  return FeasibleSet::Result::found;
}

void Encoding::Layout::sample(const RuleGroup& group, std::span<double> point, Random& random) const {
  // Drawing again keeps the switches uniform. Projection, which does not, is the last resort.
  constexpr int draws = 32;
  for (int attempt = 0; attempt < (group.switches.empty() ? 1 : draws); ++attempt) {
    const std::vector<bool> active = activity(point);
    const Pins held = with_inactive(pins, group, active);
    const auto fills = [&](const FeasibleSet& set) {
      return set.contains(point, held) || set.sample(point, held, random);
    };
    if (std::all_of(group.sets.begin(), group.sets.end(), fills) && allows(group, point)) return;
    for (const std::size_t p : group.switches) point[offsets[p]] = axes[p].drawn(random.uniform());
  }
  if (!group.switches.empty() && project(group, point, pins)) return;
  for (std::size_t i = 0; i < group.members.size(); ++i) point[offsets[group.members[i]]] = group.known[i];
}

}  // namespace nninf
