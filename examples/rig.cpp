/// A rig with three stations: workers, a display that never blocks, a stop button, and a study that resumes.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <future>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>
import nninf;

using namespace std::chrono_literals;

namespace {

/// Stands in for the instrument. Three threads call it at once.
double measure_loss(const nninf::Params& params) {
  std::this_thread::sleep_for(1ms * params.integer("pulses"));
  return std::hypot(params.number("voltage") - 3.1, (params.number("pulses") - 22) / 10);
}

/// What the screen shows, kept from the events alone.
class Display {
 public:
  explicit Display(const nninf::Optimizer& optimizer) : feed_(optimizer.follow()) {
    for (const nninf::Trial& trial : feed_.trials()) trials_[trial.id] = trial;
  }

  /// One frame. It takes only what has happened, and waits for nothing.
  void refresh() {
    while (const std::optional<nninf::Event> event = feed_.next()) {
      if (event->kind != nninf::Event::Kind::space_changed) trials_[event->trial.id] = event->trial;
      if (event->kind == nninf::Event::Kind::improved)
        std::printf("  trial %zu is the best so far: %.3f\n", event->trial.id,
                    event->trial.value.value_or(0));
    }
  }

  [[nodiscard]] int finished() const {
    int count = 0;
    for (const auto& [id, trial] : trials_) count += trial.state == nninf::Trial::State::complete ? 1 : 0;
    return count;
  }

 private:
  nninf::Feed feed_;
  std::map<nninf::TrialId, nninf::Trial> trials_;
};

/// Runs until the budget is spent, or the operator presses Stop once so many trials have finished.
void run_shift(const std::string& path, int stop_after) {
  nninf::Optimizer optimizer =
      nninf::open_study(path, {nninf::real("voltage", 0, 5), nninf::integer("pulses", 5, 40)});
  Display display(optimizer);
  std::printf("a shift begins after %d trials\n", display.finished());

  std::stop_source stop_button;
  std::future<void> running = std::async(std::launch::async, [&] {
    optimizer.until(stop_button.get_token()).run(measure_loss, nninf::RunLimits{.budget = 30, .workers = 3});
  });
  while (running.wait_for(16ms) != std::future_status::ready) {  // the event loop of your own toolkit
    display.refresh();
    if (display.finished() >= stop_after) stop_button.request_stop();
  }
  display.refresh();
  try {
    running.get();
    std::printf("done after %d trials\n", display.finished());
  } catch (const nninf::Error& error) {
    if (error.kind() != nninf::Error::Kind::stopped) throw;
    std::printf("stopped after %d trials; those under way were kept\n", display.finished());
  }
}

}  // namespace

int main() {
  const std::string path = "rig.jsonl";
  run_shift(path, 10);
  run_shift(path, 1000);
  return std::remove(path.c_str());
}
