#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <random>
#include <sstream>
#include <string>
#include <utility>
#include <variant>
#include <vector>

import nninf;
import nninf.report;
import nninf.table;
import nninf.worksheet;

namespace {

using namespace nninf;

Space blend() {
  return Space::from_json(R"({"objectives": [{"name": "yield", "goal": "maximize"}], "parameters": [
    {"name": "a", "type": "real", "low": 0, "high": 100}, {"name": "b", "type": "real", "low": 0, "high": 100},
    {"name": "c", "type": "real", "low": 0, "high": 100}, {"name": "dose", "type": "real", "low": 0, "high": 1.5},
    {"name": "solvent", "type": "choice", "values": ["water", "oil"]}],
    "constraints": [{"formula": "a + b + c == 100"}]})");
}

Space oven() {
  return Space({real("heat", 20, 120), real("hours", 1, 9)}, {}, {.name = "yield", .goal = Goal::maximize});
}

struct Sheet {
  explicit Sheet(Space space, std::size_t seed = 0) : optimizer(std::move(space), {.seed = seed}) {}

  void suggest(std::size_t count, const Params& fixed = {}) {
    optimizer.ask_fixed(count, fixed);
    logbook = completed(logbook, optimizer);
  }
  void edit(const RowEdit& change) { logbook = amend(optimizer, logbook, {change}); }
  /// With each discrepancy decided as the page proposes.
  Return take(const std::string& table) {
    const Return found = match_table(optimizer, logbook, table);
    std::vector<RowEdit> edits = found.fills;
    edits.insert(edits.end(), found.annotations.begin(), found.annotations.end());
    edits.insert(edits.end(), found.additions.begin(), found.additions.end());
    for (const Discrepancy& each : found.discrepancies) {
      if (const auto& chosen = each.seems_new ? each.addition : each.correction) edits.push_back(*chosen);
    }
    logbook.number_column = found.number_column;
    logbook = amend(optimizer, logbook, edits);
    return found;
  }
  [[nodiscard]] std::string csv() const { return write_worksheet(optimizer, logbook); }
  [[nodiscard]] std::vector<WorksheetRow> rows() const { return worksheet_rows(optimizer, logbook); }

  Optimizer optimizer;
  Logbook logbook;
};

Grid cells_of(const std::string& csv) {
  Grid cells;
  std::istringstream lines(csv);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream row(line + ',');
    cells.emplace_back();
    for (std::string cell; std::getline(row, cell, ',');) cells.back().push_back(cell);
  }
  return cells;
}

std::string csv_of(const Grid& cells) {
  std::string text;
  for (const auto& row : cells) text += csv_line(row);
  return text;
}

constexpr auto three_runs = "Run,heat,hours,yield,Notes\n1,40,2,30.5,\n2,60,4,55,cloudy\n4,80,6,70,=late\n";

}  // namespace

TEST_CASE("a sheet that is formatted, shuffled and filled in gives each trial its own result") {
  const auto seed = GENERATE(range<std::size_t>(0, 8));
  const bool keeps_numbers = GENERATE(true, false);
  Sheet sheet(blend(), seed);
  sheet.suggest(12);
  Grid cells = cells_of(sheet.csv());
  for (std::size_t i = 1; i < cells.size(); ++i) {
    CHECK(std::stod(cells[i][1]) + std::stod(cells[i][2]) + std::stod(cells[i][3]) ==
          Approx(100).epsilon(1e-14));
    for (std::size_t k = 0; k < 5; ++k) {
      CHECK(cells[i][k].size() <= 6);
      cells[i][k] = fmt::format("{:.2f}", std::stod(cells[i][k]));
    }
    cells[i].back() = std::to_string(10 + i - 1);
  }
  std::mt19937 random(seed);
  std::shuffle(cells.begin() + 1, cells.end(), random);
  for (auto& row : cells) row.erase(row.begin(), row.begin() + (keeps_numbers ? 0 : 1));

  CHECK(sheet.take(csv_of(cells)).fills.size() == 12);
  CHECK(sheet.take(csv_of(cells)).known == 12);
  REQUIRE(sheet.optimizer.trials().size() == 12);
  for (const Trial& trial : keeps_numbers ? sheet.optimizer.trials() : std::vector<Trial>())
    CHECK(trial.value == 10 + trial.id);
}

