#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "support/reference_values.hpp"

#include "support/cross_entropy.hpp"
#include "support/derivatives.hpp"

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("an imported CNN has PyTorch's outputs, gradient and Hessian-vector product") {
  const std::string hex(reference::cnn_safetensors_hex);
  std::string bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2)
    bytes += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
  Random random(0);
  const Sequential network = read_network(reference::cnn_layers, read_safetensors(bytes), {2, 7, 5}, random);
  Tensor images = Tensor::zeros(2, 70);
  for (std::size_t k = 0; k < images.size(); ++k) images[k] = std::sin(k * k);
  Tensor direction = Tensor::zeros(1, network.parameters().size());
  for (std::size_t k = 0; k < direction.size(); ++k) direction[k] = std::cos(k);

  const Variable loss = mean_cross_entropy(network.forward(Variable(images)), {2, 0});
  check_close(network.predict(images), reference::cnn_outputs, 1e-9);
  check_close(concatenate(gradients(loss, network.weights())), reference::cnn_gradient, 1e-9);
  check_close(hessian_products(loss, network.weights(), direction), reference::cnn_hessian_product, 1e-9);
}
