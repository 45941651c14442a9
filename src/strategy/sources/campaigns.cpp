module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.strategy;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;
import nninf.text;

namespace nninf {
namespace {

/// Whether the value is of the parameter's kind. Unlike a result's, it may be any label, and far out of
/// range.
void check_kind(const Parameter& parameter, const Value& value) {
  const auto refuse = [&](const std::string& rule) {
    throw refusal(codes::invalid_value, "params." + parameter.name,
                  fmt::format("{} must be {}", in_quotes(parameter.name), rule));
  };
  const auto* elements = std::get_if<Vector>(&value);
  if (parameter.type == Parameter::Type::array) {
    const std::size_t width = element_count(parameter.shape);
    if (elements == nullptr || elements->size() != width)
      refuse(fmt::format("an array of {} numbers", width));
    return;
  }
  const bool is_flag =
      parameter.type == Parameter::Type::boolean && (value == Value("true") || value == Value("false"));
  if (parameter.type == Parameter::Type::choice && elements != nullptr) refuse("a label");
  if (parameter.type != Parameter::Type::choice && !is_flag && !std::holds_alternative<double>(value))
    refuse("a number");
}

/// A campaign's rows as points. A setting that it lacks altogether is the same in all.
class EncodedCampaign {
 public:
  EncodedCampaign(const Campaign& campaign, const Encoding& encoding) : encoding_(encoding) {
    for (const Experiment& row : campaign.rows) {
      for (const Params::Entry& entry : row.params.entries()) names_.insert(entry.name);
    }
  }

  [[nodiscard]] bool has_a_setting() const {
    const std::vector<Parameter>& all = encoding_.space().parameters();
    return std::any_of(all.begin(), all.end(),
                       [&](const Parameter& each) { return is_setting(each) && names_.contains(each.name); });
  }

  /// A row with no result is never used, and need not be whole.
  void add(const Params& params, bool has_result) {
    constexpr double farthest_coordinate = 100;  // in ranges of the parameter
    const std::vector<Parameter>& parameters = encoding_.space().parameters();
    for (const Parameter& parameter : parameters) {
      const bool is_due =
          has_result && is_setting(parameter) && parameter.when.empty() && names_.contains(parameter.name);
      if (is_due || params.contains(parameter.name)) check_kind(parameter, params.at(parameter.name));
    }
    Vector point = encoding_.encode_some(params);
    std::vector<Params::Entry> shifts = shifts_of(params, encoding_.space()).entries();
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Coordinate& coordinate = encoding_.coordinates()[j];
      const std::string& name = parameters[coordinate.parameter].name;
      if (!params.contains(name)) {
        point[j] = coordinate.resting_place();
      } else if (!coordinate.ordered && coordinate.label_at(point[j]) < 0) {
        shifts.emplace_back(name, params.at(name));
      } else if (!(std::abs(point[j]) <= farthest_coordinate)) {
        throw refusal(codes::out_of_range, "params." + name,
                      fmt::format("{} must be finite, and within {} times its range", in_quotes(name),
                                  farthest_coordinate));
      }
    }
    points.append_row(point);
    blocks.emplace_back(std::move(shifts));
  }

  Tensor points;
  std::vector<Params> blocks;  ///< a label that the space lacks can only shift a result

