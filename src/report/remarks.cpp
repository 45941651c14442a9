module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.report;

import nninf.text;

namespace nninf {
namespace {

/// `"x" is 5, outside …` without the 5.
std::string without_number(std::string text) {
  for (const std::string_view lead : {"\" is ", " sums to "}) {
    const std::size_t at = text.find(lead);
    if (at == std::string::npos) continue;
    const std::size_t begin = at + lead.size();
    const std::size_t length = text.find(", ", begin) - begin;
    if (parse_number(text.substr(begin, length))) return text.erase(begin, length);
  }
  return text;
}

}  // namespace

bool Remark::is_slip() const { return text.find("a slip of units") != std::string::npos; }

void RemarkList::add(std::string place, const std::string& text) {
  Remark remark{.text = text};
  const auto [entry, is_new] =
      positions_.try_emplace(remark.is_slip() ? text : without_number(text), remarks_.size());
  if (is_new) remarks_.push_back(std::move(remark));
  remarks_[entry->second].places.push_back(std::move(place));
}

std::string text_of(std::vector<std::string> places) {
  const std::string noun = places.front().substr(0, places.front().find(' ') + 1);
  const auto is_alike = [&](const std::string& place) { return place.starts_with(noun); };
  if (places.size() == 1 || !std::ranges::all_of(places, is_alike)) return first_few(places);
  for (std::string& place : places) place.erase(0, noun.size());
  return fmt::format("{}s {}", trimmed(noun), first_few(places));
}

}  // namespace nninf
