module;

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

module nninf.worksheet;

import nninf.report;
import :differences;

namespace nninf {
namespace {

constexpr double spreadsheet_error = 2e-14;  // it holds 15 digits

std::string in_words(const Reading& reading) {
  if (!reading.value) return "blank";
  if (std::isnan(*reading.value)) return "failed";
  return plain_number(*reading.value) +
         (reading.standard_error ? " ± " + plain_number(*reading.standard_error) : "");
}

bool is_same(const Reading& held, const Reading& read, const ColumnPrecision& precision) {
  const double before = held.value.value_or(0);
  const double after = read.value.value_or(0);
  if (std::isnan(before) || std::isnan(after)) return std::isnan(before) == std::isnan(after);
  return precision.shows(before, after) &&
         (!read.standard_error || precision.shows(held.standard_error.value_or(0), *read.standard_error));
}

}  // namespace

void ColumnPrecision::learn(double read) {
  constexpr int most_decimals = 300;
  const auto is_whole = [](double number) {
    return std::abs(number - std::round(number)) <= spreadsheet_error * std::abs(number);
  };
  while (std::isfinite(read) && decimals_ < most_decimals && !is_whole(read * std::pow(10.0, decimals_)))
    ++decimals_;
}

bool ColumnPrecision::shows(double held, double read) const {
  constexpr double half = 0.501;  // with a margin for a number that was rounded from a half
  const double error = std::abs(held - read);
  if (!is_visibly_rounded(held, read)) return true;
  return error <= half * std::pow(10.0, -decimals_) && (decimals_ >= 2 || error <= span_ / 100);
}

bool is_visibly_rounded(double held, double read) {
  const double error = std::abs(held - read);
  if (error <= spreadsheet_error * std::abs(held)) return false;
  if (held == std::round(held) || error > 1e-5 * std::abs(held)) return true;
  for (int digits = 6; digits < 15; ++digits) {
    if (plain_number(held, digits) == plain_number(read)) return false;
  }
  return true;
}

Results news_in(const Results& read, const Results& held, const ResultPrecisions& precisions) {
  Results news = read;
  std::erase_if(news, [&](const auto& each) {
    const auto& [name, reading] = each;
    return held.contains(name) && is_same(held.at(name), reading, precisions.at(name));
  });
  return news;
}

bool contradicts(const Results& news, const Results& held) {
  return std::ranges::any_of(news, [&](const auto& each) { return held.contains(each.first); });
}

std::vector<std::string> changes_in_words(const Results& news, const Results& held) {
  std::vector<std::string> changes;
  for (const auto& [name, reading] : news)
    changes.push_back(name + ": " + in_words(held.contains(name) ? held.at(name) : Reading()) + " → " +
                      in_words(reading));
  return changes;
}

}  // namespace nninf
