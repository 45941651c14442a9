/// The table of methods, and the rules for their options.
module;

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;

namespace nninf {
namespace {

struct Entry {
  std::string_view name;
  std::unique_ptr<Method> (*make)(const Encoding&, const Options&);
  bool takes_network = false;
};

constexpr std::array methods{
    Entry{.name = "auto", .make = make_auto_method, .takes_network = true},
    Entry{.name = "nn-inf", .make = make_paper_method, .takes_network = true},
    Entry{.name = "gp-inf", .make = make_gp_method},
    Entry{.name = "gp-lcb", .make = make_gp_method},
    Entry{.name = "gp-ei", .make = make_gp_method},
    Entry{.name = "gp-mpi", .make = make_gp_method},
    Entry{.name = "random", .make = make_random_method},
};

/// The position of `value` among `names`.
std::size_t require_one_of(std::string_view field, const std::string& value,
                           const std::vector<std::string_view>& names) {
  const auto found = std::find(names.begin(), names.end(), value);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  throw Error(fmt::format("{}: it is {}, but must be one of {}", field, json_string(value),
                          json_array(names, json_string)));
}

void require_between(std::string_view field, std::size_t value, std::size_t low, std::size_t high) {
  if (value >= low && value <= high) return;
  throw Error(fmt::format("{}: it is {}, but must be from {} to {}", field, value, low, high));
}

void check(const PaperOptions& paper) {
  require_between("the number of paper.hidden layers", paper.hidden.size(), 0, 64);
  for (const std::size_t units : paper.hidden) require_between("paper.hidden", units, 1, 4096);
  require_one_of("paper.activation", paper.activation, {"relu", "tanh", "silu", "sine"});
  require_between("paper.rank", paper.rank, 1, 4096);
  require_between("paper.hessian_samples", paper.hessian_samples, 1, 1'000'000);
  require_between("paper.influence_samples", paper.influence_samples, 1, 1'000'000);
}

void check(const Options& options) {
  if (options.initial_samples) require_between("initial_samples", *options.initial_samples, 0, 1'000'000);
  if (options.beta && !(std::isfinite(*options.beta) && *options.beta >= 0)) {
    throw Error(fmt::format("beta: it is {}, but must be finite and at least 0", *options.beta));
  }
  if (!options.ablation.empty()) {
    require_one_of("ablation", options.ablation, {"no-sigma", "paper-sigma", "no-trust-region"});
  }
  check(options.paper);
}

}  // namespace

std::unique_ptr<Method> make_method(const Encoding& encoding, const Options& options) {
  std::vector<std::string_view> names;
  names.reserve(methods.size());
  for (const Entry& entry : methods) names.push_back(entry.name);
  const Entry& entry = methods.at(require_one_of("method", options.method, names));
  check(options);
  if (options.network && !entry.takes_network) {
    throw Error(fmt::format("network: the method {} takes none; use auto or nn-inf", entry.name));
  }
  const auto make = options.network && entry.name == "auto" ? make_network_method : entry.make;
  std::unique_ptr<Method> method = make(encoding, options);
  return options.pretrain.empty() ? std::move(method)
                                  : with_pretraining(std::move(method), encoding, options);
}

}  // namespace nninf
