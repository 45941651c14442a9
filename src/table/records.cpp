module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.text;
import :records;

namespace nninf {
namespace {

constexpr std::size_t max_columns = 1'100'000;
constexpr std::size_t max_line_bytes = std::size_t{64} << 20;

[[noreturn]] void refuse(codes::Code code, std::size_t line, std::string problem) {
  throw refusal(on_line(line, diagnostic_of(code, "", std::move(problem))));
}

/// Text that a spreadsheet would take for a formula, or a reader for a blank row. The same text behind
/// apostrophes needs one more, so that reading can always remove exactly one.
bool needs_guard(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  const std::string plain = folded(text);
  return plain.empty() || plain.find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0;
}

}  // namespace

std::string_view Record::cell(std::size_t column) const {
  return column < cells.size() ? cells[column] : std::string_view();
}

bool RecordReader::next(Record& record) {
  if (rest_.empty()) return false;
  record.line = line_;
  record.cells.clear();
  record.quoted.clear();
  take_cell(record);
  while (rest_.starts_with(delimiter_)) {
    if (record.cells.size() == max_columns) {
      skip_line();
      refuse(codes::too_large, record.line,
             fmt::format("it has more than the limit of {} cells", max_columns));
    }
    rest_.remove_prefix(1);
    take_cell(record);
  }
  if (rest_.starts_with("\r\r\n")) rest_.remove_prefix(1);  // CRLF, written in Windows' text mode
  if (rest_.starts_with("\r\n")) rest_.remove_prefix(1);
  if (!rest_.empty()) rest_.remove_prefix(1);
  ++line_;
  return true;
}

void RecordReader::skip_line() { rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size())); }

void RecordReader::take_cell(Record& record) {
  const std::string_view before = rest_;
  const std::string_view plain = take_plain();
  const std::size_t quote = plain.find('"');
  const bool is_quoted = quote != std::string_view::npos && trimmed(plain.substr(0, quote)).empty();
  if (is_quoted) rest_ = before.substr(quote + 1);
  record.cells.push_back(is_quoted ? take_quoted() : std::string(plain));
  record.quoted.push_back(is_quoted);
}

std::string_view RecordReader::take_plain() {
  std::size_t size = 0;
  while (size < rest_.size() && rest_[size] != delimiter_ && rest_[size] != '\n' && rest_[size] != '\r')
    ++size;
  const std::string_view plain = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return plain;
}

std::string RecordReader::take_quoted() {
  const std::size_t first_line = line_;
  std::string cell;
  for (;; rest_.remove_prefix(1)) {
    if (rest_.empty()) refuse(codes::malformed, first_line, "a quote opens and never closes");
    if (rest_.starts_with('"')) {
      rest_.remove_prefix(1);
      if (!rest_.starts_with('"')) break;
    }
    if (rest_.starts_with('\n') || (rest_.starts_with('\r') && !rest_.starts_with("\r\n"))) ++line_;
    cell += rest_.front();
  }
  if (const std::string_view after = trimmed(take_plain()); !after.empty()) {
    skip_line();
    refuse(codes::malformed, first_line,
           fmt::format("the quoted cell {} is followed by {}; double each quote inside a cell",
                       in_quotes(cell), in_quotes(after)));
  }
  return cell;
}

void check_line_lengths(std::string_view bytes) {
  // A line that is too long would cover the whole of the bytes from `at` on, up to the limit.
  for (std::size_t at = 0; bytes.size() - at > max_line_bytes;) {
    const std::string_view ahead = bytes.substr(at, max_line_bytes + 1);
    std::size_t line_end = ahead.rfind('\n');
    if (line_end == ahead.npos) line_end = ahead.rfind('\r');
    if (line_end == ahead.npos) {
      const auto before = static_cast<std::size_t>(std::count(bytes.begin(), bytes.begin() + at, '\n'));
      refuse(codes::too_large, before + 1, "it is longer than the limit of 64 MiB");
    }
    at += line_end + 1;
  }
}

std::string guarded(std::string_view text) { return (needs_guard(text) ? "'" : "") + std::string(text); }

std::string in_cell_quotes(std::string_view text) {
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string text_cell(std::string_view text) {
  const bool plain = text.find_first_of(",;|\"\t\r\n\x1A") == std::string_view::npos && trimmed(text) == text;
  return plain ? guarded(text) : in_cell_quotes(guarded(text));
}

std::string_view unguarded(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell) ? cell.substr(1) : cell;
}

}  // namespace nninf
