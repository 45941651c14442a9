module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// How one objective at the target depends on the level.
struct Link {
  double gain = 1;    // the target's variance for each unit of the level's
  double noise = 0;   // the variance of a result at the level, which settles less for it
  double detail = 0;  // variance at the target that σ leaves out
  double trust = 1;
};

/// The gain of one step overlooks that a cheap result also guides the next ones. That counts only where the
/// proxy is nearly exact, and only so far, since any proxy is off in the last detail.
double log_discount(const std::vector<Link>& links, double spent_on_level, double spent_on_target) {
  constexpr double for_exact_proxy = 4;
  constexpr double steepness = 16;  // a trust of 0.95 earns under half of that, and one of 0.8 nothing
  constexpr double most_spent = 0.4;
  if (spent_on_level >= most_spent * spent_on_target) return 0;
  double sum = 0;
  for (const Link& link : links) sum += for_exact_proxy * std::pow(link.trust, steepness);
  return sum / static_cast<double>(links.size());
}

}  // namespace

Acquisition cost_weight(const Dataset& data, const Fits& fits, std::size_t level) {
  // Of screened points, so many go on to the target if the proxy is perfect.
  static constexpr double pass_rate = 0.1;
  Posteriors pairs;  // the target's and the level's, for each link
  std::vector<Link> links;
  for (std::size_t k = 0; k < data.objectives(); ++k) {
    const auto& own = fits.proxies[k][level];
    if (!own || !fits.posteriors[k] || data.columns()[k].is_computed()) continue;
    Link link{.noise = std::pow(own->noise(), 2),
              .detail = data.noisy(k) ? 0 : std::pow(fits.posteriors[k]->noise(), 2)};
    Posteriors chain(fits.proxies[k].begin() + static_cast<std::ptrdiff_t>(level) + 1, fits.proxies[k].end());
    chain.push_back(fits.posteriors[k]);
    for (const auto& above : chain) {
      if (!above) continue;
      const Borrowing* borrowing = above->borrowing();
      link.gain *= borrowing != nullptr ? borrowing->proxy_gain() : 0;
      link.trust *= borrowing != nullptr ? trust_in(*borrowing->lenders().back(), *above) : 0;
    }
    links.push_back(link);
    pairs.insert(pairs.end(), {fits.posteriors[k], own});
  }
  if (links.empty()) return {};
  const Fidelities& fidelities = data.encoding().fidelities();
  const double cost = fidelities.cost(level) / fidelities.cost(fidelities.target());
  const double discount = log_discount(links, cost * static_cast<double>(data.at_level(level).steps()),
                                       static_cast<double>(data.steps()));
  return acquisition_of(std::move(pairs), [links, cost, discount](std::span<const Prediction> at,
                                                                  std::span<Prediction> slopes) {
    double settled = 0;
    for (std::size_t k = 0; k < links.size(); ++k) {
      const double target = at[2 * k].sigma;
      const double own = at[(2 * k) + 1].sigma;
      const double heard = own * own / ((own * own) + links[k].noise);
      const double variance = (target * target) + links[k].detail;
      const double share = links[k].gain * own * own * heard / variance / static_cast<double>(links.size());
      settled += share;
      if (slopes.empty()) continue;
      slopes[2 * k] = {.sigma = -2 * share * target / variance};
      slopes[(2 * k) + 1] = {.sigma = 2 * share * (2 - heard) / own};
    }
    const double repeats = std::pow(pass_rate, settled);
    for (Prediction& slope : slopes) slope.sigma *= repeats * std::log(pass_rate) / (cost + repeats);
    return std::log(cost + repeats) - discount;
  });
}

}  // namespace nninf
