// Prints what must be the same on every target, as lines `kind name value`, for scripts/compare_targets.py.
#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

import nninf;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace {

void print_first_samples(const nninf::Space& space, const std::string& method, std::uint64_t seed) {
  constexpr std::size_t count = 8;
  nninf::Optimizer optimizer{space, {.seed = seed, .method = method, .initial_samples = count}};
  for (const nninf::Trial& trial : optimizer.ask(count)) {
    for (const auto& [name, value] : trial.params.entries()) {
      if (const auto* label = std::get_if<std::string>(&value)) {
        fmt::print("sample {}/{}={} 0\n", method, name, *label);
      } else {
        fmt::print("sample {}/{} {}\n", method, name, std::get<double>(value));
      }
    }
  }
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
  fmt::print("end\n");
}
