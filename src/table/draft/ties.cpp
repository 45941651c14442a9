module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :dependence;
import :header;
import :names;
import :profile;
import :ties;
import :words;

namespace nninf {
namespace {

// Shares of a column's variance that a formula leaves unexplained.
constexpr double rounded = 0.003;        // as by rounding to two digits
constexpr double weighed = 0.03;         // as by weighing to 2%, over a twofold range
constexpr double weighed_by_name = 0.3;  // over a narrow range, if the name says what it is

// What names and values add to the log odds of a link.
constexpr double for_kin = 5;
constexpr double for_coded = 4.5;
constexpr double for_derived = 3;
constexpr double for_balance = 2;  // nobody plans two factors that always change together
/// A time that has so far risen with the temperature is still a setting.
constexpr double for_two_settings = -5;

/// Whether the follower never falls as the leader rises, or never rises. Requires that the leader determines
/// it.
bool is_monotone(const ColumnProfile& follower, const ColumnProfile& leader, const RowList& rows) {
  std::vector<std::size_t> image(leader.distinct(), ColumnProfile::blank);
  for (const std::size_t row : rows) {
    if (leader.has(row) && follower.has(row)) image[leader.codes[row]] = follower.codes[row];
  }
  std::erase(image, ColumnProfile::blank);
  return std::is_sorted(image.begin(), image.end()) || std::is_sorted(image.rbegin(), image.rend());
}

/// An amount as weighed is about proportional to its plan, and the labels may set the factor.
bool is_proportional(const Profile& profile, const ColumnProfile& column, const Formula& formula) {
  constexpr double tolerance = 0.2;
  constexpr double most_scatter = 0.03;  // of its size, about a label's own amount
  if (formula.terms.empty())
    return std::sqrt(formula.unexplained) * column.range() / 2 < most_scatter * column.numbers.back();
  if (formula.terms.size() > 1 || formula.form.log_x != formula.form.log_y) return false;
  const double top = profile[formula.terms.front()].numbers.back();
  const double elasticity = formula.slopes.front() * (formula.form.log_y ? 1 : top / formula.at(0, {top}));
  return std::abs(elasticity - 1) < tolerance;
}

/// "F1", "F2", …: a stem and a number.
struct Serial {
  std::string stem;
  double last = 0;
  std::size_t width = 0;  // with leading zeros
};

std::optional<Serial> serial_of(const ColumnProfile& column) {
  if (column.is_numeric) return Serial{.last = column.numbers.back()};
  std::optional<Serial> serial;
  for (const std::string& label : column.labels) {
    const std::size_t digits = label.find_last_not_of("0123456789") + 1;
    if (!serial) serial = Serial{label.substr(0, digits), 0, label.size() - digits};
    if (digits == label.size() || label.substr(0, digits) != serial->stem) return std::nullopt;
    serial->last = std::max(serial->last, parse_number(label.substr(digits)).value_or(0));
    serial->width = std::min(serial->width, label.size() - digits);
  }
  return serial;
}

/// As many as its numbers have, but enough to tell a thousandth of its range.
int decimals_for(const ColumnProfile& column) {
  constexpr int most = 12;
  int decimals = 0;
  const auto has_more = [&](double number) {
    const double scaled = number * std::pow(10, decimals);
    return std::abs(scaled - std::round(scaled)) > 1e-9 * std::abs(scaled);
  };
  while (decimals < most && std::any_of(column.numbers.begin(), column.numbers.end(), has_more)) ++decimals;
  return std::max(decimals, static_cast<int>(std::ceil(3 - std::log10(column.range()))));
}

double to_decimals(double number, int decimals) {
  return parse_number(fmt::format("{:.{}f}", number, decimals)).value_or(number) + 0.0;  // never −0
}

/// Straight lines between the rows' values, for a curve of no known form.
std::function<std::optional<double>(const Params&)> interpolation(const ColumnProfile& leader,
                                                                  const ColumnProfile& column) {
  std::map<double, double> curve;
  for (std::size_t row = 0; row < column.codes.size(); ++row) {
    if (leader.has(row) && column.has(row)) curve.emplace(leader.number(row), column.number(row));
  }
  return [curve, name = leader.name,
          decimals = decimals_for(column)](const Params& params) -> std::optional<double> {
    const auto* x = std::get_if<double>(&params.at(name));
    const auto above = x != nullptr ? curve.lower_bound(*x) : curve.end();
    if (above == curve.end() || above == curve.begin()) return std::nullopt;
    const auto below = std::prev(above);
    return to_decimals(
        std::lerp(below->second, above->second, (*x - below->first) / (above->first - below->first)),
        decimals);
  };
}

}  // namespace

bool looks_coded(const ColumnProfile& column) {
  if (!column.is_numeric) {
    return std::all_of(column.labels.begin(), column.labels.end(), [](const std::string& label) {
      return is_among(word_of(label), "low|lo|l|mid|medium|med|m|center|centre|high|hi|h|+|-|0");
    });
  }
  constexpr double widest = 3;  // of an axial point, or of a z-score
  const double low = column.numbers.front();
  const double high = column.numbers.back();
  const bool is_centred = low < 0 && high > 0 && std::max(high, -low) <= widest &&
                          std::min(high, -low) > 0.3 * std::max(high, -low);
  const bool is_lettered =
      column.name.size() == 1 || (column.name.size() <= 3 && parse_number(column.name.substr(1)));
  // Rows that were appended may lie between the levels, so the first rows decide.
  constexpr std::size_t first_rows = 8;
  const auto is_whole = [](double number) { return number == std::round(number); };
  bool is_index = is_lettered && (low == 0 || low == 1) &&
                  static_cast<double>(std::count_if(column.numbers.begin(), column.numbers.end(),
                                                    is_whole)) == high - low + 1;
  for (std::size_t row = 0; row < std::min(first_rows, column.codes.size()); ++row)
    is_index = is_index && (!column.has(row) || is_whole(column.number(row)));
  const bool is_fraction = low == 0 && high == 1 && column.distinct() > 2;
  return column.hints.coded || (column.unit.empty() && (is_centred || (is_index && !is_fraction)));
}

LinkFinder::LinkFinder(const Profile& profile, RowList rows, double rivals)
    : profile_(profile), rows_(std::move(rows)), log_rivals_(std::log(std::max(rivals, 1.0))) {
  constexpr std::size_t most_rows = 300;
  // The golden ratio's multiples keep out of step with any cycle in the rows.
  constexpr double golden = 0.6180339887498949;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (std::fmod(golden * static_cast<double>(i), 1) * static_cast<double>(rows_.size()) < most_rows)
      sample_.push_back(rows_[i]);
  }
}