TEST_CASE("a held value keeps its digits, and a table of exact settings still matches") {
  Sheet sheet(blend());
  sheet.suggest(3, {{"dose", 1.12345}});
  for (const WorksheetRow& row : sheet.rows()) CHECK(row.trial.params.number("dose") == 1.12345);
  const Return found = sheet.take(to_csv(sheet.optimizer));
  CHECK(found.known == 3);
  CHECK(found.warnings.empty());
}

TEST_CASE("run numbers and notes are kept, go on in their style, and stay text") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  CHECK(sheet.csv() == "Run,heat,hours,yield,Notes\n1,40,2,30.5,\n2,60,4,55,cloudy\n4,80,6,70,'=late\n");
  sheet.suggest(1);
  CHECK(sheet.rows().back().entry.number == "5");
  CHECK(sheet.take(sheet.csv()).annotations.empty());

  Sheet coded(oven());
  coded.take("Exp. no.,heat,hours,yield\nJS-099,40,2,30\nblank,50,2,31\n");
  coded.suggest(2);
  CHECK(coded.rows().back().entry.number == "JS-101");
}

TEST_CASE("a row whose settings and result are all corrected is still that row") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  const Return found = sheet.take("Run,heat,hours,yield\n1,40,2,30.5\n2,65,5,58\n");
  REQUIRE(found.discrepancies.size() == 1);
  CHECK(found.discrepancies[0].differences ==
        std::vector<std::string>{"heat: 60 → 65", "hours: 4 → 5", "yield: 55 → 58"});
  CHECK(cells_of(sheet.csv())[2] == std::vector<std::string>{"2", "65", "5", "58", "cloudy"});
  CHECK(sheet.rows().size() == 3);
}

TEST_CASE("an older copy of the table undoes neither corrected settings nor a removal") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  sheet.edit({.trial = 1, .params = Params{{"heat", 99}, {"hours", 1}}});
  sheet.optimizer.retract(2);
  const std::string before = sheet.csv();
  const Return found = sheet.take(three_runs);
  CHECK(found.known == 2);
  CHECK(found.discrepancies.size() == 1);
  CHECK(sheet.csv() == before);
}

TEST_CASE("suggestions that were run at rough settings take those") {
  Sheet sheet(oven());
  sheet.suggest(2);
  sheet.take("experiment,heat,hours,yield\n0,21,1,5\n1,119,9,6\n");
  CHECK(sheet.csv() == "experiment,heat,hours,yield\n0,21,1,5\n1,119,9,6\n");
}

TEST_CASE("another table that counts from 1 holds other runs, and a new number is a replicate") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  sheet.take("Run,heat,hours,yield\n1,100,8,12\n");
  CHECK(sheet.rows().back().entry.number == "5");
  CHECK(sheet.rows().back().entry.notes == NamedCells{{"numbered as", "1"}});
  CHECK(sheet.take("Run,heat,hours,yield\n9,40,2,30.5\n").additions.size() == 1);
  sheet.take("Run,heat,hours,yield\n12,45,3,33\n12,55,5,44\n");
  CHECK(sheet.rows().back().entry.number == "13");
}

TEST_CASE("a formatted result is no correction, but a small change by hand is") {
  Sheet sheet(oven());
  sheet.take("Run,heat,hours,yield\n1,40,2,0.3456\n2,60,4,0.44\n");
  const Return formatted = sheet.take("Run,heat,hours,yield\n1,40,2,0.35\n2,60,4,0.44\n");
  CHECK(formatted.known == 2);
  CHECK(formatted.warnings.size() == 1);
  CHECK(sheet.take("Run,heat,hours,yield\n2,60,4,0.4\n").discrepancies.size() == 1);
}

