/// A formula is refused with an `Error`, or every sample of its space keeps it.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <vector>

import nninf.error;
import nninf.space;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  nninf::Parameter ligand = nninf::choice("c", {"A", "B"});
  ligand.properties["p"] = {3, -11};
  const std::vector parameters{nninf::real("x", -2, 5), nninf::real("y", 1e-3, 10, {.log = true}),
                               nninf::integer("n", 0, 9), ligand,
                               nninf::only_when({"c", {"A"}}, nninf::real("a b", 1, 2))};
  const bool compares = text.find_first_of("<>=") != std::string::npos;
  std::optional<nninf::Encoding> encoding;
  try {
    encoding.emplace(compares ? nninf::Space(parameters, {nninf::constraint_of(text)})
                              : nninf::Space(parameters, {}, {{}, {.name = "cost", .formula = text}}, {}));
  } catch (const nninf::Error&) {
    return 0;
  }
  if (nninf::Space::from_json(encoding->space().to_json()) != encoding->space()) std::abort();
  const nninf::Params sample = encoding->decode(encoding->spread(0, size));
  if (!encoding->strays_of(sample).empty()) std::abort();
  return 0;
}
