module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.text;
import :drafting;
import :header;
import :words;

namespace nninf {
namespace {

/// With fewer rows, every label or number may well be different.
constexpr std::size_t least_rows_for_identifier = 8;

bool has(const Places& places, std::size_t column) {
  return std::count(places.begin(), places.end(), column) > 0;
}

/// "2024-03-01", "1/3/24", "1 Mar 2024" or "14:05".
bool looks_like_date(const std::string& label) {
  std::string shape;
  for (const char letter : folded(label)) {
    const char kind = letter >= '0' && letter <= '9' ? '0' : letter;
    if (kind != '0' || !shape.ends_with('0')) shape += kind;
  }
  const bool has_month = shape.size() >= 5 && shape.starts_with('0') &&
                         is_among(shape.substr(2, 3), "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec");
  // Solvents are mixed 1:1 or 1/1/2, and a date or a time has more digits.
  return has_month || (label.size() >= 6 && is_among(shape.substr(0, 5), "0-0-0|0/0/0|0.0.0")) ||
         (label.size() >= 7 && is_among(shape, "0:0:0|0:0 am|0:0 pm"));
}

bool holds_mostly(const ColumnProfile& column, const std::function<bool(const std::string&)>& is_such) {
  std::size_t count = 0;
  for (std::size_t code = 0; code < column.labels.size(); ++code)
    count += is_such(column.labels[code]) ? column.counts[code] : 0;
  return 2 * count > column.filled();
}

/// Different whole numbers with few gaps: in order, or shuffled if there are many.
bool counts_rows(const ColumnProfile& column) {
  if (!column.is_whole() || column.distinct() < column.filled() || column.distinct() < 3) return false;
  if (!column.unit.empty() || names_setting(column)) return false;
  const bool is_dense =
      column.numbers.back() - column.numbers.front() < 1.2 * static_cast<double>(column.distinct());
  const bool leads_in_order =
      column.position == 0 && std::is_sorted(column.codes.begin(), column.codes.end());
  return is_dense && (leads_in_order || column.distinct() >= least_rows_for_identifier);
}

/// Why the column is no setting, whatever the others hold. Empty if it may be one.
std::string reason_alone(const ColumnProfile& column) {
  const auto is_sentence = [](const std::string& label) {
    return std::count(label.begin(), label.end(), ' ') >= 3;
  };
  if (column.distinct() == 0) return "no values";
  if (column.name.empty()) return "no name";
  if (holds_mostly(column, [](const std::string& label) { return label.starts_with('='); }))
    return "formulas with no stored values";
  if (holds_mostly(column, looks_like_date)) return "dates or times of day";
  if (counts_rows(column)) return "numbers the rows";
  if (names_bookkeeping(column)) return "bookkeeping, by its name";
  if (holds_mostly(column, is_sentence) && 2 * column.distinct() > column.filled() && !names_setting(column))
    return "notes";
  return "";
}

class RoleFinder {
 public:
  RoleFinder(const Profile& profile, const Header& header, const DraftOptions& options) : profile_(profile) {
    Places outcomes = header.columns();
    first_outcome_ = *std::min_element(outcomes.begin(), outcomes.end());
    for (const auto& [outcome, column] : header.standard_errors) outcomes.push_back(column);
    for (const std::string& name : options.include) included_.push_back(column_named(header, name));
    for (const std::string& name : options.ignore) roles_.left_out[column_named(header, name)] = "as asked";
    for (const ColumnProfile& column : profile.columns) {
      const std::size_t k = column.position;
      if (int{has(outcomes, k)} + int{has(included_, k)} + int{roles_.left_out.contains(k)} > 1) {
        throw Error(
            fmt::format("the column {} is named in two roles, but must be just one of an outcome, included "
                        "or ignored",
                        in_quotes(column.name)));
      }
      if (has(included_, k) && column.distinct() == 0)
        throw Error(
            fmt::format("the column {} is to be included, but has no values", in_quotes(column.name)));
      if (!has(outcomes, k) && !roles_.left_out.contains(k)) roles_.settings.push_back(k);
    }
  }

  Roles find() {
    leave_out([&](const ColumnProfile& column) {
      // With nothing else to vary, 1, 2, 3 are doses, and names are compounds.
      const bool is_all_there_is =
          roles_.settings.size() == 1 && roles_.left_out.empty() && !column.name.empty() &&
          (column.is_numeric ? !names_bookkeeping(column) : word_of(column.name) == "name");
      return is_all_there_is && column.distinct() > 0 ? "" : reason_alone(column);
    });
    find_parents();
    leave_out([&](const ColumnProfile& column) { return reason_if_measured(column); });
    leave_out([&](const ColumnProfile& column) { return reason_if_unrepeated(column); });
    leave_out([&](const ColumnProfile& column) -> std::string {
      if (column.distinct() > 1) return "";
      if (!roles_.parents.contains(column.position)) roles_.followers.emplace_back(column.name, "");
      return "only one value so far";
    });
    Places unconditional = roles_.settings;
    std::erase_if(unconditional, [&](std::size_t k) { return roles_.parents.contains(k); });
    roles_.mixtures = mixtures_among(profile_, unconditional);
    leave_out_followers();
    find_parents();
    return std::move(roles_);
  }

