/// Pairing a table's rows with a study's trials.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.worksheet;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import :differences;

namespace nninf {
namespace {

using Settings = std::vector<std::optional<Value>>;  // by parameter

/// A row of the table, or a trial.
struct SheetLine {
  RowEdit content;
  std::string key{};  ///< of its number
  Settings settings{};
  Settings unrounded{};  ///< of a suggestion; older tables have these
};
using SheetLines = std::list<SheetLine>;
using Suits = std::function<bool(const SheetLine& row, const SheetLine& trial)>;

Settings settings_in(const Params& params, const Space& space) {
  Settings settings;
  for (const Parameter& parameter : space.parameters())
    settings.push_back(params.contains(parameter.name) ? std::optional(params.at(parameter.name))
                                                       : std::nullopt);
  return settings;
}

/// The logbook's own column, or for a new study the first that numbers the rows.
std::string find_number_column(const std::map<std::size_t, NamedCells>& others, const Logbook& logbook,
                               const Space& space) {
  const NamedCells columns = others.empty() ? NamedCells() : others.begin()->second;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::string& name = columns[k].first;
    if (!logbook.entries.empty()) {
      if (folded(name) == folded(number_column_of(logbook, space))) return name;
      continue;
    }
    std::set<std::string> seen;
    const auto is_unseen = [&](const auto& line) {
      return line.second[k].second.empty() || seen.insert(line.second[k].second).second;
    };
    if (names_run_number(name) && std::ranges::all_of(others, is_unseen)) return name;
  }
  return "";
}

class Pairing {
 public:
  Pairing(const Optimizer& optimizer, const Logbook& logbook, std::string_view bytes)
      : space_(optimizer.space()) {
    take_trials(optimizer, logbook);
    take_rows(bytes, logbook);
  }

  Return result() && {
    const std::size_t all_rows = rows_.size();
    const Suits numbered = [](const SheetLine& row, const SheetLine& trial) { return row.key == trial.key; };
    const Suits alike = [&](const SheetLine& row, const SheetLine& trial) {
      return has_same_settings(row, trial);
    };
    pair_best_first([&](const SheetLine& row, const SheetLine& trial) {
      return numbered(row, trial) && alike(row, trial);
    });
    pair_best_first(numbered);
    // A new number is a new run, unless it was a suggestion that somebody has numbered themselves.
    pair_best_first([&](const SheetLine& row, const SheetLine& trial) {
      return (row.key.empty() || (!taken_.contains(row.key) && waits(trial))) && alike(row, trial);
    });
    // A row with other settings may be a trial that the table lacks. Among unrelated rows, equal results are
    // chance.
    const bool is_return = 2 * rows_.size() <= all_rows;
    pair(live_, [&](const SheetLine& row, const SheetLine& trial) {
      return row.key.empty() &&
             (waits(trial) ? is_return || !waits(row) : is_return && confirms(row, trial)) &&
             is_mostly_same(row, trial);
    });
    pair(removed_, [&](const SheetLine& row, const SheetLine& trial) {
      return (row.key.empty() || numbered(row, trial)) && alike(row, trial);
    });
    add_the_rest();
    if (found_.known + found_.fills.size() > 0) {
      for (Discrepancy& each : found_.discrepancies) each.seems_new = false;
    }
    if (!rounded_columns_.empty()) {
      found_.warnings.push_back(
          diagnostic_of(codes::cell_interpreted, "",
                        fmt::format("the table has {} rounded, so the study keeps its own digits",
                                    first_few({rounded_columns_.begin(), rounded_columns_.end()}))));
    }
    return std::move(found_);
  }

 private:
  void take_trials(const Optimizer& optimizer, const Logbook& logbook) {
    std::map<TrialId, Params> handed_out;
    for (const WorksheetRow& row : worksheet_rows(optimizer, logbook))
      handed_out.emplace(row.trial.id, row.trial.params);
    std::map<std::string, std::set<double>> values;
    for (const Trial& trial : optimizer.trials()) {
      const LogEntry& entry = logbook.entries[trial.id];
      const Params params = is_live(trial) ? handed_out.at(trial.id) : entry.rounded.value_or(trial.params);
      (is_live(trial) ? live_ : removed_)
          .push_back({{trial.id, params, results_of(trial, space_), entry.number, entry.notes},
                      number_key(entry.number),
                      settings_in(params, space_),
                      settings_in(trial.params, space_)});
      taken_.insert(number_key(entry.number));
      for (const auto& [name, value] : trial.values.entries()) values[name].insert(value);
    }
    for (const std::string& name : space_.measured())
      results_.emplace(
          name, ColumnPrecision(values[name].empty() ? 0 : *values[name].rbegin() - *values[name].begin()));
    for (const Parameter& parameter : space_.parameters()) {
      const bool is_continuous =
          parameter.type == Parameter::Type::real && parameter.step == 0 && !parameter.log;
      settings_.emplace_back(is_continuous ? parameter.high - parameter.low : 0);
    }
  }

