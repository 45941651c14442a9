module;

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :subject;

namespace nninf {
namespace {

bool is_long(const Value& value) {
  constexpr std::size_t longest = 24;  // holds most names of reagents, and fits under a plot
  const auto* label = std::get_if<std::string>(&value);
  return label != nullptr && letters_in(*label) > longest;
}

/// The parameter's initial, or other letters if another has it or a label might be taken for such a code.
std::string prefix_for(const std::string& parameter, const std::vector<Value>& values,
                       const std::set<std::string>& taken) {
  const auto is_free = [&](const std::string& prefix) {
    return !taken.contains(prefix) && std::ranges::none_of(values, [&](const Value& value) {
      const std::string label = brief(value);
      return label.size() > prefix.size() && label.starts_with(prefix) &&
             label.find_first_not_of("0123456789", prefix.size()) == std::string::npos;
    });
  };
  const char initial = parameter.front() >= 'a' && parameter.front() <= 'z'
                           ? static_cast<char>(parameter.front() - 'a' + 'A')
                           : parameter.front();
  if (initial >= 'A' && initial <= 'Z' && is_free({initial})) return {initial};
  constexpr std::size_t letters = 26;
  for (std::size_t count = 1;; ++count) {
    std::string prefix;  // A to Z, AA, AB, …
    for (std::size_t rest = count; rest > 0; rest = (rest - 1) / letters)
      prefix.insert(prefix.begin(), static_cast<char>('A' + ((rest - 1) % letters)));
    if (is_free(prefix)) return prefix;
  }
}

/// `labels`, and then those that only earlier results have.
std::vector<Value> with_dropped(std::vector<Value> labels, const Parameter& choice, const Subject& subject) {
  for (const TrialId id : subject.outside) {
    const Params& params = subject.trials[id].params;
    if (params.contains(choice.name) && std::ranges::count(labels, params.at(choice.name)) == 0)
      labels.push_back(params.at(choice.name));
  }
  return labels;
}

}  // namespace

std::vector<Value> plotted_labels(const Parameter& choice, const Subject& subject) {
  constexpr std::size_t most_plotted = 200;  // each is then two pixels wide
  if (choice.values.size() <= most_plotted) return choice.values;
  std::set<Value> tried;
  for (const Trial& trial : subject.trials) {
    if (trial.params.contains(choice.name)) tried.insert(trial.params.at(choice.name));
  }
  std::vector<Value> labels;
  std::ranges::copy_if(choice.values, std::back_inserter(labels),
                       [&](const Value& label) { return tried.contains(label); });
  return labels.empty() ? std::vector{choice.values.front()} : labels;
}

std::vector<Value> labels_of(const Parameter& choice, const Subject& subject) {
  return with_dropped(plotted_labels(choice, subject), choice, subject);
}

LabelCodes::LabelCodes(const Subject& subject) {
  std::set<std::string> prefixes;
  for (const Parameter& parameter : subject.space().parameters()) {
    if (parameter.type != Parameter::Type::choice) continue;
    add_codes(parameter.name, with_dropped(parameter.values, parameter, subject), prefixes);
    const std::vector<Value> axis = labels_of(parameter, subject);
    for (std::size_t i = 0; i < axis.size(); i += tick_interval(axis.size()))
      use(parameter.name, brief(axis[i]));
  }
}

LabelCodes::LabelCodes(const Space& space) {
  std::set<std::string> prefixes;
  for (const Parameter& parameter : space.parameters()) add_codes(parameter.name, parameter.values, prefixes);
  for (Code& code : codes_) code.in_key = true;
}

Grid label_codes_of(const Space& space) {
  Grid rows = LabelCodes(space).key();
  if (!rows.empty()) rows.erase(rows.begin());
  return rows;
}

void LabelCodes::add_codes(const std::string& parameter, const std::vector<Value>& values,
                           std::set<std::string>& prefixes) {
  const auto long_ones = static_cast<std::size_t>(std::ranges::count_if(values, is_long));
  if (long_ones == 0) return;
  const bool all = 2 * long_ones > values.size();  // a few names among codes would look like a mistake
  const std::string& prefix = *prefixes.insert(prefix_for(parameter, values, prefixes)).first;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!all && !is_long(values[i])) continue;
    positions_.emplace(std::pair(parameter, brief(values[i])), codes_.size());
    codes_.push_back({parameter, prefix + std::to_string(i + 1), brief(values[i]), false});
  }
}

std::size_t LabelCodes::tick_interval(std::size_t labels) {
  constexpr std::size_t most_ticks = 26;  // slanted, they then just clear each other
  return ((labels - 1) / most_ticks) + 1;
}

std::string LabelCodes::shown(const std::string& parameter, const std::string& label) const {
  const auto found = positions_.find({parameter, label});
  return found == positions_.end() ? label : codes_[found->second].code;
}

std::string LabelCodes::use(const std::string& parameter, const std::string& label) {
  if (const auto found = positions_.find({parameter, label}); found != positions_.end())
    codes_[found->second].in_key = true;
  return shown(parameter, label);
}

void LabelCodes::use_in(Grid& grid, std::size_t first) {
  for (std::size_t r = 1; r < grid.size(); ++r) {
    for (std::size_t c = first; c < grid[0].size(); ++c) grid[r][c] = use(grid[0][c], grid[r][c]);
  }
}

Grid LabelCodes::key() const {
  Grid rows{{"parameter", "code", "label"}};
  for (const auto& [parameter, code, label, in_key] : codes_) {
    if (in_key) rows.push_back({parameter, code, label});
  }
  return rows.size() > 1 ? rows : Grid();
}

}  // namespace nninf
