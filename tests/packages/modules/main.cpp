#include <cmath>
#include <cstdio>

import nninf;

int main() {
  const auto bowl = [](const nninf::Params& params) {
    return std::pow(params.number("x") - 1, 2) + std::pow(params.number("y") + 2, 2);
  };
  const nninf::Trial best = nninf::minimize(bowl, {nninf::real("x", -5, 5), nninf::real("y", -5, 5)}, 40);
  std::printf("best value: %g\n", *best.value);
  return *best.value < 0.01 ? 0 : 1;
}
