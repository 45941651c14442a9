// Prints what must be the same on every target, as lines `kind name value`, for scripts/compare_targets.py.
#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

import nninf;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace {

/// A label goes into the line's name, which must match exactly.
void print_params(const std::string& kind, const std::string& study, const nninf::Params& params) {
  for (const auto& [name, value] : params.entries()) {
    if (const auto* label = std::get_if<std::string>(&value)) {
      fmt::print("{} {}/{}={} 0\n", kind, study, name, *label);
    } else {
      fmt::print("{} {}/{} {}\n", kind, study, name, std::get<double>(value));
    }
  }
}

void print_first_samples(const nninf::Space& space, const std::string& method, std::uint64_t seed) {
  constexpr std::size_t count = 8;
  nninf::Optimizer optimizer{space, {.seed = seed, .method = method, .initial_samples = count}};
  for (const nninf::Trial& trial : optimizer.ask(count)) print_params("sample", method, trial.params);
}

/// Between 0 and about 1. Plain arithmetic gives every target the same bits.
double peak_loss(const nninf::Params& params) {
  const double x = params.number("x") - 0.3;
  const double y = params.number("y") - 0.6 + (x / 2);
  const double stages = (params.number("stages") - 4) / 8;
  const double solvent = params.label("solvent") == "ethanol" ? 0 : 0.2;
  return solvent + 1 - (1 / (1 + (4 * x * x) + (2 * y * y) + (stages * stages)));
}

/// Rounding differences grow along a run, so each target gets the same results and takes only a few steps.
void print_model_answers(const std::string& method, bool noisy) {
  const nninf::Space space({nninf::real("x", 0, 1), nninf::real("y", 0, 1), nninf::integer("stages", 1, 9),
                            nninf::choice("solvent", {"water", "ethanol"})},
                           {}, {.noisy = noisy});
  const std::string study = method + (noisy ? "/noisy" : "/exact");
  nninf::Optimizer sampler(space, {.seed = 11, .method = "random"});
  nninf::Optimizer optimizer(space, {.seed = 5, .method = method, .initial_samples = 0});
  for (const nninf::Trial& trial : sampler.ask(24)) {
    const double error = noisy ? 0.02 * (static_cast<double>(trial.id % 5) - 2) : 0;
    optimizer.add(trial.params, peak_loss(trial.params) + error);
  }
  for (const nninf::Trial& trial : sampler.ask(10)) {
    const auto [mean, sigma] = optimizer.predict({trial.params}).front();
    fmt::print("estimate {0}/mean {1}\nestimate {0}/sigma {2}\n", study, mean, sigma);
  }
  for (const nninf::Trial& trial : optimizer.ask(4)) print_params("proposal", study, trial.params);
}

void print_predictions(const std::string& activation) {
  constexpr std::size_t width = 10;
  nninf::Random random(7);
  const std::vector<std::size_t> hidden{64, 32};
  const auto network = nninf::Sequential::dense(width, hidden, activation, random);
  auto inputs = nninf::Tensor::zeros(50, width);
  for (double& input : inputs.values()) input = random.uniform(-3, 3);
  for (const double weight : network.parameters()) fmt::print("sample {}/weight {}\n", activation, weight);
  for (const double output : network.predict(inputs)) fmt::print("prediction {} {}\n", activation, output);
}

}  // namespace

int main(int /*argc*/, char** /*argv*/) {
  const nninf::Space space{nninf::real("heat", 20, 120), nninf::real("rate", 1e-4, 0.2, {.log = true}),
                           nninf::integer("minutes", 5, 90), nninf::ordinal("molarity", {0.05, 0.1, 0.15}),
                           nninf::choice("solvent", {"water", "ethanol", "acetone"})};
  for (const char* method : {"auto", "nn-inf", "random"}) {
    for (const std::uint64_t seed : {0ULL, 7ULL, 1ULL << 40U}) print_first_samples(space, method, seed);
  }
  for (const char* activation : {"relu", "tanh", "silu", "sine"}) print_predictions(activation);
  for (const char* method : {"auto", "gp-ei", "nn-inf"}) {
    for (const bool noisy : {false, true}) print_model_answers(method, noisy);
  }
  fmt::print("end\n");
}
