#include <catch2/catch.hpp>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a user's network sees parameters in their own units") {
  const Encoding encoding(Space{real("rate", 1e-3, 10, {.log = true}), integer("count", 5, 90),
                                ordinal("dose", {1, 2, 50}), choice("solvent", {"water", "ethanol"}),
                                array("pair", {2}, -4, 4)});
  const auto [layers, weights] = linear_network(Tensor({1, 7}, {1, 2, 3, 4, 5, 6, 7}));
  const Sequential network = load_user_network(layers, weights, ModelInputs(encoding), 0);
  Tensor point = Tensor::from_row(encoding.encode(
      {{"rate", 0.5}, {"count", 20}, {"dose", 2}, {"solvent", "ethanol"}, {"pair", Vector{-1, 3}}}));
  CHECK(network.predict(point)[0] == Approx(0.5 + 40 + 6 + 5 - 6 + 21));

  point[2] += 0.1;  // off the knot between two levels
  const Variable x(point);
  const auto output = [&](const Tensor& at) { return network.predict(at)[0]; };
  check_close(gradients(network.forward(x), {x})[0].value(), slopes_by_numbers(output, point, encoding),
              1e-6);
}
