#include <cmath>
#include <cstdio>
import nninf;

int main() {
  nninf::Optimizer optimizer({nninf::real("heat", 20, 120), nninf::integer("minutes", 5, 90)});
  for (int i = 0; i < 30; ++i) {
    const auto trial = optimizer.ask();
    const double waste = std::hypot(trial.params.number("heat") - 83, trial.params.number("minutes") - 40);
    optimizer.tell(trial.id, waste);
  }
  if (const auto best = optimizer.best()) std::printf("best heat: %.1f\n", best->params.number("heat"));
}