 private:
  const Encoding& encoding_;
  std::set<std::string> names_;
};

/// NaN if the row has none.
double value_in(const Experiment& row, const Space& space, std::size_t outcome) {
  const std::optional<double> bare = outcome == bare_outcome(space) ? row.value : std::nullopt;
  return row.values.find(space.outcomes()[outcome])
      .value_or(bare.value_or(std::numeric_limits<double>::quiet_NaN()));
}

bool has_result(const Experiment& row) {
  const auto is_finite = [](const OutcomeValues::Entry& entry) { return std::isfinite(entry.second); };
  return (row.value && std::isfinite(*row.value)) ||
         std::any_of(row.values.entries().begin(), row.values.entries().end(), is_finite);
}

void check_outcomes_of(const Experiment& row, const Space& space, bool must_be_finite) {
  for (const auto& [name, value] : row.values.entries()) static_cast<void>(outcome_named(space, name));
  if (!row.value) return;
  if (must_be_finite && !std::isfinite(*row.value))
    throw refusal(codes::invalid_value, "value",
                  fmt::format("its value is {}, but must be finite", *row.value));
  if (!bare_outcome(space) && std::isfinite(*row.value)) {
    throw refusal(
        codes::invalid_value, "value",
        fmt::format("its value is the bare number {}, but with several objectives each needs its name: {}",
                    *row.value, listed_outcomes(space)));
  }
}

void check_names(const Options& options) {
  constexpr std::size_t most_campaigns = 100;
  if (!options.campaigns.empty() && !options.pretrain.empty())
    throw refusal(codes::unsupported, "campaigns", "campaigns: they are given, so pretrain must be empty");
  if (options.campaigns.size() > most_campaigns) {
    throw refusal(codes::too_large, "pretrain",
                  fmt::format("pretrain: it has {} campaigns, but must have at most {}",
                              options.campaigns.size(), most_campaigns));
  }
  std::set<std::string> names;
  for (const Campaign& campaign : options.campaigns) {
    if (!campaign.name.empty() && is_utf8(campaign.name) && names.insert(campaign.name).second) continue;
    throw refusal(codes::invalid_value, "pretrain",
                  fmt::format("pretrain: a campaign is named {}, but each needs a name of its own, in UTF-8",
                              in_quotes(campaign.name)));
  }
}

}  // namespace

std::vector<Lenders> fit_campaigns(const Encoding& encoding, const Options& options,
                                   std::vector<Diagnostic>& warnings) {
  check_names(options);
  const Space& space = encoding.space();
  const std::vector<Outcome> outcomes = outcomes_of(space);
  std::vector<Lenders> lenders(outcomes.size());
  for (const Campaign& campaign : campaigns_in(options)) {
    const bool is_named = options.pretrain.empty();
    const std::string path = is_named ? "pretrain." + campaign.name : "pretrain";
    const std::string place = is_named ? "pretrain: " + in_quotes(campaign.name) : "pretrain";
    EncodedCampaign encoded(campaign, encoding);
    if (!campaign.rows.empty() && !encoded.has_a_setting())
      throw refusal(codes::missing, path,
                    place + ": its rows have none of the space's settings, but need one");
    for (std::size_t i = 0; i < campaign.rows.size(); ++i) {
      try {
        check_outcomes_of(campaign.rows[i], space, !is_named);
        encoded.add(campaign.rows[i].params, has_result(campaign.rows[i]));
      } catch (const Error& error) {
        throw within(fmt::format("{}: row {}: ", place, i + 1), fmt::format("{}[{}]", path, i), error);
      }
    }
    bool lends = false;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
      if (!outcomes[k].formula.empty()) continue;
      const bool is_turned = outcomes[k].goal && options.goal.value_or(*outcomes[k].goal) == Goal::maximize;
      TrainingSet set;
      Rows rows;
      for (std::size_t i = 0; i < campaign.rows.size(); ++i) {
        const double value = value_in(campaign.rows[i], space, k);
        if (!std::isfinite(value)) continue;
        rows.push_back(i);
        set.values.push_back(is_turned ? -value : value);
      }
      set.points = encoded.points.select_rows(rows);
      set.blockings = blockings_of(encoded.blocks, rows, space);
      if (auto lender = lender_of(campaign.name, set, rows, encoding)) {
        lenders[k].push_back(std::move(lender));
        lends = true;
      }
    }
    if (lends) continue;
    warnings.push_back(diagnostic_of(
        codes::option_ignored, path,
        place + ": its rows show no pattern that beats chance, so the search starts without them"));
  }
  return lenders;
}

}  // namespace nninf
