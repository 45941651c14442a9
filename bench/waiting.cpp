// How long other calls wait during a long ask, and how soon a stop takes effect, as shares of that ask.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <functional>
#include <future>
#include <map>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

import nninf;

namespace {

using Seconds = std::chrono::duration<double>;

double seconds_for(const std::function<void()>& call) {
  const auto start = std::chrono::steady_clock::now();
  call();
  return Seconds(std::chrono::steady_clock::now() - start).count();
}

double loss(const nninf::Params& params) {
  double sum = 0;
  for (const auto& [name, value] : params.entries())
    sum += std::sin(7 * params.number(name)) + params.number(name);
  return sum;
}

/// With 300 results in 12 dimensions, and 40 trials pending.
nninf::Optimizer busy_study() {
  std::vector<nninf::Parameter> parameters;
  for (int j = 0; j < 12; ++j) parameters.push_back(nninf::real(fmt::format("x{}", j), 0, 1));
  nninf::Optimizer sampler(nninf::Space(parameters), {.method = "random"});
  nninf::Optimizer study{nninf::Space(parameters)};
  for (const nninf::Trial& trial : sampler.ask(300)) study.add(trial.params, loss(trial.params));
  for (const nninf::Trial& trial : sampler.ask(40)) study.add({nninf::Experiment{.params = trial.params}});
  return study;
}

void show(const std::string& name, std::vector<double> seconds, double whole) {
  std::sort(seconds.begin(), seconds.end());
  fmt::print("{:8} median {:.4f}%, worst of {} {:.4f}%\n", name, 100 * seconds[seconds.size() / 2] / whole,
             seconds.size(), 100 * seconds.back() / whole);
}

}  // namespace

int main() {
  constexpr std::size_t batch = 16;
  constexpr int moments = 20;
  nninf::Optimizer alone = busy_study();
  const double whole = seconds_for([&] { alone.ask(batch); });
  fmt::print("ask({}) takes {:.0f} ms\n", batch, 1000 * whole);

  std::map<std::string, std::vector<double>> waits;
  nninf::Optimizer study = busy_study();
  const std::vector<nninf::Trial> pending = study.pending();
  auto asking = study.ask_async(batch);
  for (std::size_t i = 0; i < moments; ++i) {
    std::this_thread::sleep_for(Seconds(whole / (moments + 5)));
    waits["tell"].push_back(seconds_for([&] { study.tell(pending[i].id, loss(pending[i].params)); }));
    waits["cancel"].push_back(seconds_for([&] { study.cancel(pending[moments + i].id); }));
    waits["count"].push_back(
        seconds_for([&] { static_cast<void>(study.count(nninf::Trial::State::pending)); }));
    waits["trial"].push_back(seconds_for([&] { static_cast<void>(study.trial(i)); }));
    waits["trials"].push_back(seconds_for([&] { static_cast<void>(study.trials()); }));
    waits["best"].push_back(seconds_for([&] { static_cast<void>(study.best()); }));
    waits["save"].push_back(seconds_for([&] { static_cast<void>(study.save()); }));
  }
  asking.get();

  for (int i = 0; i < moments; ++i) {
    nninf::Optimizer stopped = busy_study();
    std::stop_source stop;
    asking = stopped.ask_async(batch, stop.get_token());
    std::this_thread::sleep_for(Seconds(whole * i / (moments + 5)));
    stop.request_stop();
    waits["a stop"].push_back(seconds_for([&] { asking.wait(); }));
  }
  for (const auto& [name, seconds] : waits) show(name, seconds, whole);
}
