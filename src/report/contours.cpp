module;

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <set>
#include <utility>
#include <vector>

module nninf.report;

import :contours;
import :plot;

namespace nninf {
namespace {

/// A corner twice, or the two between which the level is crossed.
using Vertex = std::pair<std::size_t, std::size_t>;

/// The part of a triangle that is at or above the level.
std::vector<Vertex> clipped(const std::array<std::size_t, 3>& triangle, const std::vector<double>& values,
                            double level) {
  std::vector<Vertex> polygon;
  for (std::size_t k = 0; k < 3; ++k) {
    const std::size_t a = triangle.at(k);
    const std::size_t b = triangle.at((k + 1) % 3);
    if (std::isnan(values[a])) return {};
    if (values[a] >= level) polygon.emplace_back(a, a);
    if ((values[a] >= level) != (values[b] >= level)) polygon.emplace_back(std::min(a, b), std::max(a, b));
  }
  return polygon;
}

}  // namespace

Mesh Mesh::of_square(std::size_t steps, bool half) {
  Mesh mesh;
  const auto share = [&](std::size_t i) { return static_cast<double>(i) / static_cast<double>(steps); };
  for (std::size_t y = 0; y <= steps; ++y) {
    for (std::size_t x = 0; x <= steps; ++x) {
      const std::size_t own = mesh.corners.size();
      const std::size_t above = own + steps + 1;
      mesh.corners.push_back({share(x), share(y)});
      if (x == steps || y == steps) continue;
      if (!half || x + y < steps) mesh.triangles.push_back({own, own + 1, above});
      if (!half || x + y + 1 < steps) mesh.triangles.push_back({own + 1, above + 1, above});
    }
  }
  return mesh;
}

// An edge that two pieces share runs both ways, and cancels. What is left joins up into the outlines.
Region region_above(const Mesh& mesh, const std::vector<double>& values, double level) {
  std::set<std::pair<Vertex, Vertex>> edges;
  for (const auto& triangle : mesh.triangles) {
    const std::vector<Vertex> polygon = clipped(triangle, values, level);
    for (std::size_t k = 0; k < polygon.size(); ++k) {
      const Vertex next = polygon[(k + 1) % polygon.size()];
      if (edges.erase({next, polygon[k]}) == 0) edges.emplace(polygon[k], next);
    }
  }
  Region region;
  while (!edges.empty()) {
    std::vector<Point>& outline = region.outlines.emplace_back();
    Vertex at = edges.begin()->first;
    for (auto edge = edges.begin(); edge != edges.end() && edge->first == at;
         edge = edges.lower_bound({at, {0, 0}})) {
      const auto [a, b] = at;
      const double share = a == b ? 0 : (level - values[a]) / (values[b] - values[a]);
      outline.push_back({std::lerp(mesh.corners[a].x, mesh.corners[b].x, share),
                         std::lerp(mesh.corners[a].y, mesh.corners[b].y, share)});
      if (a != b) region.crossings.push_back(outline.back());
      at = edge->second;
      edges.erase(edge);
    }
  }
  return region;
}

}  // namespace nninf
