module;

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :names;
import :units;
import :words;

namespace nninf {
namespace {

constexpr std::string_view percentages =
    "yield|yld|ausbeute|rendement|conversion|conv|selectivity|purity|recovery";
constexpr std::string_view results =
    "ee|er|dr|impurity|impurities|ton|tof|sty|cost|price|loss|accuracy|score|result|response|outcome|"
    "measured|observed|"
    "rmse|mse|mae|auc|error|err|sd|std|stdev|stderr|variance|mean|average|avg|predicted|expected|"
    "od|absorbance|fluorescence|assay|titer|titre|biomass|growth|viability|activity|productivity|efficiency|"
    "removal|"
    "strength|hardness|roughness|modulus|elongation|viscosity|turbidity|slump|wear|defects|success|rating|"
    "porosity|latency|elapsed|runtime|throughput|hplc|gc|nmr|product|isolated|crude|residual|final";
constexpr std::string_view readings =
    "mass|weight|wt|rate|density|area|peak|signal|intensity|count|content|moisture|output|force";
constexpr std::string_view quantities =
    "temp|temperature|temperatur|time|zeit|minutes|hours|duration|age|pressure|conc|concentration|loading|"
    "equiv|eq|"
    "equivalents|ph|speed|rpm|flow|feed|dose|dosage|voltage|power|stir|stirring|agitation|aeration|inoculum|"
    "learning|"
    "heating|cooling|ramp|dilution|dropout|decay|epochs|setpoint|planned|nominal|factor";
constexpr std::string_view substances =
    "solvent|catalyst|precatalyst|ligand|base|acid|additive|reagent|substrate|nucleophile|electrophile|"
    "oxidant|"
    "compound|molecule|monomer|polymer|material|metal|salt|buffer|enzyme|strain|variety|drug|surfactant";

/// Brackets may also hold a unit that is not known, or a footnote's letter.
std::string_view without_units(std::string_view name) {
  while (!split_unit(name).unit.empty() &&
         !is_among(folded(split_unit(name).unit), "coded|actual|measured|weighed"))
    name = split_unit(name).name;
  return name;
}

std::string digits_in(std::string_view name) {
  std::string digits(name);
  std::erase_if(digits, [](char letter) { return letter < '0' || letter > '9'; });
  return digits;
}

Names words_in(std::string_view name) {
  const auto is_small = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  Names words{""};
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool is_letter =
        is_small(name[i]) || is_capital(name[i]) || name[i] == '#' || (name[i] & 0x80) != 0;
    const bool begins_word = i > 1 && is_capital(name[i]) && is_small(name[i - 1]) && is_small(name[i - 2]);
    if ((!is_letter || begins_word) && !words.back().empty()) words.emplace_back();
    if (is_letter) words.back() += name[i];
  }
  if (words.size() > 1 && words.back().empty()) words.pop_back();
  for (std::string& word : words) word = folded(word);
  // As in "flow_ml_min".
  while (words.size() > 1 && (is_among(words.back(), "ml|ul") ||
                              (is_known_unit(words.back()) && !is_among(words.back(), quantities))))
    words.pop_back();
  return words;
}

}  // namespace

bool NameHints::has(std::string_view among) const {
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_among(word, among); });
}

bool NameHints::has_only(std::string_view among) const {
  return std::all_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_among(word, among); });
}

