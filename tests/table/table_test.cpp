#include <catch2/catch.hpp>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.table;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using Catch::Contains;
using Cases = std::vector<std::pair<std::string, std::string>>;

Space bakery() {
  return Space({real("oven temp", -10, 2000), choice("flour", {"rye", "épeautre"})}, {}, {.name = "taste"});
}

std::string rewritten(const std::string& bytes) {
  return write_table(read_table(bytes, bakery()).rows, bakery());
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

TEST_CASE("a table reads the same however it was saved", "[table]") {
  const std::string clean = "oven temp,flour,taste\n1250.5,rye,-1.125\n20,épeautre,\n";
  const std::u16string wide = u"oven temp\tflour\ttaste\r\n1250.5\trye\t-1.125\r\n20\tépeautre\t\r\n";
  const std::vector<std::string> variants{
      clean,
      "oven temp（°C）,flour,taste,note\n-,,---\n1250.5,rye,-1.125\n20,épeautre,,br\xFBl\xE9\n",
      "\xEF\xBB\xBF" + clean,
      utf16(u"\uFEFF" + wide, false),
      utf16(u"\uFEFF" + wide, true),
      utf16(wide, false),
      "oven temp,flour,taste\r1250.5,rye,-1.125\r20,\xE9peautre",
      "sep=;\noven temp;flour;taste\n1.250,5;rye;-1,125\n20;épeautre;\n",
      "oven temp,flour,taste\n\"1 250,5\",rye,\"−1,125\"\n20,e\u0301peautre,pending\n",
      "Baking, \"week\" 3\n\n,,\n" + clean + ",,\n\n# the end\n",
      " Oven_Temp , FLOUR,\u00A0Taste\n \"1,250.50\" , Rye ,-1.125E+00\n+20, ÉPEAUTRE , \n",
      (",taste,note,flour,oven temp,\n0,-1.125,\"two\nlines, "
       "\"\"quoted\"\"\",rye,1250.5,\n1,,,épeautre,20,\n,,bye\n"),
      "oven temp,flour,taste\n1250.5,rye,-1.125\noven temp,flour\n20,épeautre\n"};
  for (const std::string& variant : variants) CHECK(rewritten(variant) == clean);
  CHECK(messages_of(read_table("", bakery()).warnings) == std::vector<std::string>{"the table is empty"});
}

TEST_CASE("what could be misread is refused with its line", "[table]") {
  const std::string header = "oven temp,flour,taste\n";
  const Cases cases{
      {"oven temp,flour,score\n1,rye,2\n", R"(line 1: the header is missing the column "taste")"},
      {"oven temp,flour,taste,taste\n", R"(columns 3 and 4 are both "taste")"},
      {header + "1,rye,\"1,234\"\n", R"(line 2: "taste" is "1,234", which could mean 1.234 or 1234)"},
      {"oven temp;flour;taste\n1;rye;1.234\n", "could mean"},
      {header + "1,rye,2\r\n\r\n1,rye,2,5\r\n", "line 4: it has 4 cells, but the header has 3"},
      {header + "1,rye,45%\n2,rye,0.5\n", "50 or 0.5"},
      {header + "<0.1,rye,1\n", R"("oven temp" is "<0.1", but must be a number)"},
      {header + "1,rye,1.2.3\n", "must be a number"},
      {header + "1,rye,1 2\n", "must be a number"},
      {header + ",rye,2\n", R"(line 2: "oven temp" is empty)"},
      {header + "nan,rye,2\n", "must be a number"},
      {header + "1,r-ye,2\n",
       R"(line 2: "flour" is "r-ye", but must be one of its labels; did you mean "rye"?)"},
      {header + "1,,2\n", R"(line 2: "flour" is empty)"},
      {header + "1,\"rye,2\n3,rye,4\n", "line 2: a quote opens and never closes"},
      {"oven temp,flour,taste,stderr\n1,rye,2,-1\n", "at least 0"},
      {"PK\3\4", "save the sheet as CSV"},
      {header + std::string(1'200'000, ','), "limit"}};
  for (const auto& [bytes, message] : cases) CHECK_THROWS_WITH(rewritten(bytes), Contains(message));
}

TEST_CASE("a result is a number, a failure or pending", "[table]") {
  const Table table = read_table(
      "oven temp,flour,taste,Standard error\n1,rye,2,0.5\n\n2,rye,NaN,\n3,rye,Failed,1\n4,rye,NA,\n",
      bakery());
  CHECK(write_table(table.rows, bakery()) ==
        "oven temp,flour,taste,taste_stderr\n1,rye,2,0.5\n2,rye,failed,\n3,rye,failed,\n4,rye,,\n");
  CHECK(table.rows.at(1).line == 4);
  CHECK_THAT(table.warnings.at(0).message, Contains(R"(line 6: "NA" in column "taste" is read as pending)"));
}

TEST_CASE("candidates need no result, and earlier results may lie outside the space", "[table]") {
  CHECK(read_table("flour,oven temp\nrye,5\n", bakery(), TableKind::candidates).rows.at(0).params ==
        Params{{"oven temp", 5}, {"flour", "rye"}});
  CHECK(read_table("flour,oven temp,taste\noat,9000,1\n", bakery(), TableKind::earlier).rows.at(0).params ==
        Params{{"oven temp", 9000}, {"flour", "oat"}});
  CHECK(read_table("x\n0,5\n", Space{real("x", 0, 1)}, TableKind::candidates).rows.at(0).params.number("x") ==
        0.5);
}

TEST_CASE("names and labels that differ only in case stay apart", "[table]") {
  const Space space{choice("T", {"CO", "Co", "010"}), real("t", 0, 1)};
  CHECK(write_table(read_table("t,T,value\n1,Co,1\n0,10,2\n", space).rows, space) ==
        "T,t,value\nCo,1,1\n010,0,2\n");
  CHECK_THROWS_WITH(read_table("t,T,value\n1,co,1\n", space), Contains("close to two labels"));
}

TEST_CASE("text never becomes a formula, and reads back as it was", "[table]") {
  const std::vector<std::string> labels{"=1+1", "'=1+1",  "+a",  "-a", "@a",  "\ta", " =a",
                                        "'a",   "'",      "",    " ",  "a ",  "a",   "a,b",
                                        "a\"b", "a\r\nb", "# a", "=c", "1,5", "1.5"};
  const Space space{choice("=c", labels)};
  const auto cell_of = [&](const std::string& label) {
    return write_table({{.params = {{"=c", label}}}}, space, TableKind::candidates);
  };
  CHECK(cell_of("=1+1") == "'=c\n'=1+1\n");
  CHECK(cell_of(" =a") == "'=c\n\"' =a\"\n");
  for (const std::string& label : labels) {
    CHECK(read_table(cell_of(label), space, TableKind::candidates).rows.at(0).params.label("=c") == label);
  }
}

TEST_CASE("numbers read back to the last bit", "[table]") {
  const Space space{real("rate", 1e-9, 0.2, {.log = true}), real("x", -9, 9, {.step = 0.001}),
                    array("a", {2, 2}, -1e20, 1e20)};
  const Encoding encoding(space);
  Random random(1);
  std::vector<TableRow> rows(100);
  for (TableRow& row : rows)
    row = {.params = encoding.decode(encoding.sample(random)), .value = random.normal()};
  const Table table = read_table(write_table(rows, space), space);
  REQUIRE(table.rows.size() == rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    REQUIRE((table.rows[i].params == rows[i].params && table.rows[i].value == rows[i].value));
  }
}

TEST_CASE("a drafted space reads its table, and takes appended rows back", "[table]") {
  const std::string bytes =
      "run;oven temp;flour;taste\r\n1;200,5;rye;7\r\n2;180;\xE9peautre;6\r\n3;230;rye;5";
  const Draft draft = draft_space(bytes, {.maximize = {"Taste"}});
  CHECK(draft.space == Space({real("oven temp", 180, 230), choice("flour", {"rye", "épeautre"})}, {},
                             {.name = "taste", .goal = Goal::maximize}));
  CHECK(rows_to_append(bytes, draft.space, {{{{"oven temp", 190.25}, {"flour", "épeautre"}}}}, {}, false) ==
        "\r\n;190,25;\xE9peautre;\r\n");
}

TEST_CASE("any jumble of awkward cells is drafted and read, or refused", "[table]") {
  const std::vector<std::string> cells{"1",    "2,5",   "<1",   "40 °C", "2 h",   "30 min",   "45%",
                                       "n.d.", "Total", "# a",  "\"",    "",      "THF",      "thf",
                                       "=A1",  "yes",   "no",   "1e9",   "-3",    "\"\"\"\"", "7",
                                       "8",    "0",     "0.25", "12.5",  "1.234", "fail",     "3 ± 1"};
  Random random(1);
  std::size_t drafted = 0;
  for (int table = 0; table < 300; ++table) {
    std::vector<std::vector<std::string>> columns(3);
    for (auto& column : columns)
      column = {cells[random.index(cells.size())], cells[random.index(cells.size())], "5"};
    std::string bytes = "a;b (h);y\n";
    for (int row = 0; row < 5; ++row) {
      for (const auto& column : columns)
        bytes += column[random.index(3)] + (&column == &columns.back() ? '\n' : ';');
    }
    std::optional<Space> space;
    try {
      space = draft_space(bytes, {.minimize = {"y"}}).space;
    } catch (const Error&) {
      continue;
    }
    ++drafted;
    INFO(bytes);
    CHECK(!read_table(bytes, *space).rows.empty());
  }
  CHECK(drafted > 20);
}

TEST_CASE("a table goes through an optimizer, which leaves out what was retracted") {
  Optimizer optimizer(bakery());
  const auto ids = optimizer.add(
      read_csv(bakery(), "Oven Temp;Flour;Taste\n200;rye;7,5\n210;rye;99\n220;rye;failed\n230;rye;\n")
          .experiments);
  optimizer.retract(ids.at(1));
  CHECK(to_csv(optimizer) == rewritten("oven temp,flour,taste\n200,rye,7.5\n220,rye,failed\n230,rye,\n"));
}

TEST_CASE("problems, warnings and doubts have their codes and their places") {
  try {
    read_csv(bakery(), "oven temp,flour,taste\nhot,rye,1\n1,rye,good\n");
    FAIL("it was read");
  } catch (const Error& error) {
    CHECK(error.diagnostic().message == error.what());
    REQUIRE(error.problems().size() == 2);
    CHECK(error.problems()[1].code == "invalid_cell");
    CHECK(error.problems()[1].line == 3);
    CHECK(error.problems()[1].column == "taste");
  }
  std::vector<Diagnostic> found;
  const auto [experiments, warnings] = read_csv(bakery(), "oven temp,flour,taste\n1,rye,<2\n", found);
  CHECK(found.at(0).message == warnings.at(0));
  CHECK("line 2: " + found.at(0).detail == warnings.at(0));
  const auto [space, notes] = draft_space("x,y,z\n1,5,0.3\n9,2,0.1\n4,3,0.8\n", {.maximize = {"y"}}, found);
  CHECK(found.at(0).code == "doubtful_omission");
  CHECK(found.at(0).message == notes.back());
}

}  // namespace
}  // namespace nninf
