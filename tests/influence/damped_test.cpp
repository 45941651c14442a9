#include <catch2/catch.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

import nninf.hessian_lowrank;
import nninf.influence;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

/// A linear model, solved the long way: in weight space, with a dense H.
struct Ridge {
  Tensor jacobian = Tensor::zeros(7, 10);
  Tensor query = Tensor::zeros(1, 10);
  Vector targets;
  Vector noise;

  explicit Ridge(Random random) {
    for (double& value : jacobian.values()) value = random.normal();
    for (double& value : query.values()) value = random.normal();
    for (std::size_t i = 0; i < jacobian.rows(); ++i) {
      targets.push_back(random.normal());
      noise.push_back(random.uniform(0.1, 2));
    }
  }

  [[nodiscard]] Cholesky hessian() const {
    Tensor dense = Tensor::identity(jacobian.columns());
    for (std::size_t i = 0; i < jacobian.rows(); ++i) {
      for (std::size_t j = 0; j < dense.rows(); ++j)
        add_scaled(dense.row(j), jacobian(i, j) / noise[i], jacobian.row(i));
    }
    return Cholesky::with_jitter(dense);
  }

  [[nodiscard]] double prediction(std::span<const double> gradient) const {
    Vector pull(jacobian.columns());
    for (std::size_t i = 0; i < jacobian.rows(); ++i)
      add_scaled(pull, targets[i] / noise[i], jacobian.row(i));
    return dot(hessian().solve(pull), gradient);
  }

  [[nodiscard]] GaussNewtonCurvature curvature() const { return {gram(jacobian), noise}; }
  [[nodiscard]] Tensor similarities() const { return multiply(query, jacobian, Transpose::right); }
};

}  // namespace

TEST_CASE("the damped variance is the dense solve, and the sum of squared influences") {
  const Ridge ridge(Random(GENERATE(1, 2, 3)));
  const auto phi = ridge.query.row(0);
  const Vector solved = ridge.hessian().solve(phi);
  const double variance =
      damped_variance(ridge.curvature(), ridge.similarities(), Vector{dot(phi, phi)}, false).value[0];
  CHECK(variance == Approx(dot(phi, solved)));

  double squares = dot(solved, solved);  // the anchors
  for (std::size_t i = 0; i < ridge.noise.size(); ++i) {
    squares += std::pow(dot(solved, ridge.jacobian.row(i)), 2) / ridge.noise[i];
  }
  CHECK(variance == Approx(squares));
}

TEST_CASE("leave-one-out by influence agrees with refitting") {
  const Ridge ridge(Random(GENERATE(4, 5)));
  const LeaveOneOut others = leave_one_out(ridge.curvature(), ridge.curvature().dual(ridge.targets));
  for (std::size_t i = 0; i < ridge.targets.size(); ++i) {
    Ridge without = ridge;
    without.noise[i] = 1e300;
    const auto row = ridge.jacobian.row(i);
    CHECK(others.residuals[i] == Approx(ridge.targets[i] - without.prediction(row)));
    CHECK(others.variances[i] == Approx(ridge.noise[i] + dot(row, without.hessian().solve(row))));
  }
}

TEST_CASE("the residual variance agrees with re-weighting each observation") {
  const Ridge ridge(Random(6));
  double squares = 0;
  for (std::size_t i = 0; i < ridge.targets.size(); ++i) {
    Ridge heavier = ridge;
    heavier.noise[i] /= 1 + 1e-7;
    squares +=
        std::pow((heavier.prediction(ridge.query.row(0)) - ridge.prediction(ridge.query.row(0))) / 1e-7, 2);
  }
  const Vector dual = ridge.curvature().dual(ridge.targets);
  CHECK(residual_variance(ridge.curvature(), ridge.similarities(), dual, false).value[0] ==
        Approx(7 * squares));
}
