module;

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.study;

import nninf.error;
import nninf.space;
import :lines;

namespace nninf {
namespace {

constexpr int newest_version = 3;
constexpr std::string_view opening = R"({"nninf_study":)";
constexpr std::string_view seal_opening = R"(,"crc":")";

std::string hex(std::uint32_t checksum) { return fmt::format("{:08x}", checksum); }

/// The CRC-32 of the previous line's checksum and this line's body, so lines cannot be lost or swapped.
std::uint32_t next_checksum(std::uint32_t previous, std::string_view body) {
  boost::crc_32_type crc;
  const std::string link = hex(previous);
  crc.process_bytes(link.data(), link.size());
  crc.process_bytes(body.data(), body.size());
  return crc.checksum();
}

std::string seal(std::uint32_t checksum) { return fmt::format(R"({}{}"}})", seal_opening, hex(checksum)); }

/// A JSON object with the seal as its last member. It advances `checksum`.
std::string sealed_line(std::string body, std::uint32_t& checksum) {
  body.pop_back();  // the closing brace
  checksum = next_checksum(checksum, body);
  return body + seal(checksum) + '\n';
}

/// What follows the line's seal, or nothing if it has no valid one. A valid seal advances `checksum`.
std::optional<std::string_view> after_seal(std::string_view line, std::uint32_t& checksum) {
  const std::size_t position = line.rfind(seal_opening);
  if (position == std::string_view::npos) return std::nullopt;
  const std::uint32_t next = next_checksum(checksum, line.substr(0, position));
  const std::string expected = seal(next);
  if (!line.substr(position).starts_with(expected)) return std::nullopt;
  checksum = next;
  return line.substr(position + expected.size());
}

/// The oldest version that can hold the study, so that as many readers as possible open it.
int version_for(const Space& space, const Options& options) {
  const auto has_key_of_third = [](const Parameter& parameter) {
    return parameter.role != Parameter::Role::setting || parameter.guess || parameter.tolerance > 0 ||
           !parameter.properties.empty() || !parameter.unit.empty();
  };
  const auto has_formula = [](const Constraint& constraint) { return !constraint.formula.empty(); };
  const auto has_weight = [](const Objective& objective) { return objective.weight != 1; };
  if (space.measured() != space.outcomes() ||
      std::any_of(space.constraints().begin(), space.constraints().end(), has_formula) ||
      std::any_of(space.objectives().begin(), space.objectives().end(), has_weight))
    return 3;
  const auto lacks_a_parameter = [&](const Parameter& parameter) {
    return parameter.when.empty() && !options.pretrain.front().params.contains(parameter.name);
  };
  const std::vector<Parameter>& parameters = space.parameters();
  if (!options.campaigns.empty() || std::any_of(parameters.begin(), parameters.end(), has_key_of_third) ||
      (!options.pretrain.empty() && (!is_plain(space) || is_compared(space) ||
                                     std::any_of(parameters.begin(), parameters.end(), lacks_a_parameter))))
    return 3;
  const auto is_new = [](const Parameter& parameter) {
    const auto is_flag = [&](std::size_t i) {
      return std::holds_alternative<std::string>(parameter.values.at(i));
    };
    return parameter.type == Parameter::Type::boolean || !parameter.when.empty() ||
           !parameter.descriptors.empty() ||
           std::any_of(parameter.literals.begin(), parameter.literals.end(), is_flag);
  };
  const auto is_linear = [](const Constraint& constraint) {
    return constraint.kind == Constraint::Kind::linear;
  };
  const bool first = is_plain(space) && !is_compared(space) && space.objective().range == Range{} &&
                     !space.objective().threshold &&
                     std::none_of(space.parameters().begin(), space.parameters().end(), is_new) &&
                     std::all_of(space.constraints().begin(), space.constraints().end(), is_linear);
  return first ? 1 : 2;
}

void check_version(std::string_view text) {
  int found = 0;
  if (text.starts_with(opening)) {
    const std::string_view rest = text.substr(opening.size());
    std::from_chars(rest.data(), rest.data() + rest.size(), found);
  }
  if (found < 1) {
    throw refusal(
        codes::damaged_study, "",
        fmt::format("this is not a study: its first line must begin with {} and a version", opening),
        Error::Kind::storage);
  }
  if (found > newest_version) {
    throw refusal(codes::newer_study, "",
                  fmt::format("the study has format version {}, but this nninf reads up to version {}; "
                              "open it with a newer nninf",
                              found, newest_version),
                  Error::Kind::storage);
  }
}