double LinkFinder::prior_of(const ColumnProfile& column, const Places& leaders) const {
  const auto is_kin = [&](std::size_t k) { return are_kin(column.hints, profile_[k].hints); };
  const ColumnProfile& leader = profile_[leaders.front()];
  const bool is_balanced =
      column.is_numeric ? std::equal(column.counts.begin(), column.counts.end(), column.counts.rbegin())
                        : std::count(column.counts.begin(), column.counts.end(), column.counts.front()) ==
                              std::ssize(column.counts);
  const double prior = is_balanced && column.filled() >= 2 * column.distinct() ? for_balance : 0;
  if (std::any_of(leaders.begin(), leaders.end(), is_kin) || column.hints.has("smiles|inchi|inchikey|cas"))
    return prior + for_kin;
  if (looks_coded(column) && !looks_coded(leader)) return prior + for_coded;
  if (column.hints.derived || column.hints.actual) return prior + for_derived;
  return prior + (column.hints.setting && leader.hints.setting ? for_two_settings : 0);
}

std::optional<Link> LinkFinder::between(const ColumnProfile& column, const ColumnProfile& leader) const {
  constexpr double least_rank_correlation = 0.8;  // a quick look rules out most pairs
  constexpr std::size_t least_in_order = 8;       // 2 of 8! orders rise or fall throughout
  const bool are_numbers = column.is_numeric && leader.is_numeric;
  if (are_numbers && std::abs(correlation(column, leader, sample_, true)) < least_rank_correlation)
    return std::nullopt;
  const Places leaders{leader.position};
  std::optional<Link> link;
  const double prior = prior_of(column, leaders);
  // A number may happen to tell a label apart, as a weighed amount does its reagent. It leads only its own
  // copies.
  const bool may_lead = !leader.is_numeric || leader.distinct() == column.distinct() ||
                        (are_numbers && 5 * column.distinct() >= 4 * leader.distinct());
  const std::optional<double> repeats =
      may_lead ? lookup_evidence(profile_, column, leaders, rows_) : std::nullopt;
  if (repeats && (!are_numbers || is_monotone(column, leader, rows_))) {
    const auto count = static_cast<double>(column.distinct());
    const double order =
        are_numbers && column.distinct() >= least_in_order ? std::lgamma(count + 1) - std::log(2) : 0;
    link = Link{leaders, *repeats + order + prior - log_rivals_, !column.hints.result || !are_numbers};
    if (*repeats == 0 && order == 0 && !leader.is_numeric && leader.distinct() != column.distinct())
      return std::nullopt;
  }
  if (!column.is_numeric || (link && !leader.is_numeric)) return link;

  std::optional<Formula> best;
  for (const auto& [log_y, log_x] : {std::pair{false, false}, {true, true}, {false, true}, {true, false}}) {
    if (log_x && !leader.is_numeric) break;
    const Formula::Form form{log_y, log_x, leader.is_numeric ? std::nullopt : std::optional(leader.position)};
    const std::optional<Formula> formula =
        fit_formula(profile_, column, leader.is_numeric ? leaders : Places(), form, sample_);
    // A simpler form stays unless another is clearly closer.
    if (formula && (!best || formula->unexplained < (0.5 * best->unexplained) - 1e-12)) best = formula;
  }
  std::optional<Link> fitted = best ? by_formula(column, *best) : std::nullopt;
  if (!fitted || !link) return fitted ? fitted : link;
  link->log_odds = std::max(fitted->log_odds, link->log_odds);
  if (best->unexplained < rounded) link->formula = fitted->formula;
  return link;
}