  void take_rows(std::string_view bytes, const Logbook& logbook) {
    Table table = read_table(bytes, space_);
    found_.warnings = std::move(table.warnings);
    std::set<std::size_t> lines;
    for (const TableRow& row : table.rows) lines.insert(row.line);
    std::map<std::size_t, NamedCells> others;
    if (!lines.empty()) others = other_cells(bytes, space_, TableKind::results, lines);
    const std::string column = find_number_column(others, logbook, space_);
    found_.number_column = logbook.entries.empty() ? column : logbook.number_column;
    for (const TableRow& row : table.rows) {
      SheetLine line{
          {.params = row.params, .results = results_of(row, space_)}, "", settings_in(row.params, space_)};
      for (const auto& [name, cell] : others[row.line]) {
        if (cell.empty()) continue;
        if (name == column) {
          line.content.number = cell;
          line.key = number_key(cell);
        } else {
          line.content.notes.emplace_back(name, cell);
        }
      }
      learn_precision(line);
      rows_.push_back(std::move(line));
    }
  }

  void learn_precision(const SheetLine& row) {
    for (const auto& [name, reading] : row.content.results)
      results_.at(name).learn(reading.value.value_or(0));
    for (std::size_t k = 0; k < settings_.size(); ++k) {
      for (const double number : numbers_in(row.settings[k])) settings_[k].learn(number);
    }
  }

  static std::span<const double> numbers_in(const std::optional<Value>& setting) {
    if (!setting || std::holds_alternative<std::string>(*setting)) return {};
    if (const auto* number = std::get_if<double>(&*setting)) return {number, 1};
    return std::get<std::vector<double>>(*setting);
  }

  [[nodiscard]] bool has_same_setting(const SheetLine& row, const SheetLine& trial, std::size_t k) const {
    const std::span<const double> read = numbers_in(row.settings[k]);
    const auto shows = [&](double held, double number) { return settings_[k].shows(held, number); };
    if (read.empty() || !space_.parameters()[k].values.empty()) return row.settings[k] == trial.settings[k];
    return std::ranges::equal(numbers_in(trial.settings[k]), read, shows) ||
           std::ranges::equal(numbers_in(trial.unrounded[k]), read, shows);
  }

  [[nodiscard]] bool has_same_settings(const SheetLine& row, const SheetLine& trial) const {
    for (std::size_t k = 0; k < settings_.size(); ++k) {
      if (!has_same_setting(row, trial, k)) return false;
    }
    return true;
  }

  [[nodiscard]] bool is_mostly_same(const SheetLine& row, const SheetLine& trial) const {
    std::size_t same = 0;
    for (std::size_t k = 0; k < settings_.size(); ++k) same += has_same_setting(row, trial, k) ? 1 : 0;
    return 2 * same >= settings_.size();
  }

  static bool waits(const SheetLine& line) { return line.content.results.empty(); }

  [[nodiscard]] Results news(const SheetLine& row, const SheetLine& trial) const {
    return news_in(row.content.results, trial.content.results, results_);
  }

  [[nodiscard]] bool agrees(const SheetLine& row, const SheetLine& trial) const {
    return !contradicts(news(row, trial), trial.content.results);
  }

  [[nodiscard]] bool confirms(const SheetLine& row, const SheetLine& trial) const {
    return news(row, trial).size() < row.content.results.size() && agrees(row, trial);
  }

  /// The likeliest partners first, so that replicates pair up in any order.
  void pair_best_first(const Suits& suits) {
    using Line = const SheetLine&;
    const std::array<Suits, 6> partners{
        [&](Line row, Line trial) {
          return row.content.results.size() == trial.content.results.size() && confirms(row, trial);
        },
        [&](Line row, Line trial) { return confirms(row, trial); },
        [&](Line row, Line trial) { return !waits(row) && agrees(row, trial); },
        [](Line, Line trial) { return waits(trial); },
        [](Line row, Line) { return !waits(row); },
        [](Line, Line) { return true; }};
    for (const Suits& is_partner : partners)
      pair(live_, [&](Line row, Line trial) { return suits(row, trial) && is_partner(row, trial); });
  }

  /// Takes each pair that suits out of the rows and the `trials`.
  void pair(SheetLines& trials, const Suits& suits) {
    rows_.remove_if([&](const SheetLine& row) {
      const auto trial =
          std::ranges::find_if(trials, [&](const SheetLine& each) { return suits(row, each); });
      if (trial == trials.end()) return false;
      if (&trials == &live_) {
        compare(row, *trial);
      } else {
        found_.discrepancies.push_back({trial->content.trial.value_or(0),
                                        trial->content.number,
                                        {"It was removed or corrected here, but the table still has it."},
                                        std::nullopt,
                                        as_addition(row)});
      }
      trials.erase(trial);
      return true;
    });
  }