/// Hands out a text's lines while their seals hold.
struct LineReader {
  std::string_view text;
  std::size_t end = 0;  ///< of the lines read so far
  std::size_t number = 0;
  std::uint32_t checksum = 0;

  /// Nothing at the end of the text or at a torn last line. Throws at a damaged line.
  std::optional<std::string_view> next() {
    ++number;
    const std::size_t newline = text.find('\n', end);
    const bool unfinished = newline == std::string_view::npos;
    const std::string_view line = text.substr(end, newline - end);
    const std::optional<std::string_view> rest = after_seal(line, checksum);
    if (!rest && (unfinished || text.find_first_not_of("\r\n", end) == std::string_view::npos)) {
      return std::nullopt;
    }
    if (!rest || !(rest->empty() || rest == "\r")) {
      throw Error("its checksum does not match, so it was edited or damaged, or a line before it is missing");
    }
    end = unfinished ? text.size() : newline + 1;
    return line;
  }
};

}  // namespace

StudyText::StudyText(const Space& space, const Options& options) {
  text_ = sealed_line(header_json(version_for(space, options), space, options), checksum_);
}

StudyText StudyText::read(std::string_view text, const std::function<void(StudyHeader)>& begin,
                          const std::function<void(Change)>& apply,
                          const std::function<void(const SpaceChange&)>& change_space,
                          const std::function<void(Fingerprint)>& note_network) {
  check_version(text);
  LineReader reader{.text = text};
  LineReader kept;  // as it stood after the last whole call
  try {
    const auto header = reader.next();
    if (!header) throw Error("it is cut short");
    StudyHeader begun = header_from_json(*header);
    Space space = begun.space;
    begin(std::move(begun));
    kept = reader;

    std::vector<Change> call;
    while (const auto line = reader.next()) {
      Record record = record_from_json(*line, space);
      if (record.space_change) {
        if (!call.empty() || record.more) throw Error("a change of the space must be a call of its own");
        change_space(*record.space_change);
        space = record.space_change->space;
      } else if (record.fingerprint) {
        if (!call.empty() || record.more) throw Error("a network must be given in a call of its own");
        note_network(std::move(*record.fingerprint));
      } else {
        call.push_back(std::move(record.change));
      }
      if (record.more) continue;
      for (Change& change : std::exchange(call, {})) apply(std::move(change));
      kept = reader;
    }
  } catch (const Error& error) {
    Diagnostic damage =
        within(fmt::format("line {} of the study cannot be read: ", reader.number), "", error.diagnostic());
    damage.code = codes::damaged_study;
    damage.line = reader.number;
    throw refusal(std::move(damage), Error::Kind::storage);
  }
  StudyText study;
  study.text_ = text.substr(0, kept.end);
  if (!study.text_.ends_with('\n')) study.text_ += '\n';
  study.checksum_ = kept.checksum;
  return study;
}

void StudyText::append(const std::vector<Change>& changes, const Space& space, const Journal& journal) {
  if (changes.empty()) return;
  std::uint32_t checksum = checksum_;
  std::string lines;
  for (const Change& change : changes)
    lines += sealed_line(record_json(change, &change != &changes.back(), space), checksum);
  keep(lines, checksum, journal);
}

void StudyText::append(const SpaceChange& change, const Journal& journal) {
  append_line(record_json(change), journal);
}

void StudyText::append(const Fingerprint& fingerprint, const Journal& journal) {
  append_line(record_json(fingerprint), journal);
}

std::optional<std::vector<Change>> StudyText::changes_in(std::string_view lines, const Space& space) {
  std::vector<Change> changes;
  for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
       lines.remove_prefix(end + 1)) {
    Record record = record_from_json(lines.substr(0, end), space);
    if (record.space_change || record.fingerprint) return std::nullopt;
    changes.push_back(std::move(record.change));
  }
  return changes;
}

void StudyText::append_sealed(std::string_view lines) {
  LineReader reader{.text = lines, .checksum = checksum_};
  while (reader.next()) {
  }
  keep(std::string(lines), reader.checksum, {});
}

void StudyText::append_changes_of(std::string_view text) {
  LineReader reader{.text = text};
  reader.next();
  while (const auto line = reader.next())
    append_line(std::string(line->substr(0, line->rfind(seal_opening))) + '}', {});
}

void StudyText::append_line(std::string body, const Journal& journal) {
  std::uint32_t checksum = checksum_;
  const std::string line = sealed_line(std::move(body), checksum);
  keep(line, checksum, journal);
}

void StudyText::keep(const std::string& lines, std::uint32_t checksum, const Journal& journal) {
  if (journal) journal(lines);
  text_ += lines;
  checksum_ = checksum;
}

}  // namespace nninf