std::optional<Link> LinkFinder::to_one(const ColumnProfile& column, const Places& leaders) const {
  std::optional<Link> best;
  for (const std::size_t k : leaders) {
    std::optional<Link> link = between(column, profile_[k]);
    if (link && (!best || link->log_odds > best->log_odds)) best = std::move(link);
  }
  return best;
}

std::optional<Formula> LinkFinder::best_formula(const ColumnProfile& column, const Places& leaders) const {
  constexpr std::size_t most_labelled = 4;
  constexpr double least_evidence = 4;
  if (!column.is_numeric) return std::nullopt;
  Places numeric;
  std::vector<std::optional<std::size_t>> labelled{std::nullopt};
  for (const std::size_t k : leaders) {
    if (profile_[k].is_numeric) {
      numeric.push_back(k);
    } else if (labelled.size() <= most_labelled && 2 * profile_[k].distinct() <= sample_.size()) {
      labelled.emplace_back(k);
    }
  }
  std::optional<Formula> best;
  double most = least_evidence;
  for (const std::optional<std::size_t>& labels : labelled) {
    for (const bool log : {false, true}) {
      std::optional<Formula> formula = fit_formula(profile_, column, numeric, {log, log, labels}, sample_);
      if (!formula) continue;
      const double choice =
          static_cast<double>(formula->leaders().size()) * std::log(static_cast<double>(leaders.size()));
      const std::optional<double> repeats = formula->unexplained < rounded
                                                ? lookup_evidence(profile_, column, formula->leaders(), rows_)
                                                : std::nullopt;
      formula->evidence += repeats.value_or(0) - choice;
      const double worth =
          formula->evidence + (column.hints.derived && formula->unexplained < rounded ? for_derived : 0);
      if (worth <= most) continue;
      most = worth;
      best = std::move(formula);
    }
  }
  return best;
}

std::optional<Link> LinkFinder::by_formula(const ColumnProfile& column, const Formula& formula) const {
  const Places leaders = formula.leaders();
  const double prior = prior_of(column, leaders);
  const bool is_exact = formula.unexplained < rounded;
  const bool is_weighed = formula.unexplained < (prior > for_balance ? weighed_by_name : weighed) &&
                          is_proportional(profile_, column, formula);
  const bool is_lookup = lookup_evidence(profile_, column, leaders, rows_).has_value();
  // Other formulas, such as a / (b + c), are only approached by these forms.
  const bool is_unknown = column.hints.derived && is_lookup && formula.unexplained < weighed;
  if (!is_exact && !is_weighed && !is_unknown) return std::nullopt;
  const bool is_result = column.hints.result;  // nothing is written where a measurement belongs
  if (is_result && !is_lookup) return std::nullopt;
  return Link{leaders, formula.evidence + prior - log_rivals_, is_lookup && !is_result,
              (is_exact || is_weighed) && !is_result ? std::optional(formula) : std::nullopt};
}

