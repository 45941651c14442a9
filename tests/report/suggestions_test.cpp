#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.tensor_autodiff;
import nninf.text;

namespace nninf {
namespace {

using enum Constraint::Relation;

/// The printed number times 10^`places`, worked out from its digits alone.
__int128 scaled(double number, int places) {
  const std::string text = number_text(number);
  const std::size_t end = std::min(text.find('e'), text.size());
  if (end < text.size()) places += std::stoi(text.substr(end + 1));
  __int128 whole = 0;
  for (std::size_t i = 0; i < end; ++i) {
    if (text[i] == '.') places -= static_cast<int>(end - i - 1);
    if (text[i] >= '0') whole = (10 * whole) + (text[i] - '0');
  }
  REQUIRE(places >= 0);
  for (; places > 0; --places) whole *= 10;
  return number < 0 ? -whole : whole;
}

bool holds_exactly(const Constraint& constraint, const Params& params) {
  __int128 excess = -scaled(constraint.value, 24);
  for (const auto& [name, coefficient] : constraint.terms)
    excess += scaled(coefficient, 2) * scaled(params.number(name), 22);
  return (constraint.relation == at_least || excess <= 0) && (constraint.relation == at_most || excess >= 0);
}

/// A blend, a weighted equality and two inequalities, each by chance, and all met by the point `inside`.
Space random_space(Random& random, std::vector<Params::Entry>& inside) {
  std::vector<Parameter> parameters;
  const std::size_t count = 4 + random.index(5);
  for (std::size_t i = 0; i < count; ++i) {
    const double high = std::vector{1.0, 1.0, 7.5, 40.0, 100.0}[random.index(5)];
    const std::size_t kind = i < 3 ? 0 : random.index(4);
    const std::string name = "x" + std::to_string(i);
    if (kind <= 1) parameters.push_back(real(name, 0, high));
    if (kind == 2) parameters.push_back(real(name, high / 1000, high, {.log = true}));
    if (kind == 3) parameters.push_back(real(name, 0, high, {.step = high / 100}));
    inside.emplace_back(name, high * static_cast<double>(20 + random.index(50)) / 100);
  }
  std::vector<Constraint> constraints;
  for (const auto& [relation, weights] :
       {std::pair(equal, Vector{1}), std::pair(equal, Vector{0, 1, 2, 3, -1.5, 0.7}),
        std::pair(at_most, Vector{0, 1, 2.5, -1}), std::pair(at_least, Vector{1, 0.35, 3})}) {
    if (random.uniform() < 0.4) continue;
    Constraint constraint{.relation = relation};
    for (const auto& [name, value] : inside) {
      double weight = weights[random.index(weights.size())];
      // Two equalities can then be solved for these two without a third or a seventh.
      if (relation == equal && name == "x1") weight = 1;
      if (relation == equal && name == "x2") weight = weights.size() == 1 ? 1 : 3;
      if (weight != 0) constraint.terms.emplace_back(name, weight);
      constraint.value += weight * std::get<double>(value);
    }
    if (relation != equal) constraint.value += relation == at_most ? 0.01 : -0.01;
    constraint.value = std::round(constraint.value * 1e5) / 1e5;
    if (constraint.terms.size() > 2) constraints.push_back(std::move(constraint));
  }
  return Space(std::move(parameters), std::move(constraints));
}

std::size_t digits_of(double number) {
  const std::string text = number_text(number);
  std::string digits = text.substr(0, text.find('e'));
  std::erase_if(digits, [](char letter) { return letter < '0'; });
  return digits.size() - std::min(digits.find_first_not_of('0'), digits.size());
}

std::string trial_name(TrialId id) { return "trial " + std::to_string(id); }

TEST_CASE("rounded settings are short, near, distinct and exactly within random constraints") {
  std::size_t numbers = 0;
  std::size_t short_numbers = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    std::vector<Params::Entry> inside;
    Optimizer optimizer(random_space(random, inside), {.seed = seed, .method = "random"});
    const double finer = std::round((std::get<double>(inside[0].value) * 1e5) + 1) / 1e5;
    const Params fixed = seed % 3 == 0 ? Params{{"x0", finer}} : Params();
    const std::vector<Trial> trials = optimizer.ask_fixed(4, fixed);
    const std::vector<Params> all = rounded_settings(optimizer, trials, fixed);
    const Encoding encoding(optimizer.space());
    REQUIRE(all.size() == trials.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      CAPTURE(optimizer.space().to_json(), seed, i);
      std::vector<Diagnostic> strays;
      static_cast<void>(encoding.checked(all[i], strays));
      CHECK(strays.empty());
      for (std::size_t j = 0; j < i; ++j) {
        const double gap =
            encoding.squared_distance(encoding.encode(trials[i].params), encoding.encode(trials[j].params));
        CHECK((all[i] != all[j] || gap < 1e-20));
      }
      const bool solvable = trials[i].params.number("x1") != 0 && trials[i].params.number("x2") != 0;
      for (const Constraint& constraint : optimizer.space().constraints())
        CHECK((holds_exactly(constraint, all[i]) || (!solvable && constraint.relation == equal)));
      for (const Parameter& parameter : optimizer.space().parameters()) {
        const double before = trials[i].params.number(parameter.name);
        const double after = all[i].number(parameter.name);
        const bool stays = parameter.step > 0 || before == 0 || fixed.contains(parameter.name);
        CHECK((after >= parameter.low && after <= parameter.high));
        CHECK(std::abs(after - before) <= (stays ? 0 : parameter.log ? before / 50 : parameter.high / 100));
        numbers += stays ? 0 : 1;
        short_numbers += !stays && digits_of(after) <= 4 ? 1 : 0;
      }
    }
  }
  CHECK(static_cast<double>(short_numbers) > 0.75 * static_cast<double>(numbers));
}

TEST_CASE("a blend on its limits gets no extra digit, and keeps its zeros") {
  const std::vector<std::string> names{"a", "b", "c", "d", "e", "f"};
  std::vector<Parameter> parts;
  Constraint total{.relation = equal, .value = 100};
  for (const std::string& name : names) {
    parts.push_back(real(name, 0, 100));
    total.terms.emplace_back(name, 1);
  }
  const Constraint cap{.terms = {{"a", 1}, {"b", 2}}, .relation = at_most, .value = 50};
  const Optimizer optimizer(Space(parts, {total, cap, at_most_nonzero(5, names)}));
  const Trial trial{
      .params = {{"a", 16.66}, {"b", 16.67}, {"c", 22.26}, {"d", 22.26}, {"e", 22.15}, {"f", 0}}};
  const Params rounded = rounded_settings(optimizer, {trial}, {}).front();
  CHECK(holds_exactly(total, rounded));
  CHECK(holds_exactly(cap, rounded));
  CHECK(rounded.number("f") == 0);
  for (const std::string& name : names) CHECK(digits_of(rounded.number(name)) <= 3);
}

TEST_CASE("where no decimals meet a constraint, only one number stays long") {
  const Constraint thirds{.terms = {{"a", 3}, {"b", 3}}, .relation = equal, .value = 1};
  const Optimizer optimizer(Space({real("a", 0, 1), real("b", 0, 1)}, {thirds}));
  const Trial trial{.params = {{"a", 0.1234567}, {"b", (1.0 / 3) - 0.1234567}}};
  const Params rounded = rounded_settings(optimizer, {trial}, {}).front();
  CHECK(std::abs(rounded.number("a") + rounded.number("b") - (1.0 / 3)) < 1e-15);
  CHECK(std::min(digits_of(rounded.number("a")), digits_of(rounded.number("b"))) <= 3);
}

TEST_CASE("digits follow the range, and are added only to keep suggestions apart") {
  Optimizer optimizer({real("t", 20, 120), real("c", 1e-5, 1, {.log = true}), array("w", {2}, -1, 1)});
  const auto at = [](double t, double c) {
    return Params{{"t", t}, {"c", c}, {"w", Vector{0.12345, -0.001}}};
  };
  const auto rounded_at = [](double t, double c) {
    return Params{{"t", t}, {"c", c}, {"w", Vector{0.12, 0}}};
  };
  optimizer.add(rounded_at(50, 0.5), 1);
  const std::vector<Params> all = rounded_settings(optimizer,
                                                   {{.params = at(103.99407615652308, 0.000405934)},
                                                    {.params = at(104.0123, 0.000405934)},
                                                    {.params = at(50.0123, 0.5)},
                                                    {.params = at(70.123456, 0.5), .reason = "a repeat"}},
                                                   {});
  CHECK(all[0] == rounded_at(104, 0.000406));
  CHECK(all[1].number("t") == 104.01);
  CHECK(all[2].number("t") == 50.01);
  CHECK(all[3] == at(70.123456, 0.5));
}

TEST_CASE("reasons give the model's expectation, and add up the influences of one place") {
  Optimizer optimizer(Space({real("x", 0, 1)}, {}, {.name = "yield", .goal = Goal::maximize}));
  const std::vector<Trial> asked{{.params = {{"x", 0.43}}, .reason = "exploring"}};
  CHECK(reasons_for(optimizer, asked, trial_name) ==
        Grid{{"expected yield", "yield low", "yield high", "reason", "influenced by"},
             {"", "", "", "exploring", ""}});
  CHECK(aims_of(optimizer) == "Maximising yield");

  for (int i = 0; i < 12; ++i)
    optimizer.add({{"x", std::floor(i / 2.0) / 5}}, 2000 + (160 * std::floor(i / 2.0)) + (i % 3 * 20));
  const std::vector<std::string> row = reasons_for(optimizer, asked, trial_name)[1];
  const Range interval = optimizer.intervals({asked[0].params}, true).front();
  CHECK(std::stod(row[0]) == Approx(2364).margin(20));
  CHECK(std::stod(row[1]) == Approx(interval.low).margin(0.5));
  CHECK(std::stod(row[2]) == Approx(interval.high).margin(0.5));
  CHECK(row[0].size() == 4);
  const std::vector<TrialInfluence> influences = optimizer.explain(asked[0].params);
  CHECK(row[4].starts_with(trial_name(influences[0].id) + (influences[0].influence > 0 ? " (+" : " (-")));
  CHECK(std::count(row[4].begin(), row[4].end(), '(') == 3);

  double sum = 0;
  for (const TrialInfluence& each : influences) sum += each.influence;
  const std::string together = reasons_for(optimizer, asked, [](TrialId) { return "all"; })[1][4];
  CHECK(std::stod(together.substr(together.find('(') + 1)) == Approx(sum).epsilon(0.05));
}

TEST_CASE("a report chooses the next experiments among the untried candidates, and keeps their digits") {
  Optimizer optimizer({real("x", 0, 1)});
  for (int i = 0; i < 6; ++i) optimizer.add({{"x", i / 5.0}}, i);
  const auto text_with = [&](std::vector<Params> candidates) {
    return make_report(optimizer, {.candidates = std::move(candidates)}).text;
  };
  const std::string text = text_with({{{"x", 0.2}}, {{"x", 0.987654321}}});
  CHECK(text.find("\n  1     0.987654321  ") != std::string::npos);
  CHECK(text.find("\n  2  ") == std::string::npos);
  CHECK(text.find("Probably not.") != std::string::npos);
  CHECK(text_with({{{"x", 0.2}}}).find("every candidate has been run") != std::string::npos);
  CHECK(text_with({}).find("every candidate has been run") != std::string::npos);
}

TEST_CASE("numbers are written as people write them") {
  CHECK(plain_number(2331.7, 3) == "2332");
  CHECK(plain_number(1234567.8, 6) == "1234568");
  CHECK(plain_number(-0.0000405934, 3) == "-0.0000406");
  CHECK(plain_number(1.5e-9) == "1.5e-9");
  CHECK(plain_number(2.04e20, 2) == "2e20");
  CHECK(text_of(Estimate{2330.4, {2196.2, 2464.9}}) == "2330 (95%: 2196 to 2465)");
  CHECK(text_of(Estimate{4.21234, {0.00123, 9.8765}}) == "4.2 (95%: 0 to 9.9)");
}

}  // namespace
}  // namespace nninf
