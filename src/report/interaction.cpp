/// The part of a report that maps the two parameters whose effects depend most on each other.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;
import :decimals;
import :findings;
import :slice;
import :subject;

namespace nninf {
namespace {

using ParameterPair = std::pair<const Parameter*, const Parameter*>;

/// Estimates the total interaction index of Liu and Owen (2006), as a share of the variance of the model f:
/// E[(f − f_p − f_q + f_pq)²] / 4 Var f, where a subscript says which parameters were drawn again.
class InteractionGauge {
 public:
  InteractionGauge(const Subject& subject, std::size_t outcome, std::size_t samples, Random& random)
      : subject_(subject), outcome_(outcome) {
    for (std::size_t i = 0; i < samples; ++i) {
      base_.append_row(subject.snapshot.encoding().sample(random));
      other_.append_row(subject.snapshot.encoding().sample(random));
    }
    for (const double median : subject.snapshot.medians(base_, outcome))
      unit_ = std::max(unit_, std::abs(median));
    plain_ = redrawn({});
    double mean = 0;
    for (const double median : plain_) mean += median / static_cast<double>(samples);
    for (const double median : plain_) squares_ += (median - mean) * (median - mean);
  }

  /// The predictions with those parameters drawn again.
  [[nodiscard]] Vector redrawn(std::initializer_list<const Parameter*> parameters) const {
    const Encoding& encoding = subject_.snapshot.encoding();
    Tensor mixed = base_;
    for (const Parameter* parameter : parameters) {
      const std::size_t position = subject_.scope.position_of(parameter->name);
      for (std::size_t j = 0; j < encoding.width(); ++j) {
        for (std::size_t i = 0; encoding.coordinates()[j].parameter == position && i < mixed.rows(); ++i)
          mixed(i, j) = other_(i, j);
      }
    }
    for (std::size_t i = 0; i < mixed.rows() && !encoding.branches().empty(); ++i)
      static_cast<void>(encoding.project(mixed.row(i)));  // so that what is inactive has no effect
    Vector medians = subject_.snapshot.medians(mixed, outcome_);
    for (double& median : medians) median /= unit_;
    return medians;
  }

  /// `first` and `second` are what `redrawn` gives for each of the pair alone.
  [[nodiscard]] double share(ParameterPair pair, const Vector& first, const Vector& second) const {
    Vector differences = redrawn({pair.first, pair.second});
    for (std::size_t i = 0; i < differences.size(); ++i) differences[i] += plain_[i] - first[i] - second[i];
    return squares_ > 0 ? dot(differences, differences) / (4 * squares_) : 0;
  }

  /// A parameter's total effect as a share of the variance, by Jansen's estimator, from its `redrawn`.
  [[nodiscard]] double total_share(Vector alone) const {
    add_scaled(alone, -1, plain_);
    return squares_ > 0 ? dot(alone, alone) / (2 * squares_) : 0;
  }

