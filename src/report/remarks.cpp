module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.text;

namespace nninf {

void RemarkList::add(std::string place, const Diagnostic& remark) {
  const bool is_of_number = remark.code == codes::out_of_range || remark.code == codes::off_step ||
                            remark.code == codes::broken_constraint ||
                            remark.code == codes::result_out_of_range;
  const auto [entry, is_new] = positions_.try_emplace(
      is_of_number ? remark.code + ' ' + remark.field : remark.detail, remarks_.size());
  if (is_new) remarks_.push_back({.text = remark.detail, .is_slip = remark.code == codes::slip_of_units});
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
