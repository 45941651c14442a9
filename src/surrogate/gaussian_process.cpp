module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

/// The anchors as z = √5 (x − ½) / lengths, so that r = |z − z'|.
struct Matern::Anchors {
  Vector scales;
  double variance;
  Tensor points{};
  Vector squares{};

  [[nodiscard]] Tensor scaled(Tensor rows) const {
    for (std::size_t i = 0; i < rows.rows(); ++i) {
      const auto row = rows.row(i);
      for (std::size_t j = 0; j < row.size(); ++j) row[j] = (row[j] - 0.5) * scales[j];
    }
    return rows;
  }

  [[nodiscard]] Tensor distances(const Tensor& z) const {
    Tensor result = multiply(z, points, Transpose::right);
    for (std::size_t i = 0; i < z.rows(); ++i) {
      const double square = dot(z.row(i), z.row(i));
      const auto row = result.row(i);
      for (std::size_t a = 0; a < row.size(); ++a)
        row[a] = std::sqrt(std::max(square + squares[a] - (2 * row[a]), 0.0));
    }
    return result;
  }

  /// variance · (c₀ + c₁ r + c₂ r²) e^−r for each distance r.
  [[nodiscard]] Tensor decayed(const Tensor& r, double c0, double c1, double c2) const {
    Tensor result = r;
    for (double& value : result.values()) value = -value;
    exponentiate(result.values());
    for (std::size_t k = 0; k < r.size(); ++k) result[k] *= variance * (c0 + (r[k] * (c1 + (r[k] * c2))));
    return result;
  }

  /// ∂k/∂z = variance · (1 + r) e^−r (z' − z) / 3, summed over the anchors with the given weights.
  [[nodiscard]] Tensor gradient(const Tensor& z, const Tensor& r, const Tensor& weights) const {
    Tensor pulls = decayed(r, 1.0 / 3, 1.0 / 3, 0);
    for (std::size_t k = 0; k < pulls.size(); ++k) pulls[k] *= weights[k];
    Tensor result = multiply(pulls, points);
    for (std::size_t i = 0; i < z.rows(); ++i) {
      const double total = std::accumulate(pulls.row(i).begin(), pulls.row(i).end(), 0.0);
      for (std::size_t j = 0; j < z.columns(); ++j)
        result(i, j) = (result(i, j) - (total * z(i, j))) * scales[j];
    }
    return result;
  }
};

Matern::Matern(const Covariance& covariance, const Tensor& anchors) {
  Anchors made{.scales = covariance.lengths, .variance = covariance.variance};
  for (double& scale : made.scales) scale = std::sqrt(5.0) / scale;
  made.points = made.scaled(anchors);
  for (std::size_t a = 0; a < anchors.rows(); ++a)
    made.squares.push_back(dot(made.points.row(a), made.points.row(a)));
  anchors_ = std::make_shared<const Anchors>(std::move(made));
}

Variable Matern::operator()(const Variable& points) const {
  Tensor z = anchors_->scaled(points.value());
  Tensor r = anchors_->distances(z);
  Tensor values = anchors_->decayed(r, 1, 1, 1.0 / 3);
  return {std::move(values),
          {points},
          [anchors = anchors_, z = std::move(z), r = std::move(r)](const Variable&, const Variable& up,
                                                                   std::size_t) {
            return Variable(anchors->gradient(z, r, up.value()));
          }};
}

}  // namespace nninf
