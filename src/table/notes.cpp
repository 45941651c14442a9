module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.text;
import :notes;

namespace nninf {
namespace {

constexpr std::size_t most_cases = 8;   // of one topic
constexpr std::size_t most_notes = 40;  // about a screenful

/// "line 3", or "lines 3, 5 to 9, 12".
std::string lines_text(std::span<const std::size_t> lines) {
  std::vector<std::string> runs;
  for (std::size_t first = 0, end = 1; first < lines.size(); first = end++) {
    while (end < lines.size() && lines[end] == lines[end - 1] + 1) ++end;
    if (end - first == 2) --end;
    runs.push_back(end - first == 1 ? std::to_string(lines[first])
                                    : fmt::format("{} to {}", lines[first], lines[end - 1]));
  }
  return (lines.size() == 1 ? "line " : "lines ") + comma_list(runs);
}

}  // namespace

void Notes::add(Subject subject, const std::string& topic, std::string text, std::string sequel) {
  ++count_;
  const std::size_t line = subject.line;
  std::vector<Case>& cases =
      topics_.try_emplace(topic, Topic{std::string(subject.code), std::string(subject.column)})
          .first->second.cases;
  auto found =
      std::find_if(cases.begin(), cases.end(), [&](const Case& each) { return each.sequel == sequel; });
  if (found == cases.end() && cases.size() >= most_cases) {
    if (cases.size() == most_cases) cases.push_back({.sequel = "and more"});
    found = cases.end() - 1;
  }
  if (found == cases.end()) {
    cases.push_back({std::move(text), std::move(sequel), {line}});
  } else if (found->lines.empty() || found->lines.back() != line) {
    found->lines.push_back(line);
  }
}

std::vector<Diagnostic> Notes::list() const {
  std::multimap<std::size_t, Diagnostic> by_line;
  for (const auto& [key, topic] : topics_) {
    const std::vector<Case>& cases = topic.cases;
    const std::span<const std::size_t> lines = cases.front().lines;
    std::string text = cases.front().text;
    if (lines.size() > 1) text += fmt::format(" (likewise {})", lines_text(lines.subspan(1)));
    for (std::size_t i = 1; i < cases.size(); ++i)
      text += fmt::format("; {} ({})", cases[i].sequel, lines_text(cases[i].lines));
    by_line.emplace(lines.front(),
                    on_line(lines.front(), on_column(topic.code, topic.column, std::move(text))));
  }
  std::vector<Diagnostic> notes;
  for (auto& [line, note] : by_line) {
    if (notes.size() == most_notes) {
      notes.push_back(diagnostic_of(
          codes::more, "", fmt::format("and {} more, from line {} on", by_line.size() - most_notes, line)));
      break;
    }
    notes.push_back(std::move(note));
  }
  return notes;
}

void Notes::refuse() const {
  if (topics_.empty()) return;
  std::vector<Diagnostic> problems = list();
  Diagnostic whole = problems.front();
  if (problems.size() == 1) throw refusal(std::move(whole));
  whole.message = fmt::format("{} problems:", topics_.size());
  for (const Diagnostic& problem : problems) whole.message += "\n  " + problem.message;
  whole.detail = whole.message;
  throw Error(std::move(whole), Error::Kind::invalid_input, std::move(problems));
}

Diagnostic on_column(codes::Code code, std::string_view column, std::string message) {
  Diagnostic diagnostic = diagnostic_of(code, "", std::move(message));
  diagnostic.column = column;
  return diagnostic;
}

std::string comma_list(const std::vector<std::string>& items) {
  constexpr std::size_t most = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) list += (i > 0 ? ", " : "") + items[i];
  return items.size() > most ? fmt::format("{} and {} more", list, items.size() - most) : list;
}

std::string quoted_list(std::vector<std::string> names) {
  for (std::string& name : names) name = in_quotes(name);
  return comma_list(names);
}

}  // namespace nninf
