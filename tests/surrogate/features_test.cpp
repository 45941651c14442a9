#include <catch2/catch.hpp>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a feature table moved to other points equals one computed whole, and computes only what is new") {
  const Encoding encoding = numbers_around_a_choice();
  const FeatureMap map = combined(features_of(tanh_network(5), encoding), wave_features(encoding));
  FeatureMap counting = map;
  std::size_t computed = 0;
  counting.at = [&](const Variable& points) {
    computed += points.rows();
    return map.at(points);
  };
  Random random(1);
  const Tensor all = random_points(encoding, 7, random);
  const FeatureTable first = FeatureTable{.map = counting}.moved_to(all.select_rows(Rows{0, 1, 2, 3}));

  const auto check_move = [&](const Rows& rows, std::size_t new_rows) {
    CAPTURE(rows);
    computed = 0;
    const FeatureTable moved = first.moved_to(all.select_rows(rows));
    CHECK(computed == new_rows);
    const Features whole = map.at(Variable(all.select_rows(rows)));
    check_close(moved.means, whole.mean.value(), 1e-12);
    REQUIRE(moved.grams.size() == 3);
    for (std::size_t k = 0; k < 3; ++k) {
      const Variable expected = whole.groups[k].inner(whole.groups[k]);
      check_close(moved.grams[k], expected.value(), 1e-12);
      check_close(whole.groups[k].inner(moved.groups[k]).value(), expected.value(), 1e-12);
    }
  };
  check_move({0, 1, 2, 3, 4, 5, 6}, 3);
  check_move({0, 1, 2, 3}, 0);
  check_move({1, 0, 2, 3, 4}, 5);
  check_move({0, 1}, 2);
}

TEST_CASE("some rows of a feature table equal the table of those points") {
  const FeatureTable empty{.map = wave_features(unit_square())};
  Random random(2);
  const Tensor all = random_points(unit_square(), 6, random);
  const Rows rows{4, 0, 3};
  const FeatureTable part = empty.moved_to(all).for_evidence(rows);
  const FeatureTable direct = empty.moved_to(all.select_rows(rows));
  check_close(part.points, direct.points, 0);
  check_close(part.means, direct.means, 1e-12);
  check_close(part.grams.at(0), direct.grams.at(0), 1e-12);
}

TEST_CASE("a network's features, with an image's coarser copies, have a length near one and a gradient") {
  Random random(3);
  const Encoding encoding(Space{array("image", {2, 9}, -1, 1)});
  const FeatureMap map =
      features_of({R"([{"type":"conv2d"},{"type":"tanh"},{"type":"flatten"},{"type":"head"}])",
                   write_safetensors({{"0.weight", random_tensor({2, 1, 2, 2}, random)}})},
                  encoding);
  REQUIRE(map.groups > 2);
  for (const Tangents& group : map.at(Variable(random_points(encoding, 50, random))).groups) {
    const double mean_square = sum_to(group.squared_norms(), 1, 1).value()[0] / 50;
    CHECK(mean_square > 0.3);
    CHECK(mean_square < 3);
  }
  const auto squares = [&](const std::vector<Variable>& x) {
    Variable sum(Tensor::zeros(1, 1));
    for (const Tangents& group : map.at(x[0]).groups) sum = sum + group.squared_norms();
    return sum;
  };
  check_derivatives(squares, {Variable(random_points(encoding, 1, random))}, 1);
}
