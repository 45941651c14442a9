#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <set>
#include <span>
#include <vector>

#include "support/models.hpp"

import nninf.strategy;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a working set is bounded, keeps the best and the latest, and thins out a cluster") {
  const std::size_t count = GENERATE(90, 1000);
  Random random(3);
  Tensor points = random_points(unit_square(), count / 2, random);
  Vector values;
  while (values.size() < points.rows()) values.push_back(random.normal());
  while (points.rows() < count) points.append_row(Vector{0.5, 0.5});
  values.resize(count, 9);

  const Rows rows = representative_rows(unit_square(), points, values, 32, random);
  const std::set<std::size_t> chosen(rows.begin(), rows.end());
  CHECK(chosen.size() == 32);
  CHECK(chosen.contains(lowest_of(values)));
  CHECK(chosen.contains(count - 1));
  // The cluster is half of all the rows.
  CHECK(std::count_if(rows.begin(), rows.end(), [&](std::size_t row) { return row >= count / 2; }) <= 8);
  CHECK(nearest_rows(unit_square(), points, {{0.5, 0.5}, {1, 1}, 0.1}, 5, 20).rows.size() == 20);
}

TEST_CASE("a neighbourhood is the rows in its ball, within the bounds on their number") {
  const Encoding line(Space{real("x", 0, 1)});
  const Tensor points({5, 1}, {0.9, 0.5, 0.1, 0.6, 0.3});
  const Ball ball{.centre = {0.52}, .weights = {2}, .radius = 0.5};
  CHECK(nearest_rows(line, points, ball, 1, 5).rows == Rows{1, 3, 4});
  CHECK(nearest_rows(line, points, ball, 1, 5).radius == Approx(0.44));
  CHECK(nearest_rows(line, points, ball, 4, 5).rows == Rows{0, 1, 3, 4});
  CHECK(nearest_rows(line, points, ball, 1, 2).rows == Rows{1, 3});
}
