#include <catch2/catch.hpp>
#include <cstddef>
#include <span>
#include <vector>

import nninf.space;
import nninf.strategy;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

/// A region in the unit square, which follows each result as it comes.
struct FollowedRegion {
  Tensor points;
  Vector values;
  TrustRegion region{Encoding(Space{real("x", 0, 1), real("y", 0, 1)})};

  void add(double x, double y, double value) {
    points.append_row(Vector{x, y});
    values.push_back(value);
    region.follow(points, values);
  }
};

}  // namespace

TEST_CASE("the trust region shrinks on losses inside it, and forgets a retracted result") {
  FollowedRegion run;
  run.add(0.1, 0.1, 1);
  for (int i = 0; i < 8; ++i) run.add(0.9, 0.1 * i, 5);
  const double first = run.region.radius();
  for (int i = 1; i <= 30 && run.region.radius() == first; ++i) run.add(0.1, 0.1 + (0.001 * i), 2);
  CHECK(run.region.radius() < first);
  CHECK(run.region.centre() == 0);

  run.points.erase_row(0);
  run.values.erase(run.values.begin());
  run.region.follow(run.points, run.values);
  TrustRegion fresh = FollowedRegion().region;
  fresh.follow(run.points, run.values);
  CHECK(run.values[run.region.centre()] == 2);
  CHECK(run.region.radius() == fresh.radius());
}

TEST_CASE("the trust region leaves an exhausted basin for the best result outside it") {
  FollowedRegion run;
  run.add(0.1, 0.1, 1);
  run.add(0.9, 0.1, 4);
  run.add(0.9, 0.9, 3);
  CHECK_FALSE(run.region.restarted());
  for (int i = 1; i <= 30 && !run.region.restarted(); ++i) run.add(0.1, 0.1 + (1e-5 * i), 1 + (1e-9 * i));
  CHECK(run.region.restarted());
  CHECK(run.region.centre() == 2);

  run.add(0.12, 0.1, 0.5);  // the old basin had more to give
  CHECK_FALSE(run.region.restarted());
}