TEST_CASE("a cleared result leaves its row to be run, under the same number") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  sheet.edit({.trial = 1, .results = {{"yield", {}}}});
  CHECK(cells_of(sheet.csv())[2] == std::vector<std::string>{"2", "60", "4", "", "cloudy"});
  CHECK(sheet.optimizer.pending().size() == 1);
}

TEST_CASE("typed and pasted results are read as a table's are") {
  Sheet sheet(oven());
  std::vector<Diagnostic> warnings;
  CHECK(typed_result(oven(), "yield", "81%", warnings) == 81);
  CHECK(typed_result(oven(), "yield", "41,5", warnings) == 41.5);
  CHECK(!typed_result(oven(), "yield", " ", warnings));
  CHECK_THROWS_AS(typed_result(oven(), "yield", "1,250", warnings), Error);
  CHECK_THROWS_AS(typed_result(oven(), "yield", "high", warnings), Error);

  sheet.take(three_runs);
  sheet.suggest(1);
  const Return found = match_cells(sheet.optimizer, sheet.logbook, "Yield\r\n30,5\r\n\r\n71\r\nfailed\r\n",
                                   {0, 1, 2, 3}, {"yield"});
  CHECK(found.known == 1);
  CHECK(found.discrepancies.at(0).differences == std::vector<std::string>{"yield: 70 → 71"});
  CHECK(std::isnan(found.fills.at(0).results.at("yield").value.value()));
  CHECK_THROWS_AS(match_cells(sheet.optimizer, sheet.logbook, "1\n2\n", {0}, {"yield"}), Error);
}

TEST_CASE("a campaign joins a study that has begun, and leaves it as it was") {
  Sheet sheet(oven());
  sheet.take(three_runs);
  sheet.suggest(2);
  std::string table = "heat,hours,yield\n";
  for (int i = 0; i < 20; ++i) table += fmt::format("{},{},{}\n", 20 + (5 * i), 1 + (i % 8), 2 * i);
  std::vector<Diagnostic> warnings;
  const Optimizer taught = Optimizer::load(with_campaign(sheet.optimizer, "last year", table, warnings));
  CHECK(taught.trials() == sheet.optimizer.trials());
  CHECK(taught.sources().at(0).results == 20);
  CHECK(without_campaign(taught, "last year") == sheet.optimizer.save());
  CHECK_THROWS_AS(with_campaign(taught, "blank", "heat,hours,yield\n40,2,\n", warnings), Error);
}

TEST_CASE("a part of a mixture has a curve, along which the others give way") {
  Optimizer optimizer(blend());
  optimizer.run([](const Params& params) { return params.number("a"); }, 15);
  const std::vector<EffectCurve> curves = effect_curves(optimizer, "yield", 5);
  const auto curve =
      std::ranges::find(curves, "a", [](const EffectCurve& each) { return each.importance.name; });
  REQUIRE(curve != curves.end());
  CHECK(curve->points.size() > 20);
  for (const auto& [share, estimate] : curve->points)
    CHECK(estimate.median == Approx(std::get<double>(share)).margin(10));
}

TEST_CASE("a study that is cut off says where, and a whole one says nothing") {
  Sheet sheet(oven());
  sheet.suggest(1);
  sheet.optimizer.tell(0, 5);
  const std::string text = sheet.optimizer.save();
  const std::vector<Diagnostic> warnings =
      Optimizer::load(text.substr(0, text.size() - 9)).take_diagnostics();
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].code == "torn_study");
  CHECK(warnings[0].line == 3);
  CHECK(Optimizer::load(text.substr(0, text.size() - 1)).take_diagnostics().empty());
}
