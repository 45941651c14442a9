#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "support/networks.hpp"

import nninf.error;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;
using namespace std::string_literals;

namespace {

using Refusals = std::vector<std::pair<std::string, std::string>>;

/// A file of one tensor, "w".
std::string file_of(const std::string& entry, const std::string& data) {
  const std::string header = R"({"__metadata__":{},"w":)" + entry + "}";
  return static_cast<char>(header.size()) + std::string(7, '\0') + header + data;
}

double read_one(const std::string& dtype, const std::string& bytes) {
  const std::string entry =
      R"({"dtype":")" + dtype + R"(","shape":[1],"data_offsets":[0,)" + std::to_string(bytes.size()) + "]}";
  return read_safetensors(file_of(entry, bytes)).at("w")[0];
}

Sequential network_of(const std::string& layers) {
  const NamedTensors tensors{{"0.weight", Tensor({2, 1, 2, 2}, {1, 0, 0, 0, 0, 0, 0, 1})},
                             {"fc.weight", Tensor({1, 2}, {1, 10})},
                             {"fc.bias", Tensor({1}, {100})},
                             {"odd.weight", Tensor::zeros(1, 4)},
                             {"odd.bias", Tensor(Shape{3})}};
  Random random(0);
  return read_network(layers, read_safetensors(write_safetensors(tensors)), {2, 2}, random);
}

}  // namespace

TEST_CASE("safetensors are read in each precision") {
  CHECK(read_one("F32", "\x00\x00\x20\xc0"s) == -2.5);
  CHECK(read_one("F16", "\x00\xc1"s) == -2.5);
  CHECK(read_one("F16", "\x01\x00"s) == std::ldexp(1, -24));
  CHECK(read_one("BF16", "\x20\xc0"s) == -2.5);
}

TEST_CASE("a damaged safetensors file is refused with the cause") {
  for (const auto& [entry, message] : Refusals{
           {R"({"dtype":"I8","shape":[4],"data_offsets":[0,4]})", R"(tensor "w": dtype is "I8")"},
           {R"({"dtype":"F32","shape":[2],"data_offsets":[0,4]})", "its shape needs 8"},
           {R"({"dtype":"F32","shape":[2],"data_offsets":[0,8]})", "holds 4 bytes of data"},
           {R"({"dtype":"F32","shape":[-1],"data_offsets":[0,4]})", "shape is -1"},
           {R"({"dtype":"F32","shape":[1],"data_offsets":[0,4]})", "must be finite"},
           {R"({"dtype":"F32"})", "data_offsets"},
           {"{", "safetensors header"},
       }) {
    CHECK_THROWS_WITH(read_safetensors(file_of(entry, "\x00\x00\xc0\x7f"s)), Catch::Contains(message));
  }
}

TEST_CASE("a safetensors file cut short anywhere is refused") {
  const std::string whole = write_safetensors({{"w", Tensor({2}, {1, 2})}});
  for (std::size_t size = 0; size < whole.size(); ++size)
    REQUIRE_THROWS_AS(read_safetensors(whole.substr(0, size)), Error);
}

TEST_CASE("a layer list names its tensors, freezes layers and adds a head") {
  const std::string body = R"([{"type":"conv2d","frozen":true},{"type":"flatten"},)";
  const Sequential stored = network_of(body + R"({"type":"linear","name":"fc"}])");
  CHECK(stored.predict(Tensor({1, 4}, {1, 2, 3, 4})) == Vector{141});
  CHECK(stored.parameters() == Vector{1, 10, 100});
  CHECK(network_of(body + R"({"type":"head"}])").output() == Shape{1});
}

TEST_CASE("a layer that does not fit is refused by name") {
  for (const auto& [layers, message] : Refusals{
           {R"([{"type":"relu"},{"type":"lstm"}])", "layer 1 (lstm): the type is unsupported"},
           {R"([{"type":"linear","name":"fc"}])",
            "layer 0 (linear): its weight has shape [1, 2], but must be [outputs, 4]"},
           {R"([{"type":"linear","name":"odd"}])", "its bias has shape [3], but must be [1]"},
           {R"([{"type":"linear","name":"gone"}])", R"(no tensor "gone.weight")"},
           {R"([{"type":"conv2d"},{"type":"head"}])", "put a flatten layer before it"},
           {R"([{"type":"conv2d","groups":2}])", R"("groups")"},
           {R"([{"type":"conv2d","stride":0}])", "stride is 0"},
           {R"([{"type":"conv2d","dilation":2}])", "must fit in its input"},
           {R"([{"type":"conv2d","padding":1000000}])", "may hold at most"},
           {R"([{"type":"max_pool2d"}])", "kernel_size"},
           {R"({"input":[5],"layers":[{"type":"head"}]})", "the space's 4 inputs"},
           {R"({"input":[4],"layers":[{"type":"conv2d"}]})", "must be [channels, height, width]"},
           {"[3]", "layer 0 is 3"},
           {"[]", "1 to 200 layers"},
           {"[{", "JSON"},
       }) {
    CHECK_THROWS_WITH(network_of(layers), Catch::Contains(message));
  }
}
