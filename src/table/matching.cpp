module;

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.text;
import :header;
import :matching;
import :records;
import :units;
import :words;

namespace nninf {
namespace {

struct Numbered {
  std::string name;  // loose
  double number = 0;
  bool is_set_apart = false;   // "y 2" beside "y" is a replicate, but "y2" may be something else
  bool counts_copies = false;  // pandas and R call the second "y" "y.1"
};

/// "yield 2", "yield (2)", "yield #2", "yield.1", "yield rep2".
std::optional<Numbered> numbered(std::string_view cell) {
  std::string name = loose_name(cell);
  if (name.ends_with(')')) name.pop_back();
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (digits == 0 || digits == name.size()) return std::nullopt;
  Numbered found{.number = parse_number(name.substr(digits)).value_or(0),
                 .counts_copies = name[digits - 1] == '.'};
  name.erase(digits);
  const auto drop_marks = [&] { name.erase(name.find_last_not_of(" .#(") + 1); };
  drop_marks();
  if (const std::size_t last = name.find_last_of(" .(");
      last != std::string::npos && is_among(name.substr(last + 1), "r|rep|repl|replicate|repeat|run|trial")) {
    name.erase(last);
    drop_marks();
  }
  found.is_set_apart = name.size() < digits;
  found.name = std::move(name);
  return found;
}

}  // namespace

Matcher::Matcher(const Names& names, std::size_t first_outcome, std::size_t end_of_outcomes)
    : count_(names.size()), first_outcome_(first_outcome), end_of_outcomes_(end_of_outcomes) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    exact_.emplace(names[k], k);
    const auto [entry, is_new] = loose_.emplace(loose_name(names[k]), k);
    if (!is_new) entry->second = count_;
  }
}

std::vector<Matcher::Match> Matcher::match(const Names& cells) const {
  constexpr std::size_t tiers = 3;
  std::vector<std::array<Places, tiers>> by_tier(count_ + 1);
  std::map<std::size_t, std::vector<std::pair<std::size_t, Numbered>>> replicates;
  const auto note_replicate = [&](std::size_t column, std::string_view text, std::string_view unit) {
    std::optional<Numbered> found = numbered(text);
    if (!found) return false;
    auto owner = loose_.find(found->name + loose_name(unit).insert(0, unit.empty() ? "" : " "));
    if (owner == loose_.end()) owner = loose_.find(found->name);
    if (owner == loose_.end()) owner = loose_.find(loose_name(split_unit(found->name).name));
    if (owner == loose_.end() || owner->second < first_outcome_ || owner->second >= end_of_outcomes_)
      return false;
    replicates[owner->second].emplace_back(column, std::move(*found));
    return true;
  };
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::string name(unguarded(trimmed(cells[i])));
    auto found = exact_.find(std::string(unguarded(cells[i])));
    if (found == exact_.end()) found = exact_.find(name);
    if (found != exact_.end()) {
      by_tier[found->second][0].push_back(i);
    } else if (found = loose_.find(loose_name(name)); found != loose_.end()) {
      by_tier[found->second][1].push_back(i);
    } else if (!note_replicate(i, name, "")) {
      const std::string_view stem = split_unit(name).name;
      found = loose_.find(loose_name(stem));
      if (found == loose_.end()) found = loose_.find(loose_name(split_unit(stem).name));  // "mass (dry) (g)"
      if (found == loose_.end()) found = loose_.find(loose_name(without_factor_letter(stem)));
      if (found != loose_.end()) {
        by_tier[found->second][2].push_back(i);
      } else {
        note_replicate(i, stem, trimmed(std::string_view(name).substr(stem.size())));
      }
    }
  }
  std::vector<Match> matches(count_);
  for (std::size_t k = 0; k < count_; ++k) {
    for (std::size_t tier = 0; tier < tiers && matches[k].plain.empty(); ++tier)
      matches[k].plain = std::move(by_tier[k][tier]);
  }
  for (const auto& [k, columns] : replicates) {
    for (const auto& [column, found] : columns) {
      // "loss 100" is no replicate, but the loss after 100 of something.
      if (found.number > static_cast<double>(columns.size() + 1)) continue;
      if (!found.is_set_apart && !matches[k].plain.empty()) continue;
      matches[k].numbered.push_back(column);
      if (found.number == 1 && !found.counts_copies) matches[k].counts_from_one = true;
    }
  }
  return matches;
}

}  // namespace nninf
