/// A space file is refused with an `Error`, or it reads back and its samples are valid.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

import nninf.error;
import nninf.space;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<nninf::Encoding> encoding;
  try {
    encoding.emplace(nninf::Space::from_json({reinterpret_cast<const char*>(data), size}));
  } catch (const nninf::Error&) {
    return 0;
  }
  if (nninf::Space::from_json(encoding->space().to_json()) != encoding->space()) std::abort();
  if (encoding->width() > 1000) return 0;  // slow, and no different
  std::vector<nninf::Diagnostic> warnings;
  const nninf::Params sample = encoding->decode(encoding->spread(0, size));
  if (encoding->checked(sample, warnings) != sample || !warnings.empty()) std::abort();
  return 0;
}
