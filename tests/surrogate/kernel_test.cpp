/// The derivatives of the whole kernel: the branch network's, with any given features.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Four training points, with the frame and the hyperparameters in general position.
struct KernelCase {
  Encoding encoding;
  ModelInputs inputs{encoding};
  Random random{1};
  std::shared_ptr<const FeatureTable> table;
  Frame frame = inputs.frame(encoding.sample(random), 0.6);
  Hyperparameters hyper;

  KernelCase(const Encoding& given, const FeatureMap& features)
      : encoding(given),
        hyper{.inverse_lengthscales = Vector(inputs.groups()),
              .feature_gains = Vector(features.groups),
              .facets = Vector(inputs.facets())} {
    table = std::make_shared<const FeatureTable>(
        FeatureTable{.map = features}.moved_to(random_points(encoding, 4, random)));
    for (double* value : hyper.members()) *value = 0.4 * random.normal();
  }

  [[nodiscard]] Kernel kernel() const { return {inputs, frame, hyper, table}; }
};

KernelCase each_kernel_case() {
  const std::string name = GENERATE("a choice", "given features", "a user's network", "a large array",
                                    "turned axes", "descriptors");
  UNSCOPED_INFO(name);
  if (name == "a large array") {
    const KernelCase large(Encoding(Space{real("x", 0, 1), array("a", {210}, 0, 1), choice("c", {"p", "q"})}),
                           {});
    REQUIRE(large.inputs.groups() == 3);
    return large;
  }
  if (name == "turned axes") {
    KernelCase turned(Encoding(Space{real("x", 0, 1), real("y", 0, 1), real("z", 0, 1)}), {});
    turned.frame.axes = random_tensor({3, 3}, turned.random);  // not symmetric, so a transpose would show
    return turned;
  }
  if (name == "descriptors") {
    return {Encoding(Space{choice("c", {"p", "q", "r"}, {{1, 5}, {2, 3}, {4, 4}}), real("x", 0, 1),
                           choice("d", {"s", "t"}, {{0}, {1}})}),
            {}};
  }
  const Encoding encoding = numbers_around_a_choice();
  if (name == "a choice") return {encoding, {}};
  if (name == "given features") return {encoding, wave_features(encoding)};
  return {encoding, combined(features_of(tanh_network(5), encoding), wave_features(encoding))};
}

}  // namespace

TEST_CASE("the kernel's gradient by the points agrees with finite differences") {
  KernelCase setup = each_kernel_case();
  const Kernel kernel = setup.kernel();
  const Tensor points = random_points(setup.encoding, setup.encoding.width() > 100 ? 1 : 3, setup.random);
  const auto column = [&] { return copy_of(random_tensor({points.rows()}, setup.random).values()); };
  const PriorRows weights{column(), column(), random_tensor({points.rows(), 4}, setup.random)};
  const auto total = [&](const Tensor& moved) {
    const PriorRows rows = kernel.at(moved);
    return dot(weights.mean, rows.mean) + dot(weights.variance, rows.variance) +
           dot(weights.similarities.values(), rows.similarities.values());
  };
  Kernel::Pullback pullback;
  static_cast<void>(kernel.at(points, &pullback));
  check_close(pullback(weights), slopes_by_numbers(total, points, setup.encoding), 1e-6);
}

TEST_CASE("the kernel's gradient by its hyperparameters agrees with finite differences") {
  KernelCase setup = each_kernel_case();
  const Tensor weights = gram(random_tensor({4, 2}, setup.random));
  Hyperparameters gradient = setup.kernel().hyper_gradient(weights);
  Vector start;
  Vector slopes;
  for (const double* value : setup.hyper.members()) start.push_back(*value);
  for (const double* slope : gradient.members()) slopes.push_back(*slope);
  const auto total = [&](const Tensor& moved) {
    for (std::size_t k = 0; k < moved.size(); ++k) *setup.hyper.members()[k] = moved[k];
    return dot(weights.values(), setup.kernel().gram().values());
  };
  check_close(slopes, finite_differences(total, Tensor::from_row(start)), 1e-6);
}

TEST_CASE("at its training points, the kernel gives its own Gram matrix and means") {
  const KernelCase setup = each_kernel_case();
  const Kernel kernel = setup.kernel();
  const PriorRows rows = kernel.at(setup.table->points);
  check_close(rows.similarities, kernel.gram(), 1e-10);
  check_close(rows.mean, kernel.means(), 1e-12);
  for (std::size_t i = 0; i < 4; ++i) CHECK(rows.variance[i] == Approx(kernel.gram()(i, i)));
}

TEST_CASE("a frame's axes act as if the points had been taken along them") {
  KernelCase turned(unit_square(), {});
  turned.frame.centre = {0, 0};
  KernelCase plain = turned;
  turned.frame.axes = Tensor({2, 2}, {0.6, 0.3, 0.1, 0.8});
  Tensor along;
  for (std::size_t i = 0; i < 4; ++i) {
    const auto point = turned.table->points.row(i);
    along.append_row(Vector{dot(turned.frame.axes.row(0), point), dot(turned.frame.axes.row(1), point)});
  }
  plain.table = std::make_shared<const FeatureTable>(plain.table->moved_to(along));
  check_close(turned.kernel().gram(), plain.kernel().gram(), 1e-10);
}