  /// Gives `edit` the row's settings, and returns those that differ in words. A result keeps its own digits
  /// where they are the same. A suggestion that was run otherwise than it said was run as the row says.
  std::vector<std::string> correct_settings(const SheetLine& row, const SheetLine& trial, RowEdit& edit) {
    std::vector<std::string> changes;
    std::vector<Params::Entry> entries;
    const bool takes_every_digit = waits(trial) && !has_same_settings(row, trial);
    for (std::size_t k = 0; k < settings_.size(); ++k) {
      const Parameter& parameter = space_.parameters()[k];
      const auto in_words = [&](const std::optional<Value>& value) {
        return value ? in_full(spelled(*value, parameter)) : "blank";
      };
      const bool is_same =
          takes_every_digit ? row.settings[k] == trial.settings[k] : has_same_setting(row, trial, k);
      if (!is_same)
        changes.push_back(fmt::format("{}: {} → {}", parameter.name, in_words(trial.settings[k]),
                                      in_words(row.settings[k])));
      if (const std::optional<Value>& value = (is_same ? trial : row).settings[k])
        entries.emplace_back(parameter.name, *value);
      const auto is_rounded_from = [&](const Settings& held) {
        return !std::ranges::equal(numbers_in(held[k]), numbers_in(row.settings[k]),
                                   std::not_fn(is_visibly_rounded));
      };
      if (is_same && is_rounded_from(trial.settings) && is_rounded_from(trial.unrounded))
        rounded_columns_.insert(parameter.name);
    }
    if (!changes.empty()) edit.params = Params(std::move(entries));
    return changes;
  }

  void compare(const SheetLine& row, const SheetLine& trial) {
    const RowEdit& held = trial.content;
    RowEdit edit{.trial = held.trial, .results = news(row, trial), .notes = row.content.notes};
    std::erase_if(edit.notes, [&](const auto& note) { return std::ranges::count(held.notes, note) > 0; });
    for (const auto& [name, read] : row.content.results) {
      if (!edit.results.contains(name) && std::isfinite(read.value.value_or(0)) &&
          is_visibly_rounded(held.results.at(name).value.value_or(0), read.value.value_or(0)))
        rounded_columns_.insert(name);
    }
    // If a removed trial had the row's settings, they were corrected here after the table went out.
    const bool is_outdated =
        !has_same_settings(row, trial) && std::ranges::any_of(removed_, [&](const SheetLine& old) {
          return old.key == trial.key && has_same_settings(row, old);
        });
    std::vector<std::string> differences =
        is_outdated ? std::vector<std::string>() : correct_settings(row, trial, edit);
    if (edit.params || contradicts(edit.results, held.results) || (is_outdated && !edit.results.empty())) {
      for (std::string& change : changes_in_words(edit.results, held.results))
        differences.push_back(std::move(change));
      // A table that repeats nothing of the study may well hold other runs, even under the same numbers.
      const bool seems_new = row.key != trial.key || !(waits(trial) || is_mostly_same(row, trial));
      found_.discrepancies.push_back(
          {held.trial.value_or(0), held.number, std::move(differences), edit, as_addition(row), seems_new});
    } else if (!edit.results.empty()) {
      found_.fills.push_back(edit);
    } else {
      ++found_.known;
      if (!edit.notes.empty()) found_.annotations.push_back(edit);
    }
  }

  /// A number that the study has given already becomes a note.
  [[nodiscard]] RowEdit as_addition(const SheetLine& row) const {
    RowEdit edit = row.content;
    if (taken_.contains(row.key)) edit.notes.emplace_back("numbered as", std::exchange(edit.number, ""));
    return edit;
  }

  void add_the_rest() {
    const auto blanks = static_cast<std::size_t>(std::ranges::count_if(rows_, waits));
    const bool is_list = lists_candidates(rows_.size() - blanks, blanks);
    for (const SheetLine& row : rows_) {
      (is_list && waits(row) ? found_.candidates : found_.additions).push_back(as_addition(row));
      if (!row.key.empty()) taken_.insert(row.key);
    }
  }

  Space space_;
  SheetLines rows_;  // each list holds those that are not yet paired
  SheetLines live_;
  SheetLines removed_;
  std::set<std::string> taken_;  // the keys of the trials' numbers
  std::vector<ColumnPrecision> settings_;
  ResultPrecisions results_;
  std::set<std::string> rounded_columns_;
  Return found_;
};

}  // namespace

Return match_table(const Optimizer& optimizer, const Logbook& logbook, std::string_view bytes) {
  return Pairing(optimizer, logbook, bytes).result();
}

}  // namespace nninf
