#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "support/derivatives.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::autodiff;
using namespace nninf::testing;

namespace {

void check_on(const std::vector<Shape>& shapes, const Function& f, double low = -1) {
  Random random(1);
  std::vector<Variable> inputs;
  for (const Shape& shape : shapes) inputs.emplace_back(random_tensor(shape, random, low));
  check_derivatives(f, inputs);
}

}  // namespace

TEST_CASE("element-wise primitives have the right values and two derivatives") {
  struct Case {
    Variable (*primitive)(const Variable&);
    double (*formula)(double);
    double low = -1;
  };
  const std::vector<Case> cases{
      {autodiff::exp, [](double x) { return std::exp(x); }},
      {autodiff::log, [](double x) { return std::log(x); }, 0.3},
      {autodiff::sin, [](double x) { return std::sin(x); }},
      {autodiff::tanh, [](double x) { return std::tanh(x); }},
      {sigmoid, [](double x) { return 1 / (1 + std::exp(-x)); }},
      {silu, [](double x) { return x / (1 + std::exp(-x)); }},
      {relu, [](double x) { return std::fmax(x, 0); }},
      {[](const Variable& x) { return affine(x, -2, 3); }, [](double x) { return 3 - (2 * x); }},
      {[](const Variable& x) { return power(x, 0.5); }, [](double x) { return std::sqrt(x); }, 0.3},
  };
  for (const Case& item : cases) {
    CAPTURE(&item - cases.data());
    check_close(item.primitive(Variable(Tensor({1, 2}, {item.low, 0.7}))).value(),
                Vector{item.formula(item.low), item.formula(0.7)}, 1e-12);
    check_on({{2, 3}}, [&](const auto& x) { return item.primitive(x[0]); }, item.low);
  }
}

TEST_CASE("arithmetic broadcasts") {
  const Variable column(Tensor({2, 1}, {1, 2}));
  const Variable row(Tensor({1, 3}, {10, 20, 30}));
  check_close((column + row).value(), Vector{11, 21, 31, 12, 22, 32}, 0);
  check_close((row - column).value(), Vector{9, 19, 29, 8, 18, 28}, 0);
  check_close((column * row).value(), Vector{10, 20, 30, 20, 40, 60}, 0);
  check_close(sum_to(column * row, 2, 1).value(), Vector{60, 120}, 0);
  check_close(sum_to(column * row, 1, 3).value(), Vector{30, 60, 90}, 0);
}

TEST_CASE("broadcasting primitives have two derivatives") {
  for (const Shape& small : {Shape{2, 3}, Shape{1, 3}, Shape{2, 1}, Shape{1, 1}}) {
    check_on({{2, 3}, small}, [](const auto& x) { return x[0] + x[1]; });
    check_on({small, {2, 3}}, [](const auto& x) { return x[0] - x[1]; });
    check_on({small, {2, 3}}, [](const auto& x) { return x[0] * x[1]; });
    check_on({small}, [](const auto& x) { return broadcast(x[0], 2, 3); });
    check_on({{2, 3}}, [&](const auto& x) { return sum_to(x[0], small[0], small[1]); });
  }
}

TEST_CASE("matrix products have two derivatives") {
  check_on({{2, 3}, {3, 4}}, [](const auto& x) { return matmul(x[0], x[1]); });
  check_on({{3, 2}, {3, 4}}, [](const auto& x) { return matmul(x[0], x[1], Transpose::left); });
  check_on({{2, 3}, {4, 3}}, [](const auto& x) { return matmul(x[0], x[1], Transpose::right); });
}

TEST_CASE("primitives that read by index have two derivatives") {
  for (const Picks& choice : {Picks{3, 4, {2, 0, 2}}, Picks{3, 4, {2, 0, 2, 1, 3, 0}}}) {
    const auto picks = std::make_shared<const Picks>(choice);
    check_on({{2, 4}}, [&](const auto& x) { return gather(x[0], picks); });
    check_on({{2, 3}}, [&](const auto& x) { return scatter(x[0], picks); });
  }
  const auto stencil =
      std::make_shared<const Stencil>(Stencil{.channels = 2, .length = 4, .filters = 2, .offsets = {0, 2}});
  check_on({{2, 8}, {2, 8}}, [&](const auto& x) { return correlate(x[0], x[1], stencil); });
}

TEST_CASE("gradients reach intermediate results, and are zero for unrelated ones") {
  const Variable x(Tensor({1, 1}, {3}));
  const Variable unrelated(Tensor({1, 2}, {1, 1}));
  const Variable square = x * x;
  const auto found = gradients(square * square, {x, square, unrelated});
  CHECK(found[0].value()[0] == 108);
  CHECK(found[1].value()[0] == 18);
  check_close(found[2].value(), Vector{0, 0}, 0);
}
