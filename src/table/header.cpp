module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import nninf.workbook;
import :header;
import :matching;
import :notes;
import :records;
import :units;
import :words;

namespace nninf {
namespace {

constexpr std::size_t max_title_rows = 100;
/// With a longer cell, a record is no header, or its delimiter is another.
constexpr std::size_t longest_heading = std::size_t{1} << 20;

/// How much a record looks like the header: the names that it holds, then its different words, then its
/// cells.
using Likeness = std::array<std::size_t, 3>;

Likeness likeness_of(const Record& record, const Matcher& matcher, std::size_t required) {
  const std::vector<Matcher::Match> matches = matcher.match(record.cells);
  const auto found = std::count_if(matches.begin(), matches.begin() + static_cast<std::ptrdiff_t>(required),
                                   [](const Matcher::Match& match) { return match.found(); });
  std::unordered_set<std::string_view> words;
  for (const std::string& cell : record.cells) {
    if (!trimmed(cell).empty() && !parse_number(trimmed(cell))) words.insert(cell);
  }
  return {static_cast<std::size_t>(found), words.size(), record.cells.size()};
}

/// Of the first `required` names. If those are all that the header has, the first record with them will do.
std::pair<Header, Likeness> likeliest_header(std::string text, const Matcher& matcher, std::size_t required,
                                             bool names_all) {
  Header best{.text = std::make_shared<const std::string>(std::move(text)), .body = RecordReader("", ',')};
  Likeness best_likeness{};
  if (trimmed(*best.text).empty()) return {best, best_likeness};
  std::optional<Error> broken;
  // The comma is last: in a table of one column it is a decimal mark.
  for (const char delimiter : {';', '\t', '|', ','}) {
    RecordReader reader(*best.text, delimiter);
    Record record;
    for (std::size_t row = 0; row <= max_title_rows; ++row) {
      try {
        if (!reader.next(record)) break;
      } catch (const Error& error) {
        broken = error;  // it may be a title, or sound under another delimiter
        continue;
      }
      const auto is_too_long = [](const std::string& cell) { return cell.size() > longest_heading; };
      if (std::any_of(record.cells.begin(), record.cells.end(), is_too_long)) continue;
      const Likeness likeness = likeness_of(record, matcher, required);
      if (likeness > best_likeness) {
        best_likeness = likeness;
        best.record = record;
        best.body = reader;
      }
      if (names_all && likeness[0] == required) break;
    }
  }
  if (broken && best_likeness[0] == 0 && best_likeness[2] <= 1) throw Error(*broken);
  if (best.record.cells.empty())
    throw refusal(codes::too_large, "", "the table has no header: its first cells are longer than 1 MiB");
  return {best, best_likeness};
}

/// A row that may be the header is made as wide as the widest, since a cell beyond it is no slip of quoting.
std::string csv_of(const Sheet& sheet) {
  std::size_t width = 0;
  for (const auto& [number, cells] : sheet.rows) width = std::max(width, cells.size());
  std::string text;
  std::size_t line = 1;
  for (auto [number, cells] : sheet.rows) {
    text.append(number - std::exchange(line, number + 1), '\n');
    if (number <= max_title_rows + 1 && cells.size() > 1) cells.resize(width);
    text += csv_line(cells);
  }
  return text;
}

/// On the first sheet that has the most of the names.
Header header_in_workbook(std::string_view bytes, const Matcher& matcher, std::size_t required,
                          bool names_all) {
  std::optional<std::pair<Header, Likeness>> best;
  Names alike;
  const std::size_t telling = required > 0 ? 0 : 1;  // with no name to go by, the words
  for (const Sheet& sheet : read_workbook(bytes)) {
    auto found = likeliest_header(csv_of(sheet), matcher, required, names_all);
    if (!best || best->first.record.cells.empty() || found.second[telling] > best->second[telling]) {
      best = std::move(found);
      alike = {sheet.name};
    } else if (found.second[0] == required) {
      alike.push_back(sheet.name);
    }
  }
  if (alike.size() > 1) {
    best->first.warnings.push_back(diagnostic_of(
        codes::several_sheets, "sheet",
        fmt::format(
            "the sheets {} all have the columns, but only the first is read; name a sheet to read another",
            quoted_list(alike))));
  }
  return std::move(best->first);
}

void note_repeat(const Header& header, const Places& places, const std::string& name, Notes& problems) {
  if (places.size() < 2) return;
  problems.add({codes::repeated_name, header.record.line, name},
               fmt::format("columns {} and {} are both {}; remove or rename one", places[0] + 1,
                           places[1] + 1, in_quotes(name)));
}

void note_missing(const Header& header, const Names& missing, Notes& problems) {
  constexpr std::size_t most_hints = 12;
  if (missing.empty()) return;
  std::string hints;
  for (std::size_t k = 0; k < std::min(missing.size(), most_hints); ++k) {
    const std::string sought = bare_label(split_unit(missing[k]).name);
    for (const std::string& cell : header.record.cells) {
      const std::string own = bare_label(split_unit(cell).name);
      const bool is_abridged =
          std::min(own.size(), sought.size()) >= 3 && (own.starts_with(sought) || sought.starts_with(own));
      if (own != sought && !is_abridged && !is_slip_for(own, sought)) continue;
      hints += fmt::format("; is {} meant for {}?", in_quotes(trimmed(cell)), in_quotes(missing[k]));
      break;
    }
  }
  problems.add(
      {codes::missing_column, header.record.line, missing.front()},
      fmt::format("the header is missing the column{} {}; it has {}{}", missing.size() > 1 ? "s" : "",
                  quoted_list(missing), quoted_list(header.record.cells), hints));
}

Places result_columns(Header& header, const Matcher::Match& match, const std::string& outcome) {
  if (match.numbered.empty()) return match.plain;
  const bool has_summary = match.counts_from_one && !match.plain.empty();
  Places places = match.numbered;
  if (!has_summary) places.insert(places.end(), match.plain.begin(), match.plain.end());
  std::sort(places.begin(), places.end());
  Names names;
  for (const std::size_t column : places) names.emplace_back(header.name(column));
  header.warnings.push_back(
      on_line(header.record.line,
              on_column(codes::replicate_columns, outcome,
                        fmt::format("{} {} {}", quoted_list(names),
                                    has_summary ? "are left out, in favour of" : "are read as replicates of",
                                    in_quotes(outcome)))));
  return has_summary ? match.plain : places;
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
  if (with_result) names.insert(names.end(), space.measured().begin(), space.measured().end());
  std::unordered_set<std::string_view> seen;
  for (const std::string& name : names) {
    if (seen.insert(name).second) continue;
    throw refusal(
        codes::repeated_name, name,
        fmt::format("a table would have two columns named {}; rename one in the space", in_quotes(name)));
  }
  return names;
}

std::string standard_error_name(const std::string& outcome) { return outcome + "_stderr"; }

std::string_view Header::name(std::size_t column) const { return unguarded(trimmed(record.cell(column))); }

Places Header::columns() const {
  Places all = settings;
  for (const Places& places : results) all.insert(all.end(), places.begin(), places.end());
  return all;
}

Header find_header(std::string_view bytes, const Names& settings, const Names& outcomes, bool one_objective) {
  if (bytes.size() > max_table_bytes) {
    throw refusal(codes::too_large, "",
                  fmt::format("the table is {} bytes long, but must be at most 256 MiB", bytes.size()));
  }
  if (!is_workbook(bytes)) check_line_lengths(bytes);
  Names names = settings;
  names.insert(names.end(), outcomes.begin(), outcomes.end());
  const std::size_t required = names.size();
  Places owners;  // the outcome of each optional name
  const auto allow = [&](const std::string& name, std::size_t outcome) {
    const std::string key = loose_name(name);
    if (std::any_of(names.begin(), names.end(), [&](const auto& other) { return loose_name(other) == key; }))
      return;
    names.push_back(name);
    owners.push_back(outcome);
  };
  for (std::size_t k = 0; k < outcomes.size(); ++k) allow(standard_error_name(outcomes[k]), k);
  if (one_objective && !outcomes.empty()) {
    allow("stderr", 0);
    allow("standard_error", 0);
  }
  const Matcher matcher(names, settings.size(), required);
  Header header = is_workbook(bytes)
                      ? header_in_workbook(bytes, matcher, required, !settings.empty())
                      : likeliest_header(to_utf8(bytes), matcher, required, !settings.empty()).first;
  if (header.record.cells.empty()) return header;

  const std::vector<Matcher::Match> matches = matcher.match(header.record.cells);
  Notes problems;
  Names missing;
  for (std::size_t k = 0; k < names.size(); ++k) {
    note_repeat(header, matches[k].plain, names[k], problems);
    if (!matches[k].found()) {
      if (k < required) missing.push_back(names[k]);
    } else if (k < settings.size()) {
      header.settings.push_back(matches[k].plain.front());
    } else if (k < required) {
      header.results.push_back(result_columns(header, matches[k], names[k]));
    } else {
      header.standard_errors.try_emplace(owners[k - required], matches[k].plain.front());
    }
  }
  note_missing(header, missing, problems);
  problems.refuse();
  return header;
}

Header find_header(std::string_view bytes, const Space& space, bool with_result) {
  const Names outcomes = with_result ? space.measured() : Names();
  Names settings = column_names(space, with_result);
  settings.resize(settings.size() - outcomes.size());
  return find_header(bytes, settings, outcomes, bare_outcome(space).has_value());
}

Places columns_named(const Header& header, const Names& names) {
  const std::vector<Matcher::Match> matches = Matcher(names).match(header.record.cells);
  Notes problems;
  Places columns;
  for (std::size_t k = 0; k < names.size(); ++k) {
    // Of two names for one column, only the closer has it.
    const Places places =
        matches[k].found() ? matches[k].plain : Matcher({names[k]}).match(header.record.cells).front().plain;
    note_repeat(header, places, names[k], problems);
    if (places.empty()) note_missing(header, {names[k]}, problems);
    problems.refuse();
    columns.push_back(places.front());
  }
  return columns;
}

TableOutline outline_of(std::string_view bytes) {
  TableOutline outline;
  const Header header = find_header(bytes, {}, {}, false);
  for (std::size_t column = 0; column < header.record.cells.size(); ++column) {
    if (!header.name(column).empty()) outline.columns.emplace_back(header.name(column));
  }
  if (is_workbook(bytes)) {
    for (const Sheet& sheet : read_workbook(bytes)) outline.sheets.push_back(sheet.name);
  }
  return outline;
}

std::string sheet_as_csv(std::string_view workbook, std::string_view sheet) {
  if (sheet.empty()) throw refusal(codes::missing, "sheet", "the sheet's name is empty");
  if (!is_workbook(workbook))
    throw refusal(codes::unsupported, "sheet",
                  fmt::format("the sheet {} was named, but this is not an .xlsx workbook", in_quotes(sheet)));
  return csv_of(read_workbook(workbook, sheet).front());
}

}  // namespace nninf