 private:
  /// `reason_for` sees the settings as they were before any of these was left out.
  void leave_out(const std::function<std::string(const ColumnProfile&)>& reason_for) {
    for (const std::size_t k : roles_.settings) {
      if (has(included_, k)) continue;
      if (std::string reason = reason_for(profile_.columns[k]); !reason.empty())
        roles_.left_out[k] = std::move(reason);
    }
    std::erase_if(roles_.settings, [&](std::size_t k) { return roles_.left_out.contains(k); });
  }

  /// The share of the rows with a result in which the column is blank.
  [[nodiscard]] double blank_share(const ColumnProfile& column) const {
    double blanks = 0;
    double rows = 0;
    for (std::size_t row = 0; row < column.codes.size(); ++row) {
      rows += profile_.has_result[row] ? 1 : 0;
      blanks += profile_.has_result[row] && column.codes[row] == ColumnProfile::blank ? 1 : 0;
    }
    return blanks / std::max(rows, 1.0);
  }

  void find_parents() {
    roles_.parents.clear();
    for (const std::size_t child : roles_.settings) {
      if (blank_share(profile_.columns[child]) == 0) continue;
      for (const std::size_t k : roles_.settings) {
        const ColumnProfile& parent = profile_.columns[k];
        const bool is_listed = !parent.is_numeric || (parent.distinct() == 2 && parent.numbers.front() == 0 &&
                                                      parent.numbers.back() == 1);
        if (k < child && is_listed && decides_blanks(parent, profile_.columns[child], profile_.has_result))
          roles_.parents.try_emplace(child, k);
      }
    }
  }

  /// A setting is known before its experiment is run, and usually stands before the outcomes.
  [[nodiscard]] std::string reason_if_measured(const ColumnProfile& column) const {
    constexpr double most_blank = 0.8;  // fewer blanks may be merged cells, which the reader asks about
    const ColumnProfile& first = profile_.columns[roles_.settings.front()];
    const bool stands_after = first.position < first_outcome_ && column.position > first_outcome_;
    if (roles_.parents.contains(column.position) && !stands_after) return "";
    std::size_t planned = 0;
    std::size_t known_ahead = 0;
    for (std::size_t row = 0; row < column.codes.size(); ++row) {
      if (profile_.has_result[row] || first.codes[row] == ColumnProfile::blank) continue;
      ++planned;
      known_ahead += column.codes[row] == ColumnProfile::blank ? 0 : 1;
    }
    const char* const measured = column.is_numeric ? "another outcome, it seems" : "notes";
    if (column.is_numeric && names_measurement(column) && (stands_after || !column.has_levels()))
      return measured;
    if (planned > 0 && known_ahead == 0 && !names_setting(column)) return measured;
    if (blank_share(column) > (stands_after ? 0 : most_blank))
      return column.is_numeric ? "often blank" : "notes";
    const bool repeats = 2 * column.distinct() <= column.filled();
    return stands_after && !repeats && known_ahead == 0 && !names_setting(column) ? measured : "";
  }

  [[nodiscard]] std::string reason_if_unrepeated(const ColumnProfile& column) const {
    const bool is_identifier = !column.is_numeric && column.distinct() == column.filled() &&
                               column.distinct() > least_rows_for_identifier && !names_setting(column);
    return is_identifier && roles_.settings.size() > 1 ? "a different text in each row" : "";
  }

  /// Of two that determine each other, labels lead numbers, "Base" leads "Base SMILES", and short labels lead
  /// long ones.
  void leave_out_followers() {
    const auto precedence = [&](std::size_t k) {
      const ColumnProfile& column = profile_.columns[k];
      std::size_t letters = 0;
      for (const std::string& label : column.labels) letters += label.size();
      const bool extends_name =
          std::any_of(roles_.settings.begin(), roles_.settings.end(), [&](std::size_t other) {
            return other != k && column.name.starts_with(profile_.columns[other].name);
          });
      return std::tuple(ColumnProfile::blank - column.distinct(), !has(included_, k), column.is_numeric,
                        extends_name, letters, k);
    };
    std::set<decltype(precedence(0))> order;
    for (const std::size_t k : roles_.settings) order.insert(precedence(k));
    const std::vector<std::size_t> rows = different_rows(profile_, roles_.settings);
    Places kept;
    for (const auto& entry : order) {
      const ColumnProfile& column = profile_.columns[std::get<5>(entry)];
      const auto is_part = [&](const Mixture& mixture) { return has(mixture.parts, column.position); };
      const auto leader = std::find_if(kept.begin(), kept.end(), [&](std::size_t k) {
        return !roles_.parents.contains(k) && follows(column, profile_.columns[k], rows, order.size());
      });
      if (leader == kept.end() || has(included_, column.position) ||
          std::any_of(roles_.mixtures.begin(), roles_.mixtures.end(), is_part)) {
        kept.push_back(column.position);
      } else {
        roles_.followers.emplace_back(column.name, profile_.columns[*leader].name);
        roles_.left_out[column.position] = "follows from " + in_quotes(profile_.columns[*leader].name);
      }
    }
    std::erase_if(roles_.settings, [&](std::size_t k) { return !has(kept, k); });
  }

  const Profile& profile_;
  std::size_t first_outcome_ = 0;
  Places included_;
  Roles roles_;
};

}  // namespace

Roles roles_of(const Profile& profile, const Header& header, const DraftOptions& options) {
  return RoleFinder(profile, header, options).find();
}

}  // namespace nninf
