/// Files for the tests of studies on disk. It imports modules, so include it after every other header.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "support/studies.hpp"

namespace nninf::testing {

inline std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline void write_text(const std::string& path, const std::string& text) {
  std::ofstream(path, std::ios::binary) << text;
}

/// A path in a folder of its own, with no file yet.
struct Scratch {
  std::string folder = "/tmp/nninf-XXXXXX";
  std::string path = std::string(::mkdtemp(folder.data())) + "/study.jsonl";

  ~Scratch() { std::filesystem::remove_all(folder); }
  void write(const std::string& text) const { write_text(path, text); }
  [[nodiscard]] Optimizer open() const { return open_study(path, plane(), {.method = "random"}); }
};

template <class Call>
std::string storage_refusal(Call call) {
  return refusal(call, Error::Kind::storage);
}

}  // namespace nninf::testing
