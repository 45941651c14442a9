/// The decisions of a run.
#include <optional>
#include <string>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

struct nninf_run {  // NOLINT(readability-identifier-naming): named by nninf.h
  nninf_run(const nninf_optimizer& given, const RunLimits& limits)
      : handle(given.shared, given.watcher), dispatcher(handle.optimizer, limits) {}

  nninf_optimizer handle;
  Dispatcher dispatcher;
};

nninf_error* nninf_run_create(nninf_optimizer* optimizer, const char* limits_json, nninf_run** run) {
  return guarded([&] {
    required(run, "run");
    *run = new nninf_run(required(optimizer, "optimizer"), limits_in(text_of(limits_json, "limits_json")));
  });
}

nninf_error* nninf_run_resume(nninf_run* run, size_t id) {
  return guarded([&] { required(run, "run").dispatcher.resume(id); });
}

nninf_error* nninf_run_next_json(nninf_run* run, nninf_asker ask, void* context, char** json) {
  const auto asked_by_caller = [&](double remaining) {
    size_t id = 0;
    const nninf_kind kind = ask(remaining, &id, context);
    if (kind == NNINF_OK) return run->handle.optimizer.trial(id);
    throw Error("ask: it gave no trial",
                kind == NNINF_EXHAUSTED ? Error::Kind::exhausted : Error::Kind::stopped);
  };
  return replying(json, [&] {
    const std::optional<Trial> trial =
        required(run, "run").dispatcher.next(ask != nullptr ? asked_by_caller : Dispatcher::Asker());
    return trial ? reply(*trial, run->handle.optimizer.space()) : "null";
  });
}

nninf_error* nninf_run_release(nninf_run* run, size_t id) {
  return guarded([&] { required(run, "run").dispatcher.release(id); });
}

nninf_error* nninf_run_finish(nninf_run* run, int cut_short) {
  return guarded([&] { required(run, "run").dispatcher.finish(cut_short != 0); });
}

void nninf_run_free(nninf_run* run) { delete run; }
