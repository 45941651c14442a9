#include <cstdlib>
#include <cstring>
#include <exception>
#include <new>
#include <string>
#include <string_view>

#include "boundary.hpp"

struct nninf_error {  // NOLINT(readability-identifier-naming): named by nninf.h
  nninf_kind kind;
  std::string message;
  std::string code;
  std::string json;
};

namespace nninf::c_api {
namespace {

/// The one error that needs no allocation, since its texts are short enough to be stored in place. Never
/// changed and never freed.
nninf_error* out_of_memory() {
  static nninf_error error{NNINF_INTERNAL, "no memory", "internal"};
  return &error;
}

nninf_error* described(nninf_kind kind, const Error& error) {
  return new nninf_error{kind, error.what(), error.diagnostic().code, reply(error)};
}

nninf_error* internal(const char* message) {
  return described(NNINF_INTERNAL, refusal(codes::internal, "", message));
}

nninf_kind kind_of(const Error& error) {
  if (error.kind() == Error::Kind::exhausted) return NNINF_EXHAUSTED;
  if (error.kind() == Error::Kind::stopped) return NNINF_STOPPED;
  return error.kind() == Error::Kind::storage ? NNINF_STORAGE : NNINF_INVALID_INPUT;
}

nninf_error* describe_exception() {
  try {
    throw;
  } catch (const Error& error) {
    return described(kind_of(error), error);
  } catch (const std::bad_alloc& error) {
    // The standard's own message is only the type's name. The library's says what to do.
    if (std::string_view(error.what()) == std::bad_alloc().what()) return out_of_memory();
    return internal(error.what());
  } catch (const std::exception& error) {
    return internal(error.what());
  } catch (...) {
    return internal("an unknown exception");
  }
}

}  // namespace

nninf_error* current_error() noexcept {
  try {
    return describe_exception();
  } catch (...) {
    return out_of_memory();
  }
}

std::string_view bytes_of(const void* bytes, size_t size, const char* name) {
  if (size == 0) return {};
  return {&required(static_cast<const char*>(bytes), name), size};
}

char* copy_out(std::string_view text) {
  auto* copy = static_cast<char*>(std::calloc(text.size() + 1, 1));
  if (copy == nullptr) throw std::bad_alloc();
  text.copy(copy, text.size());
  return copy;
}

}  // namespace nninf::c_api

nninf_kind nninf_error_kind(const nninf_error* error) { return error == nullptr ? NNINF_OK : error->kind; }

const char* nninf_error_message(const nninf_error* error) {
  return error == nullptr ? "" : error->message.c_str();
}

const char* nninf_error_code(const nninf_error* error) { return error == nullptr ? "" : error->code.c_str(); }

const char* nninf_error_json(const nninf_error* error) {
  if (error == nullptr) return "null";
  return error == nninf::c_api::out_of_memory()
             ? R"({"code":"internal","message":"no memory","detail":"no memory"})"
             : error->json.c_str();
}

void nninf_error_free(nninf_error* error) {
  if (error != nninf::c_api::out_of_memory()) delete error;
}

void nninf_free(char* text) { std::free(text); }
