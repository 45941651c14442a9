/// With any C++17 compiler, through the wrapper: c++ wrapper.cpp $(pkg-config --cflags --libs nninf)
#include <cmath>
#include <cstdio>
#include <nninf.hpp>

int main() {
  nninf::Optimizer optimizer({nninf::real("heat", 20, 120), nninf::integer("minutes", 5, 90),
                              nninf::choice("solvent", {"water", "ethanol"})});
  for (int i = 0; i < 40; ++i) {
    const nninf::Trial trial = optimizer.ask();
    const double waste = std::hypot(trial.params.number("heat") - 83, trial.params.number("minutes") - 40);
    optimizer.tell(trial.id, waste + (trial.params.label("solvent") == "water" ? 10 : 0));
  }
  const nninf::Params best = optimizer.recommend().params;
  std::printf("use %s at %.1f degrees for %.0f minutes\n", best.label("solvent").c_str(), best.number("heat"),
              best.number("minutes"));
  return std::abs(best.number("heat") - 83) < 5 ? 0 : 1;
}
