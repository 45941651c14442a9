/// Optimises a made-up reaction, with progress on screen, and then asks the model what it has learned.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <limits>
#include <string>

import nninf;

namespace {

constexpr std::size_t budget = 40;

/// The yield in per cent: at most 94, in ethanol at 83 °C with 0.02 of catalyst. Stirring does not matter.
double run_experiment(const nninf::Params& params) {
  const double temperature = params.number("temperature");
  const std::string& solvent = params.label("solvent");
  if (solvent == "acetone" && temperature > 90) return std::numeric_limits<double>::quiet_NaN();  // boils dry
  const double too_hot = (temperature - 83) / 45;
  const double too_much = std::log10(params.number("catalyst") / 0.02) / 2;
  return (solvent == "ethanol" ? 94 : 70) * std::exp(-(too_hot * too_hot) - (too_much * too_much));
}

void show_progress(const nninf::Event& event) {
  using Kind = nninf::Event::Kind;
  const nninf::Params& params = event.trial.params;
  if (event.kind == Kind::asked) {
    std::printf("\n%2zu/%zu %8.1f %9.4f %9.0f  %-8s", event.trial.id + 1, budget,
                params.number("temperature"), params.number("catalyst"), params.number("stirring"),
                params.label("solvent").c_str());
  } else if (event.kind == Kind::told) {
    const double yield = event.trial.value.value_or(0);
    std::printf(" %5.1f %-20s", yield, std::string(static_cast<std::size_t>(yield / 5), '#').c_str());
  } else if (event.kind == Kind::failed) {
    std::printf(" failed");
  } else if (event.kind == Kind::improved) {
    std::printf("new best");
  }
  static_cast<void>(std::fflush(stdout));
}

void show_findings(const nninf::Optimizer& optimizer, const nninf::Trial& best) {
  std::printf("\n\nBest: a yield of %.2f (94 is possible) in trial %zu.\n\nWhat matters:\n",
              best.value.value_or(0), best.id + 1);
  for (const auto& [name, share] : optimizer.importance()) {
    std::printf("  %-12s %3.0f%%\n", name.c_str(), 100 * share);
  }

  const nninf::Params idea{
      {"temperature", 70}, {"catalyst", 0.01}, {"stirring", 300}, {"solvent", "ethanol"}};
  const double predicted = optimizer.predict({idea}).front().mean;
  const auto [low, high] = optimizer.intervals({idea}).front();
  const auto [id, influence] = optimizer.explain(idea).front();
  std::printf(
      "\nUntried, ethanol at 70 °C with 0.01 of catalyst: predicted %.1f (95%%: %.1f to %.1f), truly %.1f.\n",
      predicted, low, high, run_experiment(idea));
  std::printf("Trial %zu moves that prediction most, by %+.2f.\n", id + 1, influence);
}

}  // namespace

int main() {
  const nninf::Space space{nninf::real("temperature", 20, 120),
                           nninf::real("catalyst", 1e-4, 0.2, {.log = true}),
                           nninf::integer("stirring", 100, 900, {.step = 50}),
                           nninf::choice("solvent", {"water", "ethanol", "acetone"})};
  nninf::Optimizer optimizer{space, {.goal = nninf::Goal::maximize, .seed = 7}};
  const auto subscription = optimizer.subscribe(show_progress);

  std::printf("trial       °C  catalyst  stirring  solvent  yield");
  for (std::size_t i = 0; i < budget; ++i) {
    const nninf::Trial trial = optimizer.ask();
    optimizer.tell(trial.id, run_experiment(trial.params));
  }

  const auto best = optimizer.best();
  if (!best) return 1;
  show_findings(optimizer, *best);
  return best->value.value_or(0) > 90 ? 0 : 1;
}
