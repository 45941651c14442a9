module;

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.study_file;
import nninf.table;
import nninf.text;
import :added_rows;
import :campaign;
import :io;
import :space_change;

namespace nninf::cli {
namespace {

template <class Parse>
auto parse_bytes(std::string_view bytes, const std::string& path, const Parse& parse) {
  try {
    return parse(bytes);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()), error.kind());
  }
}

template <class Parse>
auto parse_file(const std::string& path, const Parse& parse) {
  return parse_bytes(read_file(path), path, parse);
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
Options with_flags(Options options, const Sources& sources, const Space& space) {
  if (sources.seed) options.seed = parse_seed(*sources.seed);
  if (sources.method) options.method = *sources.method;
  if (!sources.network.empty()) {
    if (sources.weights.empty()) throw Error("--network needs --weights");
    options.network =
        Network{.layers = parse_file(sources.network, to_utf8), .weights = read_file(sources.weights)};
  }
  if (!sources.pretrain.empty()) {
    if (!is_plain(space)) {
      throw Error(
          fmt::format("--pretrain is {}, but it needs a space with just one outcome, to be minimised or "
                      "maximised with no outcome constraint",
                      in_quotes(sources.pretrain)));
    }
    options.pretrain.clear();
    for (TableRow& row : read_table_file(sources.pretrain, space, TableKind::earlier).rows) {
      if (row.value && std::isfinite(*row.value))
        options.pretrain.push_back({std::move(row.params), *row.value});
    }
    if (options.pretrain.empty()) throw Error(sources.pretrain + " has no result to pre-train on");
  }
  return options;
}

void warn_if_options_are_set(const Sources& sources) {
  if (sources.seed || sources.method || !sources.network.empty() || !sources.pretrain.empty())
    warn({"a study keeps its own seed, method, network and pre-training"});
}

}  // namespace

std::string Campaign::place_of(TrialId id) const {
  return lines.at(id) > 0 ? fmt::format("line {}", lines[id]) : fmt::format("trial {}", id);
}

Space read_space(const Sources& sources) {
  if (sources.space.empty()) return read_study(sources.study).space();
  return parse_file(sources.space, [](std::string_view bytes) {
    if (bytes.substr(0, 32).find("\"nninf_study\"") != std::string::npos) {
      throw Error("this is a study, not a space; give it as --study");
    }
    return Space::from_json(bytes);
  });
}

Campaign read_campaign(const Sources& sources) {
  const auto start = [&] {
    if (sources.study.empty()) {
      const Space space = read_space(sources);
      return Optimizer(space, with_flags({}, sources, space));
    }
    Optimizer study = read_study(sources.study);
    if (!sources.space.empty()) bring_to_space(study, read_space(sources), sources, false);
    warn_if_options_are_set(sources);
    study.keep_pending();
    return study;
  };
  Optimizer optimizer = start();
  Scope scope(optimizer.space());
  Campaign campaign{.optimizer = std::move(optimizer), .scope = std::move(scope)};
  warn(campaign.optimizer.take_warnings(), sources.study);
  campaign.lines.resize(campaign.optimizer.trials().size());
  if (sources.results.empty()) return campaign;

  const Table table = read_table_file(sources.results, campaign.optimizer.space(), TableKind::results);
  add_rows(campaign.optimizer, campaign.scope, table.rows, sources.results);
  for (const TableRow& row : table.rows) campaign.lines.push_back(row.line);
  return campaign;
}

Optimizer open_campaign(const Sources& sources, const Space& space) {
  if (sources.study.empty()) return Optimizer(space, with_flags({}, sources, space));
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
  const bool as_stored = edited || (!options.pretrain.empty() && sources.pretrain.empty());
  Optimizer study = as_stored ? open_study(sources.study)
                              : open_study(sources.study, space, with_flags(options, sources, space));
  bring_to_space(study, space, sources, true);
  if (as_stored) warn_if_options_are_set(sources);
  return study;
}

Table read_table_file(const std::string& path, const Space& space, TableKind kind) {
  return table_in(read_file(path), path, space, kind);
}

Table table_in(std::string_view bytes, const std::string& path, const Space& space, TableKind kind) {
  Table table =
      parse_bytes(bytes, path, [&](std::string_view text) { return read_table(text, space, kind); });
  warn(table.warnings, path);
  return table;
}

}  // namespace nninf::cli
