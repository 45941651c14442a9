// A network that runs outside nninf. This one is written by hand: a bank of sine units.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>
import nninf;

namespace {

constexpr std::size_t pixels = 60;
constexpr std::size_t units = 6;

double weight(std::size_t unit, std::size_t pixel) {
  return std::cos(static_cast<double>((unit + 1) * pixel));
}

double drive(std::size_t unit, const double* image) {
  double sum = 0;
  for (std::size_t j = 0; j < pixels; ++j) sum += weight(unit, j) * image[j];
  return sum;
}

std::vector<nninf::Batch> features(const nninf::Batch& inputs) {
  nninf::Batch group{inputs.rows, units};
  for (std::size_t i = 0; i < inputs.rows; ++i) {
    for (std::size_t k = 0; k < units; ++k)
      group.values.push_back(std::sin(drive(k, &inputs.values[i * pixels])));
  }
  return {group};
}

nninf::Batch gradients(const nninf::Batch& inputs, const std::vector<nninf::Batch>& weights) {
  nninf::Batch slopes{inputs.rows, pixels, std::vector<double>(inputs.values.size())};
  for (std::size_t i = 0; i < inputs.rows; ++i) {
    for (std::size_t k = 0; k < units; ++k) {
      const double by_drive =
          weights[0].values[(i * units) + k] * std::cos(drive(k, &inputs.values[i * pixels]));
      for (std::size_t j = 0; j < pixels; ++j) slopes.values[(i * pixels) + j] += by_drive * weight(k, j);
    }
  }
  return slopes;
}

/// The experiment: a cell that adds up the units, and so responds with 6 at most.
double response(const nninf::Params& params) {
  double sum = 0;
  for (std::size_t k = 0; k < units; ++k) sum += std::sin(drive(k, params.array("image").data()));
  return sum;
}

}  // namespace

int main() {
  for (const bool has_network : {false, true}) {
    nninf::Optimizer optimizer({nninf::array("image", {pixels}, 0, 1)}, {.goal = nninf::Goal::maximize});
    if (has_network) optimizer.use_network({features, gradients});
    optimizer.run(response, 30);
    if (const auto best = optimizer.best())
      std::printf("%s the network: %.2f\n", has_network ? "with" : "without", response(best->params));
  }
}