NameHints hints_in(std::string_view name) {
  const std::string_view own = without_factor_letter(name);
  NameHints hints{.words = words_in(without_units(own)), .digits = digits_in(without_units(own))};
  const bool is_lettered = own.size() < name.size();
  const bool is_response =
      (is_lettered && (name[0] == 'Y' || name[1] != ':')) ||
      (hints.words.size() > 1 && hints.words.front() == "y" && name[1] >= '0' && name[1] <= '9');
  hints.factor = is_lettered && !is_response && (own.size() > 1 || own[0] > 'Z');  // "A:B" is a ratio
  hints.substance = hints.has(substances);
  hints.ends_in_substance = is_among(hints.words.back(), substances);
  hints.setting = hints.substance || hints.has(quantities);
  // "Growth temperature" is set, but "final pH" and "catalyst activity" are not.
  const bool qualifies_setting = is_among(hints.words.back(), quantities) &&
                                 !hints.has("final|measured|observed|residual|product|wall|elapsed");
  const bool is_speed_of_process =
      hints.has("rate") && hints.has("reaction|initial|production|uptake") && !hints.setting;
  const bool is_time_taken = hints.has("wall|cpu|gpu") && hints.has("time|clock");
  hints.result = is_response || is_speed_of_process || is_time_taken ||
                 ((hints.has(percentages) || hints.has(results)) && !qualifies_setting);
  hints.setting = hints.setting && !hints.result;
  hints.reading = hints.has(readings) && !hints.setting;
  hints.actual = hints.has("actual|weighed|real|dispensed|achieved|act");
  hints.recipe =
      !hints.substance && hints.has(
                              "formulation|formula|recipe|mix|mixture|blend|treatment|trt|condition|"
                              "conditions|code|combination|design|point|batch|config|configuration");
  hints.coded = hints.has("coded|cod|scaled|normalised|normalized|pseudo") ||
                (hints.words.size() > 1 && is_among(hints.words.back(), "code|level|lvl|norm"));
  const auto holds = [&](std::string_view part) { return own.find(part) != own.npos; };
  hints.combined = hints.has("total|tot|sum") || holds("*") || holds("×") || holds(" x ") || holds("_x_");
  hints.planned = hints.has("planned|nominal|setpoint|loading") || holds("quiv");
  hints.weight = hints.has("mass|weight|added|batched|charged");
  hints.derived = hints.combined ||
                  hints.has("ratio|per|over|log|ln|lg|sqrt|squared|inverse|inv|calc|calculated") ||
                  without_units(own).find_first_of("/*^+") != std::string_view::npos;
  return hints;
}

bool extends(const NameHints& longer, const NameHints& shorter) {
  const auto is_in_longer = [&](const std::string& word) {
    return std::count(longer.words.begin(), longer.words.end(), word) > 0;
  };
  return longer.words.size() > shorter.words.size() &&
         std::all_of(shorter.words.begin(), shorter.words.end(), is_in_longer);
}

bool are_kin(const NameHints& a, const NameHints& b) {
  if (a.words == b.words) return a.digits == b.digits;  // "x1" and "x2" are two
  constexpr std::size_t longest_unit = 3;
  const auto is_word = [](const std::string& word) { return word.size() > longest_unit; };
  const auto [in_a, in_b] = std::mismatch(a.words.begin(), a.words.end(), b.words.begin(), b.words.end());
  const bool differ_in_units = in_a - a.words.begin() >= 2 && std::none_of(in_a, a.words.end(), is_word) &&
                               std::none_of(in_b, b.words.end(), is_word);
  // One letter after one word more often tells two things apart, as in "conc_a", but not after a temperature.
  const auto is_on_a_scale = [](const NameHints& hints) {
    return hints.words.size() == 2 && is_among(hints.words[0], "t|temp|temperature") &&
           is_among(hints.words[1], "c|k|f|celsius|kelvin|fahrenheit");
  };
  return differ_in_units || (is_on_a_scale(a) && is_on_a_scale(b)) || extends(a, b) || extends(b, a);
}

std::optional<Range> range_by_name(const NameHints& hints, std::string_view unit) {
  if (!unit.empty() && unit != "%") return std::nullopt;
  if (hints.words.back() == "ee") return Range{-100, 100};  // the excess may be of the other enantiomer
  return is_among(hints.words.back(), percentages) ? std::optional(Range{0, 100}) : std::nullopt;
}

}  // namespace nninf
