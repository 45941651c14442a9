/// Files for the tests of studies on disk. It imports modules, so include it after every other header.
#pragma once

#include <filesystem>
#include <fstream>
#include <random>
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

inline std::string new_folder() {
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("nninf-" + std::to_string(std::random_device()()));
  return std::filesystem::create_directory(folder) ? folder.generic_string() : new_folder();
}

/// A path in a folder of its own, with no file yet.
struct Scratch {
  std::string folder = new_folder();
  std::string path = folder + "/study.jsonl";

  ~Scratch() { std::filesystem::remove_all(folder); }
  void write(const std::string& text) const { write_text(path, text); }
  [[nodiscard]] Optimizer open() const { return open_study(path, plane(), {.method = "random"}); }
};

template <class Call>
std::string storage_refusal(Call call) {
  return refusal(call, Error::Kind::storage);
}

}  // namespace nninf::testing
