/// What the C API's units share: the handles, and the crossing between C's conventions and C++'s.
/// Include it after every other header, since it imports modules.
#pragma once

#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "candidates.hpp"
#include "nninf.h"
#include "replies.hpp"

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf::c_api {

/// What all the handles of a study share.
struct Shared {
  Optimizer optimizer;
  CandidateCache candidates{};
  std::mutex mutex{};  // guards what follows
  std::vector<Diagnostic> table_warnings{};
  std::set<std::string> labels{};  // that have been handed out
};

}  // namespace nninf::c_api

// NOLINTBEGIN(readability-identifier-naming): named by nninf.h
struct nninf_optimizer {
  nninf_optimizer(std::shared_ptr<nninf::c_api::Shared> study, const nninf::Watcher& own)
      : shared(std::move(study)), watcher(own), optimizer(watched(shared->optimizer, own)) {}

  std::shared_ptr<nninf::c_api::Shared> shared;
  nninf::Watcher watcher;
  nninf::Optimizer optimizer;
};
// NOLINTEND(readability-identifier-naming)

namespace nninf::c_api {

/// The exception being handled, as a value.
nninf_error* current_error() noexcept;

/// Runs a function's body, so that no exception crosses the API.
template <class Body>
nninf_error* guarded(Body body) noexcept {
  try {
    body();
    return nullptr;
  } catch (...) {
    return current_error();
  }
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr)
    throw refusal(codes::missing, name, std::string(name) + ": it is NULL, but is required");
  return *pointer;
}

inline std::string_view text_of(const char* text, const char* name) { return &required(text, name); }
inline Space space_of(const char* json) { return Space::from_json(text_of(json, "space_json")); }
inline Params params_or_none(const char* json) { return json == nullptr ? Params() : params_from_json(json); }
inline std::optional<double> number_or_none(double number) {
  return std::isnan(number) ? std::nullopt : std::optional(number);
}
inline Optimizer& unwrap(nninf_optimizer* handle) { return required(handle, "optimizer").optimizer; }
inline const Optimizer& unwrap(const nninf_optimizer* handle) {
  return required(handle, "optimizer").optimizer;
}

/// NULL is fine for no bytes.
std::string_view bytes_of(const void* bytes, size_t size, const char* name);
/// A copy for nninf_free.
char* copy_out(std::string_view text);

/// A function whose one output is the text that `make` returns. Without a place for that, it does nothing.
template <class Make>
nninf_error* replying(char** output, Make make) noexcept {
  return guarded([&] {
    required(output, "the output");
    *output = copy_out(make());
  });
}

}  // namespace nninf::c_api
