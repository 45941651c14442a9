module;

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.platform;
import nninf.report;
import nninf.space;
import nninf.study_file;
import nninf.table;
import nninf.text;
import nninf.workbook;
import :added_rows;
import :campaign;
import :descriptors;
import :io;
import :knowledge;
import :space_change;
import :table_file;

namespace nninf::cli {
namespace {

template <class Parse>
auto parse_file(const std::string& path, const Parse& parse) {
  const std::string bytes = read_file(path);
  return locating(path + ": ", "", [&] { return parse(bytes); });
}

std::uint64_t parse_seed(const std::string& text) {
  std::uint64_t seed = 0;
  const char* const end = text.data() + text.size();
  if (const auto [stop, error] = std::from_chars(text.data(), end, seed);
      error != std::errc() || stop != end) {
    throw Error(fmt::format("--seed is {}, but must be a whole number from 0 to 2^64 - 1", in_quotes(text)));
  }
  return seed;
}

/// `options`, but for what the command line sets.
Options with_flags(Options options, const Sources& sources, const Space& space, CampaignLines& lines) {
  if (sources.seed) options.seed = parse_seed(*sources.seed);
  if (sources.method) options.method = *sources.method;
  if (!sources.network.empty()) {
    if (sources.weights.empty()) throw Error("--network needs --weights");
    options.network =
        Network{.layers = parse_file(sources.network, to_utf8), .weights = read_file(sources.weights)};
  }
  if (!sources.pretrain.empty()) options.campaigns = read_earlier_campaigns(sources, space, lines);
  return options;
}

void warn_if_options_are_set(const Sources& sources) {
  if (sources.seed || sources.method || !sources.network.empty() || !sources.pretrain.empty())
    warn({"a study keeps its own seed, method, network and pre-training"});
}

bool looks_like_table(std::string_view bytes) {
  return is_workbook(bytes) ||
         (bytes.find('{') == std::string_view::npos && bytes.find_first_of(",;\t") != std::string_view::npos);
}

/// Says how it was read, while there are no results to show that.
Space space_of_factors(std::string_view bytes, const Sources& sources) {
  Draft draft = read_factors(bytes, sources.draft);
  if (sources.results.empty() || sources.creates_results) {
    note(fmt::format("the space is read from {}:", sources.space));
    for (const std::string& line : draft.notes) note("  " + line);
  }
  return std::move(draft.space);
}

/// The candidates may have labels and values that no result has.
Space drafted_space(TableFile& results, const Sources& sources) {
  const Space space = drafted_and_described(results, sources);
  note("to change it, use --settings, --include or --ignore, or edit what `nninf init` prints");
  if (sources.candidates.empty() || sources.candidates == "-") return space;
  try {
    const Space wider =
        widened_to(space, read_table(read_file(sources.candidates), space, TableKind::candidates).rows);
    if (wider != space) note("it is widened to take in the candidates");
    return wider;
  } catch (const Error&) {
    return space;  // reading the candidates in earnest will say what is wrong
  }
}

/// Takes the rows with no result out of `rows`, if they are candidates. With a space file they are that only
/// if the user says so, or if they leave nothing else to try.
std::vector<TableRow> take_untried(std::vector<TableRow>& rows, const Campaign& campaign,
                                   const Sources& sources) {
  const auto is_untried = [](const TableRow& row) { return !row.value && row.values.empty(); };
  const auto count = static_cast<std::size_t>(std::ranges::count_if(rows, is_untried));
  const bool is_asked = sources.untried == "candidates" ||
                        (sources.sheet.empty() && is_same_file(sources.results, sources.candidates));
  if (is_asked && count == 0) throw Error(sources.results + " has no row without a result, so no candidate");
  if (!is_asked) {
    if (!sources.untried.empty() || !sources.candidates.empty() ||
        !lists_candidates(rows.size() - count, count))
      return {};
    const bool fills_space = campaign.scope.encoding().combinations() <= static_cast<double>(rows.size());
    if (!sources.drafts() && !fills_space) {
      note(fmt::format(
          "the {} rows with no result count as running; to choose among them, add --untried candidates",
          count));
      return {};
    }
    note(fmt::format(
        "the {} rows with no result count as candidates; if they are under way, add --untried running",
        count));
  }
  std::vector<TableRow> untried;
  std::ranges::copy_if(rows, std::back_inserter(untried), is_untried);
  std::erase_if(rows, is_untried);
  return untried;
}

}  // namespace

std::string Campaign::place_of(TrialId id) const {
  return lines.at(id) > 0 ? fmt::format("line {}", lines[id]) : fmt::format("trial {}", id);
}

std::string Campaign::place_in(const RowInfluence& row) const {
  const auto found = earlier_lines.find(row.campaign);
  return found == earlier_lines.end() ? fmt::format("{} row {}", row.campaign, row.row + 1)
                                      : fmt::format("{} line {}", row.campaign, found->second.at(row.row));
}

bool lists_factors(const Sources& sources) {
  if (const auto status = platform::status_at(sources.space); !status || !status->is_regular)
    return false;  // a pipe can be read only once
  return is_factor_sheet(read_file(sources.space), sources.draft);
}

Space read_space(const Sources& sources) {
  if (sources.space.empty()) return read_study(sources.study).space();
  const Space space = parse_file(sources.space, [&](std::string_view bytes) {
    if (sources.lists_factors) return space_of_factors(bytes, sources);
    if (bytes.substr(0, 32).find("\"nninf_study\"") != std::string::npos) {
      throw Error("this is a study, not a space; give it as --study");
    }
    if (looks_like_table(bytes)) {
      throw Error(
          "this looks like a table, not a space; put a space file before it, or name its outcome with "
          "--maximize or --minimize");
    }
    return Space::from_json(bytes);
  });
  return with_roles(described(space, sources), sources);
}

Campaign read_campaign(const Sources& sources, const std::vector<std::string>& fixed) {
  CampaignLines earlier_lines;
  const bool has_table = !sources.results.empty() && !sources.creates_results;
  TableFile results = !has_table ? TableFile() : TableFile(sources.results, sources.sheet);
  const auto start = [&] {
    if (sources.study.empty()) {
      const Space space = sources.drafts()
                              ? with_roles(with_new_labels(drafted_space(results, sources), fixed), sources)
                              : read_space(sources);
      return Optimizer(space, with_flags({}, sources, space, earlier_lines));
    }
    Optimizer study = read_study(sources.study);
    if (!sources.space.empty()) bring_to_space(study, read_space(sources), sources, false);
    warn_if_options_are_set(sources);
    study.keep_pending();
    return study;
  };
  Optimizer optimizer = start();
  Scope scope(optimizer.space());
  Campaign campaign{.optimizer = std::move(optimizer),
                    .scope = std::move(scope),
                    .results = std::move(results),
                    .earlier_lines = std::move(earlier_lines)};
  warn(campaign.optimizer.take_warnings(), sources.study);
  campaign.lines.resize(campaign.optimizer.trials().size());
  if (sources.creates_results)
    campaign.results = TableFile::to_create(sources.results, campaign.optimizer.space());
  if (!has_table) return campaign;

  Table table = campaign.results.read(campaign.optimizer.space(), TableKind::results);
  campaign.untried = take_untried(table.rows, campaign, sources);
  add_rows(campaign.optimizer, campaign.scope, table.rows, sources.results);
  for (const TableRow& row : table.rows) campaign.lines.push_back(row.line);
  return campaign;
}

Optimizer open_campaign(const Sources& sources, const Space& space) {
  CampaignLines unused;
  if (sources.study.empty()) return Optimizer(space, with_flags({}, sources, space, unused));
  Options options;
  bool edited = false;
  try {
    const Optimizer stored = read_study(sources.study);
    options = stored.options();
    edited = stored.space() != space;
  } catch (const Error&) {
    options = {};  // it is new, or opening it will say what is wrong
  }
  // The study's own pre-training may be of a space that it has left.
  const bool as_stored =
      edited || !options.pretrain.empty() || (!options.campaigns.empty() && sources.pretrain.empty());
  Optimizer study = as_stored ? open_study(sources.study)
                              : open_study(sources.study, space, with_flags(options, sources, space, unused));
  bring_to_space(study, space, sources, true);
  if (as_stored) warn_if_options_are_set(sources);
  return study;
}

}  // namespace nninf::cli
