/// What the model makes of earlier campaigns, cheap fidelities and blocks.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import nninf.text;
import :state;

namespace nninf {
namespace {

/// With fewer results, the model's trust in a lender is only its prior's.
constexpr std::size_t results_to_judge = 2;

std::string name_of_value(const Value& value) {
  const auto* number = std::get_if<double>(&value);
  return number != nullptr ? number_text(*number) : std::get<std::string>(value);
}

std::size_t results_in(const Column& column) { return Doubts().trusted_rows(column).size(); }

/// One for each value of each block, with the mean of its results' offsets, and then any drift.
void add_blocks(std::vector<Source>& sources, const Dataset& data, const Column& column,
                const Doubts& doubts) {
  const Rows rows = Doubts().trusted_rows(column);
  const auto offset_of = [&](std::size_t row) {
    return doubts.offsets.empty() ? 0 : column.sign * doubts.offsets[row];
  };
  for (const Parameter& parameter : data.encoding().space().parameters()) {
    if (parameter.role != Parameter::Role::block) continue;
    std::map<std::string, std::size_t> positions;
    for (const std::size_t row : rows) {
      const Params& blocks = data.blocks()[row];
      const std::string name =
          blocks.contains(parameter.name) ? name_of_value(blocks.at(parameter.name)) : "";
      const auto [entry, is_new] = positions.try_emplace(name, sources.size());
      if (is_new) sources.push_back({Source::Kind::block, name, parameter.name, column.outcome.name});
      Source& block = sources[entry->second];
      const double mean = block.offset.value_or(0);
      block.offset = mean + ((offset_of(row) - mean) / static_cast<double>(++block.results));
    }
  }
  if (!doubts.drifts) return;
  sources.push_back({.kind = Source::Kind::drift,
                     .outcome = column.outcome.name,
                     .results = rows.size(),
                     .offset = offset_of(rows.back()) - offset_of(rows.front())});
}

}  // namespace

std::vector<Source> Optimizer::sources(const Params& fixed) const {
  const Thinking study(*this);
  const Dataset& data = study->current_data();
  const Fidelities& fidelities = study->encoding.fidelities();
  const Encoding within = subspace_of(study->encoding, fixed);
  const bool borrows = study->new_strategy.method().borrows;
  const bool is_chosen = is_compared(study->encoding.space());
  const std::optional<Dataset> own = borrows && within.is_subspace() && data.level() == 0
                                         ? OtherLabels().as_campaigns(data.within(within))
                                         : std::nullopt;

  std::vector<Source> sources;
  for (std::size_t k = 0; k < data.columns().size(); ++k) {
    const Column& column = (own ? *own : data).columns()[k];
    if (column.is_computed()) continue;
    const bool is_judged =
        borrows && (is_chosen ? data.comparisons().size() : results_in(column)) >= results_to_judge;
    std::optional<Model> of_label;
    if (Random random = study->random(Stream::model, k); own && is_judged)
      of_label = study->new_strategy.model(*own, k, {}, random);
    const auto trust_of = [&](const Lender& lender) {
      return is_judged ? trust_in(lender, *(of_label ? *of_label : study->current_model(k)).posterior())
                       : prior_trust;
    };
    const std::size_t first = sources.size();
    const std::size_t given = data.columns()[k].lenders.size();
    std::size_t next = 0;
    for (const Campaign& campaign : campaigns_in(study->options)) {
      const bool lends = next < given && column.lenders[next]->name == campaign.name;
      sources.push_back({Source::Kind::campaign, campaign.name, "", column.outcome.name, campaign.rows.size(),
                         lends ? trust_of(*column.lenders[next++]) : 0});
    }
    for (const auto& label : std::span(column.lenders).subspan(given))
      sources.push_back({Source::Kind::campaign, label->name, "", column.outcome.name, label->rows.size(),
                         trust_of(*label)});
    for (std::size_t level = 0; level < data.level(); ++level) {
      const Dataset& cheap = data.at_level(level);
      Source source{
          Source::Kind::fidelity, name_of_value(fidelities.value(level)), fidelities.name(),
          column.outcome.name,    results_in(cheap.columns()[k]),         borrows ? prior_trust : 0};
      if (is_judged && source.results >= results_to_judge) {
        Random random = study->random(Stream::sample, k);
        const Rows rows = representative_rows(cheap, all_rows(cheap.size()), false, 200, random);
        source.trust = trust_of({.model = study->current_model(k, level).posterior(),
                                 .points = cheap.points().select_rows(rows)});
      }
      sources.push_back(std::move(source));
    }
    for (Source& source : std::span(sources).subspan(first))
      source.is_tested = source.trust == 0 || (is_judged && source.results >= results_to_judge);
    if (!is_chosen && results_in(data.columns()[k]) > 0 && (!data.blocks().empty() || data.noisy(k)))
      add_blocks(sources, data, data.columns()[k], study->current_doubts(k));
  }
  return sources;
}

std::vector<RowInfluence> Optimizer::explain_campaigns(const Params& params, std::string_view outcome) const {
  const Thinking study(*this);
  const std::size_t k = study->outcome_asked(outcome);
  const Encoding& encoding = study->encoding;
  const Vector point = encoding.encode(encoding.checked(params));
  const std::size_t level = encoding.fidelities().level_of(params);
  const Column& column = study->current_data().at_level(level).columns()[k];
  std::vector<Borrowing::Influences> influences;
  if (results_in(column) > 0) {
    influences = study->current_model(k, level).influence_of_lenders(point);
  } else {
    for (const auto& lender : column.lenders) {
      const bool is_judged = study->ledger.comparisons().size() >= results_to_judge;
      const double trust = is_judged ? trust_in(*lender, *study->current_model(k).posterior()) : prior_trust;
      influences.push_back({lender, Vector(lender->rows.size())});
      add_scaled(influences.back().by_point, trust / static_cast<double>(column.lenders.size()),
                 lender->model->influence(point));
    }
  }
  std::map<std::pair<std::string, std::size_t>, double> sums;  // a campaign also acts through each fidelity
  for (const auto& [lender, shifts] : influences) {
    for (std::size_t i = 0; !lender->is_proxy && i < shifts.size(); ++i)
      sums[{lender->name, lender->rows[i]}] += column.sign * shifts[i];
  }
  std::vector<RowInfluence> ranked;
  for (const auto& [row, influence] : sums) ranked.push_back({row.first, row.second, influence});
  std::sort(ranked.begin(), ranked.end(), [](const RowInfluence& a, const RowInfluence& b) {
    if (std::abs(a.influence) != std::abs(b.influence)) return std::abs(a.influence) > std::abs(b.influence);
    return std::tie(a.campaign, a.row) < std::tie(b.campaign, b.row);
  });
  return ranked;
}

}  // namespace nninf
