#include <catch2/catch.hpp>

#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

import nninf.error;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

Tensor normal_matrix(std::size_t rows, std::size_t columns, Random& random) {
  Tensor matrix = Tensor::zeros(rows, columns);
  for (double& value : matrix.values()) value = random.normal();
  return matrix;
}

Tensor transposed(const Tensor& a) {
  Tensor result = Tensor::zeros(a.columns(), a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < a.columns(); ++j) result(j, i) = a(i, j);
  }
  return result;
}

bool close(const Tensor& a, const Tensor& b) {
  return a.shape() == b.shape() && squared_distance(a.values(), b.values()) < 1e-18;
}

}  // namespace

TEST_CASE("products agree with the triple loop") {
  Random random(1);
  const std::size_t rows = GENERATE(0, 1, 3, 19);
  const std::size_t inner = GENERATE(0, 1, 21);
  const Tensor a = normal_matrix(rows, inner, random);
  const Tensor b = normal_matrix(inner, 5, random);
  Tensor expected = Tensor::zeros(rows, 5);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    for (std::size_t k = 0; k < inner; ++k) expected[i] += a(i / 5, k) * b(k, i % 5);
  }
  CHECK(close(multiply(a, b), expected));
  CHECK(close(multiply(transposed(a), b, Transpose::left), expected));
  CHECK(close(multiply(a, transposed(b), Transpose::right), expected));
  Tensor accumulated = expected;
  multiply_into(accumulated, a, b, Transpose::neither, 3, -2);
  CHECK(close(accumulated, expected));
  CHECK(close(gram(a), multiply(a, transposed(a))));
  CHECK_THROWS_AS(multiply(a, Tensor::zeros(inner + 1, 2)), Error);
}

TEST_CASE("Cholesky solves, inverts and whitens") {
  Random random(2);
  const Tensor matrix = gram(normal_matrix(13, 30, random));
  const auto factor = Cholesky::with_jitter(matrix);
  CHECK(close(multiply(matrix, factor.inverse()), Tensor::identity(13)));

  const std::size_t count = GENERATE(1, 9);
  const Tensor sides = normal_matrix(count, 13, random);
  const Vector solution = factor.solve(sides.row(0));
  CHECK(squared_distance(multiply(matrix, solution), sides.row(0)) < 1e-20);
  Tensor rows = sides;
  factor.whiten_rows(rows);
  CHECK(dot(rows.row(0), rows.row(0)) == Approx(dot(solution, sides.row(0))));
  factor.back_substitute_rows(rows);
  CHECK(close(multiply(rows, matrix), sides));

  double log_determinant = 0;
  for (const double value : svd(matrix).values) log_determinant += std::log(value);
  CHECK(factor.log_determinant() == Approx(log_determinant));
}

TEST_CASE("Cholesky tells an indefinite matrix from one that is not finite") {
  const Tensor indefinite({2, 2}, {1, 2, 2, 1});
  CHECK_FALSE(Cholesky::of(indefinite));
  CHECK(std::isfinite(Cholesky::with_jitter(indefinite).log_determinant()));
  CHECK_THROWS_AS(Cholesky::with_jitter(Tensor({1, 1}, {std::numeric_limits<double>::quiet_NaN()})), Error);
}

TEST_CASE("the SVD multiplies back") {
  Random random(3);
  const std::size_t rows = GENERATE(3, 11);
  const Tensor matrix = normal_matrix(rows, 5, random);
  Svd factors = svd(matrix);
  CHECK(close(gram(factors.vt), Tensor::identity(factors.values.size())));
  for (std::size_t i = 0; i < factors.u.size(); ++i) factors.u[i] *= factors.values[i % factors.u.columns()];
  CHECK(close(multiply(factors.u, factors.vt), matrix));
}

TEST_CASE("vectorised functions agree with the standard library") {
  Random random(4);
  const double reach = GENERATE(1e-8, 3.0, 700.0);
  Vector x(203);
  for (double& value : x) value = random.uniform(-reach, reach);
  Vector sines = x;
  Vector cosines(x.size());
  Vector powers = x;
  sine_and_cosine(sines, sines, cosines);
  exponentiate(powers);
  for (std::size_t i = 0; i < x.size(); ++i) {
    CHECK(std::abs(sines[i] - std::sin(x[i])) < 2e-15);
    CHECK(std::abs(cosines[i] - std::cos(x[i])) < 2e-15);
    CHECK(std::abs((powers[i] / std::exp(x[i])) - 1) < 2e-15);
  }
}

TEST_CASE("random streams are reproducible, distinct and well scaled") {
  CHECK(Random(5, 1).bits() == Random(5, 1).bits());
  CHECK(Random(5, 1).bits() != Random(5, 2).bits());
  CHECK(Random(5, 1).bits() != Random(6, 0).bits());
  Random random(5);
  const Tensor draws = normal_matrix(1, 20000, random);
  CHECK(dot(draws.values(), Vector(20000, 1)) / 20000 == Approx(0).margin(0.03));
  CHECK(dot(draws.values(), draws.values()) / 20000 == Approx(1).margin(0.04));
  CHECK_THAT(random.choose(9, 4), Catch::UnorderedEquals(std::vector<std::size_t>{0, 1, 2, 3}));
}
