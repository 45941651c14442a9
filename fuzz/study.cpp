/// A study is refused with an `Error`, or it can be saved and loaded again with the same trials.
#include <fmt/format.h>

#include <boost/crc.hpp>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

import nninf.error;
import nninf.optimizer;

namespace {

/// With every checksum put right, so that a mutation reaches the code behind them.
std::string resealed(std::string text) {
  constexpr std::string_view seal = R"(,"crc":")";
  std::string link = "00000000";
  for (std::size_t begin = 0, end = 0; (end = text.find('\n', begin)) != std::string::npos; begin = end + 1) {
    const std::size_t body = std::string_view(text).substr(begin, end - begin).rfind(seal);
    if (body == std::string::npos || begin + body + seal.size() + link.size() > end) continue;
    boost::crc_32_type crc;
    crc.process_bytes(link.data(), link.size());
    crc.process_bytes(&text[begin], body);
    link = fmt::format("{:08x}", crc.checksum());
    text.replace(begin + body + seal.size(), link.size(), link);
  }
  return text;
}

void check(const std::string& text) {
  std::optional<nninf::Optimizer> study;
  try {
    study.emplace(nninf::Optimizer::load(text));
  } catch (const nninf::Error&) {
    return;
  }
  if (nninf::Optimizer::load(study->save()).trials() != study->trials()) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  check(text);
  check(resealed(text));
  return 0;
}
