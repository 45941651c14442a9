module;

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.study_file;
import nninf.table;
import nninf.text;
import :campaign;
import :io;

namespace nninf::cli {
namespace {

template <class Parse>
auto parse_file(const std::string& path, const Parse& parse) {
  const std::string bytes = read_file(path);
  try {
    return parse(bytes);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()), error.kind());
  }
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

bool sets_options(const Sources& sources) {
  return sources.seed || sources.method || !sources.network.empty() || !sources.pretrain.empty();
}

}  // namespace

std::string Campaign::place_of(TrialId id) const {
  return lines.at(id) > 0 ? fmt::format("line {}", lines[id]) : fmt::format("trial {}", id);
}

Space read_space(const Sources& sources) {
  if (sources.space.empty()) return read_study(sources.study).space();
  return parse_file(sources.space, [](const std::string& bytes) {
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
    if (!sources.space.empty() && read_space(sources) != study.space()) {
      throw Error(fmt::format("the study {} has another space than {}", sources.study, sources.space));
    }
    if (sets_options(sources)) warn({"a study keeps its own seed, method, network and pre-training"});
    study.keep_pending();
    return study;
  };
  Campaign campaign{.optimizer = start()};
  warn(campaign.optimizer.take_warnings(), sources.study);
  campaign.lines.resize(campaign.optimizer.trials().size());
  if (sources.results.empty()) return campaign;

  std::vector<std::string> warnings;
  for (const TableRow& row :
       read_table_file(sources.results, campaign.optimizer.space(), TableKind::results).rows) {
    campaign.lines.push_back(row.line);
    const TrialId id = campaign.optimizer.add(experiments_of({row})).front();
    const std::string by_trial = fmt::format("trial {}: ", id);  // the reader knows a row by its line
    for (const std::string& warning : campaign.optimizer.take_warnings()) {
      warnings.push_back(fmt::format("line {}: {}", row.line,
                                     warning.substr(warning.starts_with(by_trial) ? by_trial.size() : 0)));
    }
  }
  warn(warnings, sources.results);
  return campaign;
}

Optimizer open_campaign(const Sources& sources, const Space& space) {
  if (sources.study.empty()) return Optimizer(space, with_flags({}, sources, space));
  Options stored;
  try {
    stored = read_study(sources.study).options();
  } catch (const Error&) {
    stored = {};  // it is new, or opening it will say what is wrong
  }
  return open_study(sources.study, space, with_flags(stored, sources, space));
}

Table read_table_file(const std::string& path, const Space& space, TableKind kind) {
  Table table = parse_file(path, [&](const std::string& bytes) { return read_table(bytes, space, kind); });
  warn(table.warnings, path);
  return table;
}

}  // namespace nninf::cli
