// One test of each outcome, to check that the runner reports them on every target.
#include <catch2/catch.hpp>
#include <stdexcept>
#include <vector>

TEST_CASE("passing") { CHECK_THROWS_AS(std::vector<int>{}.at(0), std::out_of_range); }

TEST_CASE("failing") { FAIL("on purpose"); }
