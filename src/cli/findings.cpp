module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;
import :campaign;
import :estimates;
import :findings;
import :io;

namespace nninf::cli {
namespace {

constexpr std::size_t least_for_model = 5;
constexpr double normal_95 = 1.96;

/// How many σ a result lies from what the others predict.
double surprise(const HeldOut& result) {
  const double miss = std::abs(result.value - result.prediction.mean);
  return miss == 0 ? 0 : miss / result.prediction.sigma;
}

std::string describe_fit(const std::vector<HeldOut>& results) {
  const auto count = static_cast<double>(results.size());
  double mean = 0;
  for (const HeldOut& result : results) mean += (result.value - results[0].value) / count;
  mean += results[0].value;
  double variance = 0;
  double squared_error = 0;
  double covered = 0;
  for (const HeldOut& result : results) {
    variance += std::pow(result.value - mean, 2) / count;
    squared_error += std::pow(result.value - result.prediction.mean, 2) / count;
    covered += surprise(result) <= normal_95 ? 100 / count : 0;
  }
  if (variance == 0) return "Every result is the same, so there is nothing to explain.";
  const double explained = 1 - (squared_error / variance);
  return fmt::format(
      "R² is {:.2f}, and the root-mean-square error is {:.3g}.\nThe 95% intervals hold {:.0f}% of the "
      "results.{}",
      explained, std::sqrt(squared_error), covered,
      explained < 0.3 ? "\nThe model explains little so far, so read its findings with care." : "");
}

std::string tally_of(const Optimizer& optimizer) {
  std::string tally = counted(optimizer.count(Trial::State::complete), "result");
  if (const std::size_t count = optimizer.count(Trial::State::failed))
    tally += fmt::format(", {} failed", count);
  if (const std::size_t count = optimizer.count(Trial::State::pending))
    tally += fmt::format(", {} pending", count);
  return tally;
}

/// With a space for each control character, the two-byte ones of UTF-8 included.
std::string on_one_line(const std::string& text) {
  std::string line;
  for (const unsigned char byte : text) {
    const bool ends_control = line.ends_with('\xC2') && byte < 0xA0;
    if (ends_control) line.pop_back();
    line += ends_control || byte < ' ' || byte == 0x7F ? ' ' : static_cast<char>(byte);
  }
  return line;
}

Grid causes_of_failure(const Campaign& campaign) {
  constexpr std::size_t most_causes = 10;  // a program may word each one differently
  std::map<std::string, std::vector<TrialId>> by_cause;
  for (const Trial& trial : campaign.optimizer.trials()) {
    if (trial.state == Trial::State::failed) by_cause[trial.failure].push_back(trial.id);
  }
  if (by_cause.size() == by_cause.count("")) return {};
  std::vector<std::pair<std::string, std::vector<TrialId>>> causes(by_cause.begin(), by_cause.end());
  std::ranges::sort(causes, [](const auto& a, const auto& b) {
    return std::pair(a.second.size(), a.second.back()) > std::pair(b.second.size(), b.second.back());
  });
  Grid rows{{"failures", "latest", "cause"}};
  std::size_t others = 0;
  for (const auto& [cause, ids] : causes) {
    if (rows.size() > most_causes) {
      others += ids.size();
    } else {
      rows.push_back({std::to_string(ids.size()), campaign.place_of(ids.back()),
                      cause.empty() ? "not recorded" : on_one_line(cause)});
    }
  }
  if (others > 0) rows.push_back({std::to_string(others), "", "other causes"});
  return rows;
}

void ask_model(const Campaign& campaign, Findings& findings) {
  const Optimizer& optimizer = campaign.optimizer;
  findings.importance = optimizer.importance();
  findings.held_out = optimizer.leave_one_out();
  findings.best_result += fmt::format(" The model expects {} there.",
                                      text_of(estimates_at(optimizer, {findings.best.params}).front()));
  findings.fit = describe_fit(findings.held_out);
  findings.suspicious = optimizer.suspects();
  findings.suspicious_rows = {{"where", "measured", "expected", "off by"}};
  for (const HeldOut& result : findings.suspicious) {
    findings.suspicious_rows.push_back({campaign.place_of(result.id), brief(result.value),
                                        expectation_for(result, optimizer),
                                        fmt::format("{:.1f} σ", surprise(result))});
  }
}

}  // namespace

Findings find_out(const Campaign& campaign) {
  const Optimizer& optimizer = campaign.optimizer;
  const auto best = optimizer.best();
  Grid failures = causes_of_failure(campaign);
  if (!best) {
    throw Error(fmt::format("there is nothing to report yet: {}{}", tally_of(optimizer),
                            failures.empty() ? "" : ". The commonest cause: " + failures[1].back()));
  }
  const std::string& objective = optimizer.space().objective().name;
  Findings findings{
      .title = (optimizer.options().goal == Goal::maximize ? "Maximising " : "Minimising ") + objective,
      .tally = tally_of(optimizer),
      .best = *best,
      .best_result = fmt::format("{} = {}, on {}.", objective, number_text(best->value.value_or(0)),
                                 campaign.place_of(best->id)),
      .best_settings = {{"parameter", "value"}},
      .failures = std::move(failures)};
  for (const auto& [name, value] : best->params.entries()) {
    const auto* number = std::get_if<double>(&value);
    findings.best_settings.push_back({name, number != nullptr ? number_text(*number) : brief(value)});
  }
  if (optimizer.count(Trial::State::complete) < least_for_model) {
    findings.no_model = fmt::format("The rest of the report needs at least {} results.", least_for_model);
  } else {
    ask_model(campaign, findings);
  }
  return findings;
}

}  // namespace nninf::cli
