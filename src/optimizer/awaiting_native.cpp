/// Stop tokens and futures, which WebAssembly lacks.
module;

#include <cstddef>
#include <functional>
#include <future>
#include <memory>
#include <stop_token>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {

Optimizer Optimizer::until(std::stop_token stop, Progress progress) {
  return watched(*this, {[stop = std::move(stop)] { return stop.stop_requested(); }, std::move(progress)});
}

// NOLINTNEXTLINE(*-const-return-type): a handle of a const study must not change it
const Optimizer Optimizer::until(std::stop_token stop, Progress progress) const {
  return Optimizer(state_).until(std::move(stop), std::move(progress));
}

std::future<std::vector<Trial>> Optimizer::ask_async(const AskOptions& options, std::stop_token stop,
                                                     Progress progress) {
  std::vector<Params> candidates =
      options.candidates != nullptr ? *options.candidates : std::vector<Params>();
  return std::async(std::launch::async, [study = until(std::move(stop), std::move(progress)),
                                         options = options, candidates = std::move(candidates)]() mutable {
    if (options.candidates != nullptr) options.candidates = &candidates;
    return Optimizer(std::move(study)).ask(options);
  });
}

std::future<std::vector<Trial>> Optimizer::ask_async(std::size_t count, std::stop_token stop,
                                                     Progress progress) {
  return ask_async(AskOptions{count}, std::move(stop), std::move(progress));
}

}  // namespace nninf