 private:
  const Subject& subject_;
  std::size_t outcome_;
  Tensor base_;
  Tensor other_;
  double unit_ = 1e-300;  // so that no square overflows
  Vector plain_;
  double squares_ = 0;
};

bool depends_on(const Parameter& parameter, const Parameter& other, const Scope& scope) {
  return std::ranges::any_of(parameter.when, [&](const Condition& condition) {
    return condition.name == other.name || depends_on(scope.parameter(condition.name), other, scope);
  });
}

/// The leading parameters that can change alone. An interaction counts in the importance of both of its pair.
std::vector<const Parameter*> mappable_parameters(const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t most = 8;  // each pair costs a pass over the samples
  std::vector<const Parameter*> parameters;
  for (const auto& [name, share] : found.importance) {
    const Parameter& parameter = subject.scope.parameter(name);
    if (parameters.size() < most && parameter.shape.empty() && !is_tied(parameter, subject.space()))
      parameters.push_back(&parameter);
  }
  return parameters;
}

struct StrongestPair {
  ParameterPair pair;  ///< the more important first
  double share;
  double of_second = 0;  ///< as a share of the second's total effect
};

/// Nothing if there is no pair. That one parameter makes another active is no interaction.
std::optional<StrongestPair> strongest_pair(const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t samples_to_choose = 192;
  constexpr std::size_t samples_to_measure = 1024;  // new ones, since the winner of many was likely lucky
  const std::vector<const Parameter*> parameters = mappable_parameters(found, subject);
  Random random(subject.optimizer().options().seed);
  const InteractionGauge rough(subject, found.position, samples_to_choose, random);
  std::vector<Vector> alone;
  std::optional<StrongestPair> strongest;
  for (const Parameter* second : parameters) {
    alone.push_back(rough.redrawn({second}));
    for (std::size_t i = 0; i + 1 < alone.size(); ++i) {
      const Parameter* first = parameters[i];
      if (depends_on(*first, *second, subject.scope) || depends_on(*second, *first, subject.scope)) continue;
      const double share = rough.share({first, second}, alone[i], alone.back());
      if (!strongest || share > strongest->share) strongest = StrongestPair{{first, second}, share};
    }
  }
  if (!strongest) return strongest;
  const InteractionGauge fine(subject, found.position, samples_to_measure, random);
  const ParameterPair pair = strongest->pair;
  const Vector second = fine.redrawn({pair.second});
  const double share = fine.share(pair, fine.redrawn({pair.first}), second);
  return StrongestPair{pair, share, share / std::max(fine.total_share(second), share)};
}

constexpr std::size_t most_mapped_labels = 16;

/// A few values across the range, or the labels: of many, those with the best results.
std::vector<Value> mapped_values(const Parameter& parameter, const OutcomeFindings& found,
                                 const Subject& subject) {
  constexpr std::size_t most_levels = 8;
  constexpr std::size_t numbers = 6;  // fifths of a round range are round
  if (parameter.type != Parameter::Type::choice) {
    std::vector<Value> values = sweep(parameter);
    if (values.size() <= most_levels) return values;
    values = sweep(parameter, numbers);
    if (parameter.type != Parameter::Type::real || parameter.step > 0) return values;
    for (Value& value : values) value = rounded_alone(std::get<double>(value), parameter);
    return values;
  }
  if (parameter.values.size() <= most_mapped_labels) return parameter.values;
  std::vector<Value> labels;
  for (const TrialId id : found.ranked) {
    const Params& params = subject.trials[id].params;
    if (!params.contains(parameter.name) || subject.outside.contains(id)) continue;
    if (std::ranges::count(labels, params.at(parameter.name)) == 0)
      labels.push_back(params.at(parameter.name));
    if (labels.size() == most_mapped_labels) break;
  }
  return labels;
}

/// Fills in the table and the merits, from the `estimates` row by row.
void fill_map(Interaction& map, const std::vector<std::optional<Estimate>>& estimates,
              const Outcome& outcome) {
  const auto merit_of = [&](double value) {
    return outcome.goal ? -loss_of(value, outcome) : margin_of(value, outcome);
  };
  Vector medians;
  Vector merits;
  for (const std::optional<Estimate>& estimate : estimates) {
    if (!estimate) continue;
    medians.push_back(estimate->median);
    merits.push_back(merit_of(estimate->median));
  }
  const auto [lowest, highest] = std::ranges::minmax(medians);
  const auto [worst, best] = std::ranges::minmax(merits);
  const std::size_t columns = map.rows[0].size() - 1;
  map.merits.resize(map.rows.size() - 1);
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const std::optional<Estimate>& estimate = estimates[i];
    map.rows[1 + (i / columns)].push_back(estimate ? within_doubt(estimate->median, (highest - lowest) / 2)
                                                   : "");
    const double merit = estimate && best > worst ? (merit_of(estimate->median) - worst) / (best - worst) : 0;
    map.merits[i / columns].push_back(estimate ? merit : NAN);
  }
}

Interaction map_of(StrongestPair strongest, const OutcomeFindings& found, const Subject& subject,
                   LabelCodes& codes) {
  auto [down, across] = strongest.pair;
  std::vector<Value> rows = mapped_values(*down, found, subject);
  std::vector<Value> columns = mapped_values(*across, found, subject);
  if (columns.size() > rows.size()) {
    std::swap(down, across);
    std::swap(rows, columns);
  }
  std::vector<Params> cells;
  for (const Value& row : rows) {
    for (const Value& column : columns) cells.push_back({{down->name, row}, {across->name, column}});
  }
  Interaction map{
      {fmt::format("The effect of {0} depends on {1}. That makes up {2:.0f}% of the share that {0} has.",
                   strongest.pair.second->name, strongest.pair.first->name, 100 * strongest.of_second)},
      across->name};
  const Slice slice = slice_at(cells, found, subject);
  if (!slice.through) {
    map.summary += "\nThere is no map, since no good result leaves both free to change.";
    return map;
  }
  map.summary += fmt::format("\nThe map shows the expected {}", found.outcome.name);
  map.summary += std::ranges::count_if(subject.space().parameters(), is_setting) == 2
                     ? "."
                     : fmt::format(", with the other settings as on {}.", subject.place_of(*slice.through));
  if (!std::ranges::all_of(slice.estimates, [](const auto& estimate) { return estimate.has_value(); }))
    map.summary += "\nA constraint rules out the blank cells.";
  for (const Parameter* parameter : {down, across}) {
    if (parameter->type == Parameter::Type::choice && parameter->values.size() > most_mapped_labels)
      map.summary += fmt::format("\nOf {}, it has only the labels with the best results.", parameter->name);
  }
  map.rows = {{down->name}};
  for (const Value& value : columns)
    map.rows[0].push_back(codes.use(across->name, brief(spelled(value, *across))));
  for (const Value& value : rows) map.rows.push_back({codes.use(down->name, brief(spelled(value, *down)))});
  fill_map(map, slice.estimates, found.outcome);
  return map;
}

}  // namespace

Interaction strongest_interaction(const OutcomeFindings& found, const Subject& subject, LabelCodes& codes) {
  const std::vector<Parameter>& parameters = subject.space().parameters();
  if (std::ranges::count_if(parameters, is_setting) < 2) return {};
  if (!found.is_trusted)
    return measured_interaction(found, subject)
        .value_or(Interaction{{"The model explains too little so far to tell."}});
  const std::optional<StrongestPair> strongest = strongest_pair(found, subject);
  Interaction interaction{{"There are no two settings that can each change alone."}};
  if (!strongest) return interaction;
  if (strongest->share >= least_interaction) return map_of(*strongest, found, subject, codes);
  if (const auto measured = measured_interaction(found, subject)) return *measured;
  interaction.summary = fmt::format("None to speak of: no pair accounts for {:.0f}% of the variation.",
                                    100 * least_interaction);
  if (std::ranges::any_of(parameters, [&](const Parameter& each) {
        return !each.shape.empty() || is_tied(each, subject.space());
      }))
    interaction.summary += "\nArrays, and parameters that an equality ties together, were not examined.";
  return interaction;
}

}  // namespace nninf
