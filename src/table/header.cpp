module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :header;
import :records;

namespace nninf {
namespace {

constexpr std::size_t max_title_rows = 100;
using Names = std::vector<std::string>;
using Places = std::vector<std::size_t>;

/// Equal for "Flow rate", "flow_rate" and "FLOW-RATE".
std::string loose(std::string_view name) {
  std::string key = folded(name);
  std::replace_if(key.begin(), key.end(), [](char letter) { return letter == '_' || letter == '-'; }, ' ');
  return key;
}

/// For each name, the cells that stand for it. A cell stands for the name that it spells most exactly, and
/// a name takes only its closest cells, so "T" and "t" can be two columns.
class Matcher {
 public:
  explicit Matcher(const Names& names) : count_(names.size()) {
    for (std::size_t k = 0; k < names.size(); ++k) {
      exact_.emplace(names[k], k);
      const auto [entry, is_new] = loose_.emplace(loose(names[k]), k);
      if (!is_new) entry->second = count_;  // it could be either name
    }
  }

  [[nodiscard]] std::vector<Places> match(const Names& cells) const {
    std::vector<Places> exact(count_ + 1);
    std::vector<Places> near(count_ + 1);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string name(unguarded(trimmed(cells[i])));
      auto found = exact_.find(std::string(unguarded(cells[i])));
      if (found == exact_.end()) found = exact_.find(name);
      if (found != exact_.end()) {
        exact[found->second].push_back(i);
      } else if (found = loose_.find(loose(name)); found != loose_.end()) {
        near[found->second].push_back(i);
      }
    }
    for (std::size_t k = 0; k < count_; ++k) {
      if (exact[k].empty()) exact[k] = near[k];
    }
    exact.pop_back();
    return exact;
  }

 private:
  std::size_t count_;
  std::unordered_map<std::string, std::size_t> exact_;
  std::unordered_map<std::string, std::size_t> loose_;
};

std::string listed(const Names& names) {
  constexpr std::size_t most = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i)
    list += (i > 0 ? ", " : "") + in_quotes(names[i]);
  return names.size() > most ? list + ", …" : list;
}

/// The record that holds the most of the first `required` names, and then the most cells.
Header likeliest_header(std::string_view text, const Matcher& matcher, std::size_t required) {
  Header best{.body = RecordReader(text, ',')};
  std::pair<std::size_t, std::size_t> best_score;
  std::optional<Error> broken;
  // The comma is last: in a table of one column it is a decimal mark.
  for (const char delimiter : {';', '\t', '|', ','}) {
    RecordReader reader(text, delimiter);
    Record record;
    for (std::size_t row = 0, found = 0; row <= max_title_rows && found < required; ++row) {
      try {
        if (!reader.next(record)) break;
      } catch (const Error& error) {
        broken = error;  // it may be a title, or sound under another delimiter
        continue;
      }
      const std::vector<Places> places = matcher.match(record.cells);
      found = 0;
      for (std::size_t k = 0; k < required; ++k) found += places[k].empty() ? 0 : 1;
      if (const std::pair score{found, record.cells.size()}; score > best_score) {
        best_score = score;
        best = {.record = record, .body = reader};
      }
    }
  }
  if (broken && best_score.first == 0 && best_score.second <= 1) throw Error(*broken);
  return best;
}

}  // namespace

std::size_t column_count(const Parameter& parameter) {
  std::size_t count = 1;
  for (const std::size_t length : parameter.shape) count *= length;
  return count;
}

Names column_names(const Space& space, bool with_result) {
  Names names;
  for (const Parameter& parameter : space.parameters()) {
    for (std::size_t i = 0; i < column_count(parameter); ++i) {
      names.push_back(parameter.shape.empty() ? parameter.name : fmt::format("{}[{}]", parameter.name, i));
    }
  }
  if (with_result) names.insert(names.end(), space.outcomes().begin(), space.outcomes().end());
  std::unordered_set<std::string_view> seen;
  for (const std::string& name : names) {
    if (seen.insert(name).second) continue;
    throw Error(
        fmt::format("a table would have two columns named {}; rename one in the space", in_quotes(name)));
  }
  return names;
}

std::string standard_error_name(const std::string& outcome) { return outcome + "_stderr"; }

Header find_header(std::string_view text, const Space& space, bool with_result) {
  Names names = column_names(space, with_result);
  const std::size_t required = names.size();
  Places owners;  // the outcome of each optional name
  const auto allow = [&](const std::string& name, std::size_t outcome) {
    const auto is_taken = [&](const std::string& other) { return loose(other) == loose(name); };
    if (!with_result || std::any_of(names.begin(), names.end(), is_taken)) return;
    names.push_back(name);
    owners.push_back(outcome);
  };
  for (std::size_t k = 0; k < space.outcomes().size(); ++k)
    allow(standard_error_name(space.outcomes()[k]), k);
  if (space.objectives().size() == 1) {
    allow("stderr", 0);
    allow("standard_error", 0);
  }
  const Matcher matcher(names);
  Header header = likeliest_header(text, matcher, required);
  const std::vector<Places> places = matcher.match(header.record.cells);

  Names missing;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (places[k].size() > 1) {
      throw Error(fmt::format("line {}: columns {} and {} are both {}; remove or rename one",
                              header.record.line, places[k][0] + 1, places[k][1] + 1, in_quotes(names[k])));
    }
    if (k < required) {
      places[k].empty() ? missing.push_back(names[k]) : header.columns.push_back(places[k][0]);
    } else if (!places[k].empty()) {
      header.standard_errors.try_emplace(owners[k - required], places[k][0]);
    }
  }
  if (!missing.empty()) {
    throw Error(fmt::format("line {}: the header is missing the column{} {}; it has {}", header.record.line,
                            missing.size() > 1 ? "s" : "", listed(missing), listed(header.record.cells)));
  }
  return header;
}

}  // namespace nninf
