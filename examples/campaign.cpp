/// A blend of three solvents, searched in batches, in a study that outlives its process.
#include <cmath>
#include <cstdio>
#include <string>
import nninf;

int main() {
  const nninf::Constraint whole{.terms = {{"water", 1}, {"ethanol", 1}, {"glycol", 1}},
                                .relation = nninf::Constraint::Relation::equal,
                                .value = 100};
  const nninf::Space space(
      {nninf::real("water", 0, 100), nninf::real("ethanol", 0, 100), nninf::real("glycol", 0, 30)}, {whole},
      {.name = "haze"});
  const std::string path = "blends.jsonl";

  for (int day = 1; day <= 5; ++day) {
    nninf::Optimizer optimizer = nninf::open_study(path, space);  // creates it, or resumes it
    for (const nninf::Trial& trial : optimizer.ask(4)) {
      optimizer.tell(trial.id,
                     std::hypot(trial.params.number("water") - 55, trial.params.number("glycol") - 12));
    }
    if (const auto best = optimizer.best()) std::printf("day %d: haze %.2f\n", day, best->value.value_or(0));
  }
  return std::remove(path.c_str());
}
