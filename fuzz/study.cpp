/// A study is refused with an `Error`, or it can be saved and loaded again with the same trials.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

import nninf.error;
import nninf.optimizer;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<nninf::Optimizer> study;
  try {
    study.emplace(nninf::Optimizer::load({reinterpret_cast<const char*>(data), size}));
  } catch (const nninf::Error&) {
    return 0;
  }
  if (nninf::Optimizer::load(study->save()).trials() != study->trials()) std::abort();
  return 0;
}
