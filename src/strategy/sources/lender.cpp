// The model of one campaign.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// log(u + c) for each value's rank u in [0, 1]. Ranks are the same in any units, and the logarithm spends
/// the model on the good results.
Vector log_ranks(Vector values) {
  constexpr double offset = 0.15;  // c: the best tenth then takes a quarter of the scale
  Vector sorted = values;
  std::sort(sorted.begin(), sorted.end());
  for (double& value : values) {
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
    const auto rank = static_cast<double>((first - sorted.begin()) + (last - sorted.begin())) / 2;
    value = std::log((rank / static_cast<double>(sorted.size())) + offset);
  }
  return values;
}

/// A smooth model of the values, if that predicts them closely, and otherwise a rough one of their ranks.
/// That one expects noise, since a campaign's finest detail seldom carries over.
Surrogate campaign_surrogate(const Encoding& encoding) {
  const ModelInputs inputs(encoding);
  const Surrogate smooth =
      kernel_surrogate(inputs, {.warp_cost = 1, .tries_quadratic = true, .ignores_constant_inputs = true});
  const Surrogate rough = kernel_surrogate(
      inputs, {.hyperpriors = rough_hyperpriors, .harshest_warp = 0, .ignores_constant_inputs = true});
  return smooth_or_rough(smooth, [rough](TrainingSet set, Random& random) {
    set.values = log_ranks(std::move(set.values));
    set.noisy = true;
    return rough(set, random);
  });
}

}  // namespace

std::shared_ptr<const Lender> lender_of(std::string name, const TrainingSet& results, const Rows& rows,
                                        const Encoding& encoding) {
  constexpr std::size_t most_rows = 80;  // each costs something at every point that an ask looks at
  constexpr double least_pattern = 2.5;  // in standard errors: about one table of noise in a hundred passes
  if (rows.size() < 3) return nullptr;
  Random random(rows.size());
  const Rows kept = representative_rows(encoding, results.points, results.values, most_rows, random);
  TrainingSet set{.points = results.points.select_rows(kept),
                  .values = select(results.values, kept),
                  .errors = Vector(kept.size()),
                  .listed = true,
                  .study_size = kept.size()};
  for (const Blocking& blocking : results.blockings)
    set.blockings.push_back({select(blocking.labels, kept), blocking.is_time});
  Lender lender{std::move(name), campaign_surrogate(encoding)(set, random), set.points};
  if (!beats_chance(*lender.model, least_pattern)) return nullptr;
  for (const std::size_t k : kept) lender.rows.push_back(rows[k]);
  return std::make_shared<const Lender>(std::move(lender));
}

}  // namespace nninf
