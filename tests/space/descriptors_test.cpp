/// What is kept of a table of descriptors.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <vector>

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;

using namespace nninf;
using Catch::Contains;

namespace {

using DescriptorRows = std::vector<std::vector<double>>;

/// Each column mixes a few hidden properties.
DescriptorRows mixed_rows(std::size_t rows, std::size_t columns, std::size_t properties, Random& random) {
  Tensor hidden = Tensor::zeros(rows, properties);
  Tensor mixing = Tensor::zeros(properties, columns);
  for (Tensor* each : {&hidden, &mixing}) {
    for (double& entry : each->values()) entry = random.uniform(-1, 1);
  }
  const Tensor mixed = multiply(hidden, mixing);
  DescriptorRows table;
  for (std::size_t i = 0; i < rows; ++i) table.push_back(copy_of(mixed.row(i)));
  return table;
}

Tensor components_of(const Descriptors& descriptors) {
  const DescriptorSummary& summary = summary_of(descriptors);
  Tensor components = Tensor::zeros(summary.rows, summary.deviations.size());
  for (std::size_t i = 0; i < summary.rows; ++i) summary.unpack(i, components.row(i));
  return components;
}

/// A model sees only their inner products.
void check_same_geometry(const Descriptors& a, const Descriptors& b) {
  const Tensor first = gram(components_of(a));
  const Tensor second = gram(components_of(b));
  for (std::size_t i = 0; i < first.size(); ++i) REQUIRE(first[i] == Approx(second[i]).margin(0.01));
}

Space library_of(const DescriptorRows& rows) {
  std::vector<std::string> labels;
  while (labels.size() < rows.size()) labels.push_back(std::to_string(labels.size()));
  return {choice("item", labels, rows)};
}

}  // namespace

TEST_CASE("a few columns are kept as their standard scores") {
  const Tensor components = components_of({{1, 500, 7}, {2, 100, 7}, {3, 300, 7}});
  const double unit = std::sqrt(1.5 / 2);  // a score of √1.5, and two columns share the variance
  const Vector expected{-unit, unit, 0, -unit, unit, 0};
  REQUIRE(components.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK(components[i] == Approx(expected[i]).margin(0.002));
}

TEST_CASE("units, offsets and constant columns make no difference") {
  const std::size_t columns = GENERATE(3, 40);
  Random random(columns);
  const DescriptorRows plain = mixed_rows(20, columns, 3, random);
  DescriptorRows wild = plain;
  for (std::size_t j = 0; j < columns; ++j) {
    const double unit = std::pow(10, random.uniform(-200, 200)) * (j % 2 == 0 ? 1 : -1);
    for (std::vector<double>& row : wild) row[j] = (row[j] + 1000) * unit;
  }
  for (std::vector<double>& row : wild) row.push_back(1e300);
  check_same_geometry(plain, wild);
  CHECK(summary_of(wild).constant_columns == 1);
}

TEST_CASE("collinear columns come down to as many components as they have properties") {
  Random random(1);
  const Tensor components = components_of(mixed_rows(50, 300, 4, random));
  REQUIRE(components.columns() == 4);
  CHECK(dot(components.values(), components.values()) / 50 == Approx(1).epsilon(0.01));
  const Tensor covariance = multiply(components, components, Transpose::left);
  for (std::size_t k = 1; k < 4; ++k) {
    CHECK(covariance(k, k - 1) / 50 == Approx(0).margin(0.002));
    CHECK(covariance(k, k) < covariance(k - 1, k - 1));
  }
}

TEST_CASE("in a library of embeddings, a row's direction counts for more than its length") {
  // Each direction comes both ways, short and three times as long.
  const std::size_t directions = GENERATE(25, 50);
  Random random(3);
  DescriptorRows rows;
  for (const std::vector<double>& direction : mixed_rows(directions, 40, 40, random)) {
    for (const double length : {1.0, -1.0, 3.0, -3.0}) {
      for (double& entry : rows.emplace_back(direction)) entry *= length;
    }
  }
  const Tensor products = gram(components_of(rows));
  Vector ratios;
  for (std::size_t i = 0; i < rows.size(); i += 4) {
    CHECK(products(i, i + 2) / std::sqrt(products(i, i) * products(i + 2, i + 2)) > 0.98);
    ratios.push_back(std::sqrt(products(i + 2, i + 2) / products(i, i)));
  }
  // The mean square is 5 and c is half of that, so 3 : 1 becomes 3 / √11.5 : 1 / √3.5. A short list stays.
  CHECK(quantile(ratios, 0.5) == Approx(rows.size() > 100 ? 1.655 : 3).epsilon(0.03));
}

TEST_CASE("a missing number is its column's mean, and a column that spans decades goes by ratios") {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const Descriptors holed{{1, none}, {none, none}, {5, none}};
  check_same_geometry(holed, {{1}, {3}, {5}});
  CHECK(summary_of(holed).missing == 4);
  check_same_geometry({{1e-6}, {1e-3}, {1}, {1e3}}, {{0}, {1}, {2}, {3}});
}

TEST_CASE("a space's text gives back the same components, and is short for a large table") {
  const std::size_t columns = GENERATE(2, 1000);
  Random random(2);
  const DescriptorRows rows = mixed_rows(30, columns, 8, random);
  const Space space = library_of(rows);
  const Space read = Space::from_json(space.to_json());
  CHECK(read == space);
  CHECK(summary_of(read.parameters()[0].descriptors).codes == summary_of(rows).codes);
  CHECK(read.to_json() == space.to_json());
  CHECK(space.to_json().size() < 2000);

  DescriptorRows changed = rows;
  changed[29][1] += 1e-9;
  CHECK(library_of(changed) != space);
}

TEST_CASE("bad descriptors are refused") {
  const auto with = [](const std::string& descriptors, const std::string& type = "choice") {
    return Space::from_json(R"({"parameters": [{"name": "c", "type": ")" + type +
                            R"(", "values": [1, 2], "descriptors": )" + descriptors + "}]}");
  };
  CHECK_THROWS_WITH(with("[[1]]"), Contains(R"("c")") && Contains("is 1, but must be 2, one for each value"));
  CHECK_THROWS_WITH(with("[[1], [2, 3]]"), Contains("row 2 of the descriptors has 2 numbers"));
  CHECK_THROWS_WITH(with(R"([[1], ["big"]])"), Contains("row 2") && Contains("big"));
  CHECK_THROWS_WITH(with("[1, 2]"), Contains("row 1"));
  CHECK_THROWS_WITH(with("[[], []]"), Contains("descriptors for each value"));
  CHECK_THROWS_WITH(with("[[1], [2]]", "ordinal"), Contains("only a choice takes descriptors"));
  CHECK_THROWS_WITH(with(R"({"rows": 2, "columns": 9, "constant_columns": 0, "missing": 0,
                             "fingerprint": "0123456789abcdef", "deviations": [1], "codes": "AAA="})"),
                    Contains("bytes in codes"));
  CHECK_THROWS_WITH(Descriptors({{1}, {std::numeric_limits<double>::infinity()}}),
                    Contains("descriptor 1 of value 2 is inf"));
  CHECK_THROWS_WITH(Descriptors(std::vector<float>(4097), 4097), Contains("4096"));
  CHECK_THROWS_WITH(Descriptors(std::vector<float>(100'001), 1), Contains("100000"));
  CHECK_THROWS_WITH(Descriptors(std::vector<float>(5), 2), Contains("a multiple of the 2 columns"));
}
