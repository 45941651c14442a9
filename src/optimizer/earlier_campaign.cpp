module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :earlier_campaign;

namespace nninf {
namespace {

constexpr std::uint64_t fit_stream = 0x6561726c79;
constexpr std::size_t most_points = 1500;
constexpr std::size_t most_fitted_points = 256;
constexpr double farthest_input = 100;  // in ranges of the parameter

/// Unlike a result, a row may hold an unknown label, which sets none of its choice's inputs, and
/// numbers outside the space's bounds.
Vector encode_row(const Encoding& encoding, const EarlierResult& row) {
  if (!std::isfinite(row.value)) throw Error(fmt::format("its value is {}, but must be finite", row.value));
  const auto& parameters = encoding.space().parameters();
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const Parameter& parameter = parameters[k];
    const std::size_t width = encoding.blocks()[k].width;
    if (parameter.type == Parameter::Type::array && row.params.array(parameter.name).size() != width) {
      throw Error(fmt::format("\"{}\" must be an array of {} numbers", parameter.name, width));
    }
    const bool is_number =
        parameter.type != Parameter::Type::array && parameter.type != Parameter::Type::choice;
    if (is_number && !std::holds_alternative<double>(row.params.at(parameter.name))) {
      throw Error(fmt::format("\"{}\" must be a number", parameter.name));
    }
  }
  Vector point = encoding.encode(row.params);
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const Block& block = encoding.blocks()[k];
    if (std::all_of(&point[block.offset], &point[block.offset] + block.width,
                    [](double x) { return std::abs(x) <= farthest_input; }))
      continue;
    throw Error(fmt::format("\"{}\" must be finite, and within {} times its range", parameters[k].name,
                            farthest_input));
  }
  return point;
}

/// One result for each distinct point: the mean of its rows, turned so that lower is better.
History merged_rows(const Encoding& encoding, const Options& options) {
  const double sign = options.goal.value_or(encoding.space().objective().goal) == Goal::maximize ? -1 : 1;
  std::map<Vector, Vector> values_at;
  for (std::size_t i = 0; i < options.pretrain.size(); ++i) {
    try {
      values_at[encode_row(encoding, options.pretrain[i])].push_back(sign * options.pretrain[i].value);
    } catch (const Error& error) {
      throw Error(fmt::format("pretrain: row {}: {}", i + 1, error.what()));
    }
  }
  History history;
  for (const auto& [point, values] : values_at) {
    double mean = 0;
    for (const double value : values) mean += value / static_cast<double>(values.size());
    history.add_result(point, mean);
  }
  return history;
}

/// The table says nothing of an input that it never varies, such as a new label's.
void ignore_constant_inputs(Covariance& covariance, const Tensor& points) {
  for (std::size_t j = 0; j < points.columns(); ++j) {
    bool varies = false;
    for (std::size_t i = 1; i < points.rows(); ++i) varies = varies || points(i, j) != points(0, j);
    if (!varies) covariance.lengths[j] = std::numeric_limits<double>::infinity();
  }
}

/// Whether predictions from the other rows correlate with the standardised `values` by 2.5 standard errors.
bool beats_chance(const Vector& predictions, const Vector& values) {
  const auto count = static_cast<double>(values.size());
  const double explained = dot(predictions, values);
  const double square = explained * explained / (dot(predictions, predictions) * count);
  return explained > 0 && square * (count - 2) > 2.5 * 2.5 * (1 - square);
}

}  // namespace

std::optional<EarlierCampaign> EarlierCampaign::fit(const Encoding& encoding, const Options& options) {
  const TrainingSet set = TrainingSet::of_results(merged_rows(encoding, options), most_points);
  Random random(options.seed, fit_stream);
  Covariance covariance = CovarianceTracker(encoding.width(), 0, most_fitted_points).update(set, random);
  ignore_constant_inputs(covariance, set.points);
  const Prior prior = smooth_prior(covariance, set.points);
  const KernelPosterior posterior(prior, prior(autodiff::Variable(set.points)), set, covariance.noise);
  if (!beats_chance(posterior.leave_one_out().mean, set.values)) return std::nullopt;
  return EarlierCampaign(Matern(covariance, set.points),
                         autodiff::Variable(Tensor({set.values.size(), 1}, posterior.dual())));
}

}  // namespace nninf
