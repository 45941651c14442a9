// The program around the library may set any locale. Numbers are read and written as in C all the same.
#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

/// Compiles a locale from Debian's `locales` package into a temporary folder, and sets it for numbers.
class NumericLocale {
 public:
  explicit NumericLocale(const std::string& name) {
    REQUIRE(::mkdtemp(folder_.data()) != nullptr);
    REQUIRE(std::system(("localedef -f UTF-8 -i " + name + " " + folder_ + "/" + name).c_str()) == 0);
    ::setenv("LOCPATH", folder_.c_str(), 1);
    REQUIRE(std::setlocale(LC_NUMERIC, name.c_str()) != nullptr);
  }
  NumericLocale(const NumericLocale&) = delete;
  ~NumericLocale() {
    std::setlocale(LC_NUMERIC, "C");
    std::filesystem::remove_all(folder_);
  }

 private:
  std::string folder_ = "/tmp/nninf-XXXXXX";
};

Space space_up_to(const std::string& high) {
  return Space::from_json(R"({"parameters":[{"name":"x","type":"real","low":-1,"high":)" + high + "}]}");
}

Optimizer study_with_fractions() {
  Optimizer study(Space({real("x", -0.75, 12345.5), real("y", 1.5e-7, 0.25)}), {.method = "random"});
  study.run(bowl, 3);
  study.add(at(1234.5, 0.125), -2.5e-30, 0.75);
  return study;
}

}  // namespace

TEST_CASE("the locale's decimal mark changes no number") {
  const Optimizer usual = study_with_fractions();
  const std::string usual_text = usual.save();

  const NumericLocale locale(GENERATE("ps_AF", "de_DE"));  // a mark of two bytes, and a comma
  REQUIRE(std::string(std::localeconv()->decimal_point) != ".");

  CHECK(space_up_to("0.75").to_json() == Space({real("x", -1, 0.75)}).to_json());
  CHECK(space_up_to("-7.5E-1").to_json() == Space({real("x", -1, -0.75)}).to_json());
  CHECK_THAT(refusal([] { space_up_to("1.5e999"); }), Contains("overflow") && Contains("1.5e999"));
  CHECK(study_with_fractions().save() == usual_text);
  CHECK(Optimizer::load(usual_text).trials() == usual.trials());
}
