/// Making, storing and ending optimizers.
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "boundary.hpp"

import nninf.study_file;

using namespace nninf;
using namespace nninf::c_api;

namespace {

Options options_of(const char* json) { return json == nullptr ? Options{} : options_from_json(json); }

template <class Make>
nninf_error* making(nninf_optimizer** output, Make make) {
  return guarded([&] {
    required(output, "optimizer");
    *output = new nninf_optimizer(std::shared_ptr<Shared>(new Shared{make()}), {});
  });
}

}  // namespace

nninf_error* nninf_create(const char* space_json, const char* options_json, nninf_optimizer** optimizer) {
  return making(optimizer, [&] { return Optimizer(space_of(space_json), options_of(options_json)); });
}

nninf_error* nninf_open_study([[maybe_unused]] const char* path, [[maybe_unused]] const char* space_json,
                              [[maybe_unused]] const char* options_json, nninf_optimizer** optimizer) {
  return making(optimizer, [&]() -> Optimizer {
#ifdef __EMSCRIPTEN__
    throw Error("WebAssembly has no study files: save and load the study's text", Error::Kind::storage);
#else
    const std::string file(text_of(path, "path"));
    if (space_json == nullptr) return open_study(file);
    return open_study(file, space_of(space_json), options_of(options_json));
#endif
  });
}

nninf_error* nninf_save(const nninf_optimizer* optimizer, char** text) {
  return replying(text, [&] { return unwrap(optimizer).save(); });
}

nninf_error* nninf_load(const char* text, size_t size, nninf_optimizer** optimizer) {
  return making(optimizer, [&] { return Optimizer::load(bytes_of(text, size, "text")); });
}

nninf_error* nninf_keep_pending(nninf_optimizer* optimizer) {
  return guarded([&] { unwrap(optimizer).keep_pending(); });
}

void nninf_destroy(nninf_optimizer* optimizer) { delete optimizer; }

nninf_error* nninf_change_space(nninf_optimizer* optimizer, const char* space_json, const char* so_far_json) {
  return guarded([&] {
    unwrap(optimizer).change_space(space_of(space_json),
                                   so_far_json == nullptr ? Params() : params_from_json(so_far_json));
  });
}

nninf_error* nninf_check_space(const char* space_json, char** json) {
  return guarded([&] {
    const Encoding encoding(space_of(space_json));
    if (json != nullptr) *json = copy_out(encoding.space().to_json());
  });
}

nninf_error* nninf_descriptors_json(const double* values, size_t count, size_t columns, char** json) {
  return replying(
      json, [&] { return to_json(Descriptors(std::span(&required(values, "values"), count), columns)); });
}

nninf_error* nninf_float_descriptors_json(const float* values, size_t count, size_t columns, char** json) {
  return replying(
      json, [&] { return to_json(Descriptors(std::span(&required(values, "values"), count), columns)); });
}

nninf_error* nninf_network_json(const char* layers_json, const void* safetensors, size_t size, char** json) {
  return replying(json, [&] {
    return to_json(Network{.layers = std::string(text_of(layers_json, "layers_json")),
                           .weights = std::string(bytes_of(safetensors, size, "safetensors"))});
  });
}

nninf_error* nninf_space_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return unwrap(optimizer).space().to_json(); });
}

nninf_error* nninf_options_json(const nninf_optimizer* optimizer, char** json) {
  return replying(json, [&] { return to_json(unwrap(optimizer).options()); });
}