std::optional<Link> LinkFinder::as_code(const ColumnProfile& column, const Places& others) const {
  constexpr double sure = 10;
  constexpr double unsure = 4;
  const NameHints& hints = column.hints;
  const bool could_name = column.is_numeric
                              ? hints.recipe && column.is_whole() && column.unit.empty() &&
                                    column.range() < 2.0 * static_cast<double>(column.distinct())
                              : !hints.substance;
  if (!could_name || column.distinct() < 3) return std::nullopt;
  RowList all(profile_.rows());
  std::iota(all.begin(), all.end(), 0);
  Places parts;
  for (const std::size_t k : others) {
    const ColumnProfile& part = profile_[k];
    if (k == column.position || (!part.is_numeric && part.distinct() >= column.distinct()) ||
        !lookup_evidence(profile_, part, {column.position}, all))
      continue;
    parts.push_back(k);
  }
  // Two codes may by a slip have one recipe.
  if (parts.empty() || 5 * profile_.different_rows(parts).size() < 4 * column.distinct()) return std::nullopt;
  const auto is_such = [&](auto such) {
    return std::count_if(parts.begin(), parts.end(), [&](std::size_t k) { return such(profile_[k]); });
  };
  const bool are_crossed =
      is_such([&](const ColumnProfile& part) { return 3 * part.distinct() > 2 * column.distinct(); }) == 0;
  const bool are_set = is_such([](const ColumnProfile& part) { return part.hints.setting; }) > 0;
  const bool are_amounts =
      is_such([](const ColumnProfile& part) { return part.is_numeric && part.numbers.front() < 0; }) == 0;
  const bool is_serial = serial_of(column).has_value();
  const int signs = int{are_crossed} + int{are_set} + int{is_serial && are_amounts};
  if (!hints.recipe && (parts.size() < 2 || signs == 0)) return std::nullopt;
  return Link{.leaders = parts,
              .log_odds = hints.recipe || signs > 1 ? sure : unsure,
              .is_lookup = true,
              .is_code = true};
}

Tie tie_of(const Profile& profile, const ColumnProfile& column, const Link& link) {
  Tie tie{.position = column.position, .column = column.name, .repeats = link.is_lookup};
  for (const std::size_t k : link.leaders) tie.leaders.push_back(profile[k].name);
  if (const std::optional<Serial> serial = link.is_code ? serial_of(column) : std::nullopt) {
    tie.new_code = [serial = *serial](std::size_t k) {
      return fmt::format("{}{:0{}.0f}", serial.stem, serial.last + 1 + static_cast<double>(k), serial.width);
    };
  }
  const bool is_curve = link.is_lookup && !link.is_code && link.leaders.size() == 1 && column.is_numeric &&
                        profile[link.leaders.front()].is_numeric;
  if (is_curve && !link.formula && column.distinct() > 1)
    tie.formula = interpolation(profile[link.leaders.front()], column);
  if (!link.formula) return tie;
  Names terms;
  for (const std::size_t k : link.formula->terms) terms.push_back(profile[k].name);
  std::string labelled;
  std::map<Value, std::size_t> codes;
  if (const std::optional<std::size_t> labels = link.formula->form.labels) {
    labelled = profile[*labels].name;
    for (std::size_t code = 0; code < profile[*labels].distinct(); ++code)
      codes.emplace(profile[*labels].value(code), code);
  }
  tie.formula = [=, formula = *link.formula,
                 decimals = decimals_for(column)](const Params& params) -> std::optional<double> {
    std::vector<double> x;
    for (const std::string& name : terms) {
      if (!std::holds_alternative<double>(params.at(name))) return std::nullopt;
      x.push_back(params.number(name));
    }
    if (!labelled.empty() && !codes.contains(params.at(labelled))) return std::nullopt;
    const double number = formula.at(labelled.empty() ? 0 : codes.at(params.at(labelled)), x);
    return std::isfinite(number) ? std::optional(to_decimals(number, decimals)) : std::nullopt;
  };
  return tie;
}

}  // namespace nninf
