module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :bookkeeping;
import :dependence;
import :header;
import :matching;
import :measurement;
import :mixtures;
import :names;
import :notes;
import :profile;
import :roles;
import :ties;
import :words;

namespace nninf {
namespace {

// Log odds that a link between columns is no accident.
constexpr double worth_mention = 1.5;
constexpr double linked = 3;
constexpr double surely_linked = 5;
/// The evidence for a loose fit that the clustered rows of a search seldom give.
constexpr double beyond_convergence = 8;
// Log odds that a column was measured.
constexpr double surely_set = -1.1;
constexpr double surely_measured = 2.4;

/// A column is compared with so many of the likeliest settings, and of its neighbours, so that time grows
/// linearly.
constexpr std::size_t reach = 12;

/// A name may hold a comma itself, so the longest run of a list's items that names a column is meant.
Names split_lists(const Names& lists, const Header& header) {
  const auto is_column = [&](const std::string& name) {
    return Matcher({name}).match(header.record.cells).front().found();
  };
  Names names;
  for (std::string rest : lists) {
    while (rest.find(',') != rest.npos && !is_column(rest)) {
      std::size_t end = rest.rfind(',');
      while (end > rest.find(',') && !is_column(rest.substr(0, end))) end = rest.rfind(',', end - 1);
      names.emplace_back(trimmed(rest.substr(0, end)));
      rest = trimmed(rest.substr(end + 1));
    }
    names.push_back(rest);
  }
  return names;
}

/// Whether the value of `parent` decides if `child` is blank.
bool decides_blanks(const Profile& profile, const ColumnProfile& parent, const ColumnProfile& child) {
  std::map<std::size_t, bool> blank_with{{ColumnProfile::blank, true}};
  std::size_t rows = 0;
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    if (!profile.has_result[row]) continue;
    if (blank_with.try_emplace(parent.codes[row], !child.has(row)).first->second == child.has(row))
      return false;
    ++rows;
  }
  return rows >= 2 * parent.distinct() && child.filled() > 0;
}

/// The mean number of significant digits in its first rows, which a person has written.
double digits_of(const ColumnProfile& column) {
  constexpr double most_rows = 8;
  double digits = 0;
  double rows = 0;
  for (std::size_t row = 0; row < column.codes.size() && rows < most_rows; ++row) {
    if (!column.has(row)) continue;
    const std::string text = fmt::format("{:.7e}", std::abs(column.number(row)));
    digits += static_cast<double>(
        std::max<std::size_t>(text.find_last_not_of("0.", text.find('e') - 1) + 1, 2) - 1);
    ++rows;
  }
  return digits / rows;
}

/// The settings that have been found so far.
class Kept {
 public:
  void add(std::size_t column) {
    if (first_.size() < reach) first_.push_back(column);
    all_.insert(column);
  }

  [[nodiscard]] Places near(std::size_t column) const {
    Places found = first_;
    const auto take = [&](auto from, auto end) {
      for (std::size_t taken = 0; from != end && taken < reach / 2; ++from, ++taken) {
        if (std::count(first_.begin(), first_.end(), *from) == 0) found.push_back(*from);
      }
    };
    take(all_.lower_bound(column), all_.end());
    take(std::make_reverse_iterator(all_.lower_bound(column)), all_.rend());
    return found;
  }

 private:
  Places first_;
  std::set<std::size_t> all_;
};

/// It takes the columns in the order in which a person would rather set them, and keeps each that neither
/// follows from those before it nor was measured.
class RoleFinder {
 public:
  RoleFinder(const Profile& profile, const Header& header, const DraftOptions& options)
      : profile_(profile), is_told_(!options.settings.empty()), included_(named_settings(header, options)) {
    std::set<std::size_t> outcomes(profile.outcomes.begin(), profile.outcomes.end());
    for (const auto& [outcome, column] : header.standard_errors) outcomes.insert(column);
    for (const std::size_t k : columns_named(header, options.ignore)) roles_.left_out[k] = "as asked";
    roles_.blocks = columns_named(header, options.blocks);
    std::set<std::size_t> blocks(roles_.blocks.begin(), roles_.blocks.end());
    roles_.blocks.assign(blocks.begin(), blocks.end());
    for (const ColumnProfile& column : profile.columns) {
      const std::size_t k = column.position;
      if (outcomes.count(k) + included_.count(k) + roles_.left_out.count(k) + blocks.count(k) > 1) {
        throw refusal(on_column(codes::repeated_name, column.name,
                                fmt::format("the column {} is named in two roles, but must be just one of an "
                                            "outcome, a block, included or ignored",
                                            in_quotes(column.name))));
      }
      if (included_.contains(k) && column.distinct() == 0)
        throw refusal(on_column(
            codes::missing, column.name,
            fmt::format("the column {} is to be included, but has no values", in_quotes(column.name))));
      if (!outcomes.contains(k) && !blocks.contains(k) && !roles_.left_out.contains(k)) open_.push_back(k);
    }
  }

  Roles find() {
    leave_out_bookkeeping();
    find_parents();
    const MeasurementJudge judge(profile_, open_);
    leave_out_constants(judge);
    const auto columns = static_cast<double>(open_.size());
    const LinkFinder links(profile_, profile_.different_rows(open_),
                           columns * std::min(columns - 1, 2.0 * reach) / 2);
    leave_out_codes(links, judge);
    for (const std::size_t k : open_) reluctance_[k] = reluctance_to_set(profile_[k], judge);
    leave_out_copies(links);
    find_mixtures(judge);
    leave_out_dependents(links, judge);
    find_parents();
    roles_.settings = open_;
    take_blocks();
    // A column that was left out later may lead one that was left out earlier.
    std::reverse(roles_.ties.begin(), roles_.ties.end());
    return std::move(roles_);
  }

 private:
  /// Visits the open columns that the user has not settled, and then closes those that were left out.
  void for_each_guess(const std::function<void(const ColumnProfile&)>& visit) {
    for (const std::size_t k : open_) {
      if (!included_.contains(k)) visit(profile_[k]);
    }
    close_left_out();
  }

  void close_left_out() {
    std::erase_if(open_, [&](std::size_t k) { return roles_.left_out.contains(k); });
  }

  void leave_out(const ColumnProfile& column, const Omission& omission) {
    roles_.left_out[column.position] = omission.reason;
    roles_.doubts.erase(column.position);
    if (omission.doubt.empty() || is_told_) return;
    roles_.doubts[column.position] =
        on_column(codes::doubtful_omission, column.name,
                  fmt::format("{} is left out, since {}; if it is a setting, include it",
                              in_quotes(column.name), omission.doubt));
  }

  void doubt_setting(const ColumnProfile& column, std::string_view sign) {
    roles_.doubts.try_emplace(
        column.position,
        on_column(codes::doubtful_setting, column.name,
                  fmt::format("{} is taken for a setting, though {}; if it is none, ignore it",
                              in_quotes(column.name), sign)));
  }

  [[nodiscard]] std::string names_of(const Places& columns) const {
    Names names;
    for (const std::size_t k : columns) names.push_back(profile_[k].name);
    return quoted_list(names);
  }

  [[nodiscard]] bool is_conditional(std::size_t column) const { return roles_.parents.contains(column); }

  void leave_out_bookkeeping() {
    std::set<std::string_view> names;
    for (const ColumnProfile& column : profile_.columns) names.insert(column.name);
    // With nothing else to vary, 1, 2, 3 are doses, and names are compounds.
    const bool is_alone = open_.size() == 1 && roles_.left_out.empty();
    for_each_guess([&](const ColumnProfile& column) {
      const std::optional<Omission> omission = as_bookkeeping(column);
      const bool is_all_there_is =
          is_alone && column.distinct() > 0 && !column.name.empty() &&
          (column.is_numeric ? !names_bookkeeping(column) : word_of(column.name) == "name");
      if (omission && !is_all_there_is && looks_like_block(column)) likely_blocks_.push_back(column.position);
      if (omission && !is_all_there_is) return leave_out(column, *omission);
      if (names_model_term(column, names) && looks_coded(column)) leave_out(column, {"a term of a model"});
    });
  }

  /// Not one in which a setting never varies: its offsets could not be told from that setting's effect.
  void take_blocks() {
    for (const std::size_t k : likely_blocks_) {
      const auto is_confounded = [&](std::size_t other) {
        return profile_.different_rows({k, other}).size() == profile_.different_rows({k}).size();
      };
      if (std::any_of(open_.begin(), open_.end(), is_confounded)) continue;
      roles_.blocks.push_back(k);
      roles_.left_out.erase(k);
    }
  }

  void find_parents() {
    roles_.parents.clear();
    Kept listed;
    for (const std::size_t child : open_) {
      const ColumnProfile& column = profile_[child];
      for (const std::size_t k : blank_share(profile_, column) > 0 ? listed.near(child) : Places()) {
        if (decides_blanks(profile_, profile_[k], column)) roles_.parents.try_emplace(child, k);
      }
      if (!column.is_numeric || column.is_switch()) listed.add(child);
    }
  }

  void leave_out_measured(const ColumnProfile& column, const Odds& odds) {
    const char* reason = blank_share(profile_, column) > 0.5 ? "often blank" : "another outcome, it seems";
    leave_out(column, {column.is_numeric ? reason : "notes", odds.log < surely_measured ? odds.sign : ""});
  }

  void leave_out_constants(const MeasurementJudge& judge) {
    for_each_guess([&](const ColumnProfile& column) {
      constexpr double rounding = 0.02;  // of a total, from that of its parts
      if (column.distinct() > 1 && column.is_numeric && column.hints.combined &&
          column.range() < rounding * column.numbers.back()) {
        leave_out(column, {"a total that is always the same"});
        const double usual = column.numbers[static_cast<std::size_t>(
            std::max_element(column.counts.begin(), column.counts.end()) - column.counts.begin())];
        constants_.push_back({.position = column.position,
                              .column = column.name,
                              .repeats = false,
                              .formula = [usual](const Params&) { return usual; }});
      }
      if (column.distinct() > 1 || column.broken > 0) return;  // the reader refuses a formula with no value
      const Odds odds = judge.at_sight(column, is_conditional(column.position));
      if (odds.log > surely_measured) return leave_out_measured(column, odds);
      leave_out(column, {"only one value so far"});
      Link link{.is_lookup = true};
      if (is_conditional(column.position)) link.leaders = {roles_.parents.at(column.position)};
      if (odds.log <= 0 && !column.hints.result) constants_.push_back(tie_of(profile_, column, link));
    });
  }

  /// The ingredients are set, and not the name that their combination was given.
  void leave_out_codes(const LinkFinder& links, const MeasurementJudge& judge) {
    constexpr std::size_t least_rows_for_identifier = 9;  // with fewer, every label may well be different
    Kept parts;
    for (const std::size_t k : open_) {
      if (included_.contains(k) || (!is_told_ && judge.at_sight(profile_[k], is_conditional(k)).log <= 0))
        parts.add(k);
    }
    for_each_guess([&](const ColumnProfile& column) {
      Places others = parts.near(column.position);
      std::erase_if(others, [&](std::size_t k) { return roles_.left_out.contains(k) || is_conditional(k); });
      std::sort(others.begin(), others.end());
      if (const std::optional<Link> link = links.as_code(column, others)) {
        const std::string sign = "it names the combinations of " + names_of(link->leaders);
        leave_out(column,
                  {"a code for " + names_of(link->leaders), link->log_odds < surely_linked ? sign : ""});
        codes_.emplace_back(column.position, *link);
      } else if (!column.is_numeric && column.distinct() == column.filled() &&
                 column.distinct() >= least_rows_for_identifier && !column.hints.setting &&
                 open_.size() > 1) {
        leave_out(column, {"a different text in each row"});
      }
    });
  }

  /// Of columns that determine each other, a person sets the one with the least: a label before its
  /// properties, natural units before coded ones, few round values before many, and the plan before what
  /// became of it.
  [[nodiscard]] double reluctance_to_set(const ColumnProfile& column, const MeasurementJudge& judge) const {
    constexpr double outright = 1000;
    constexpr double for_labels = -50;
    const NameHints& hints = column.hints;
    const double levels =
        std::log2(static_cast<double>(column.levels.count > 0 ? column.levels.count : column.distinct()));
    double reluctance = (included_.contains(column.position) ? -outright : 0) +
                        (looks_coded(column) ? 5 : 0) +
                        (0.5 * judge.at_sight(column, is_conditional(column.position)).log) +
                        (static_cast<double>(column.position) / static_cast<double>(profile_.columns.size()));
    if (!column.is_numeric) {
      if (looks_coded(column)) return reluctance + (1.5 * levels);
      // The finer of two lists leads, and "Base" leads "Base SMILES".
      double letters = 0;
      for (const std::string& label : column.labels)
        letters += static_cast<double>(label.size()) / static_cast<double>(column.distinct());
      return reluctance + for_labels - (10 * levels) + (hints.has("smiles|inchi|inchikey|cas") ? 5 : 0) +
             (0.5 * static_cast<double>(hints.words.size())) + (0.1 * std::log(letters));
    }
    reluctance += (hints.derived ? 2.5 : 0) + (hints.actual ? 2 : 0) - (hints.planned ? 1.5 : 0) +
                  (hints.weight ? 1 : 0);
    return reluctance + (1.5 * levels) + (0.3 * digits_of(column));
  }

  [[nodiscard]] Places in_order_of_preference() const {
    Places order = open_;
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(reluctance_.at(a), a) < std::pair(reluctance_.at(b), b);
    });
    return order;
  }

  /// Whether the link holds, and the column is then left out.
  bool follow(const ColumnProfile& column, const std::optional<Link>& link) {
    constexpr double clear_preference = 0.6;
    if (!link || link->log_odds < worth_mention) return false;
    const std::string leaders = names_of(link->leaders);
    const ColumnProfile& first = profile_[link->leaders.front()];
    const bool is_kin = are_kin(column.hints, first.hints);
    // Two reagents that have so far been used together can still be parted.
    const bool is_habit = !column.is_numeric && column.hints.ends_in_substance && first.hints.substance &&
                          column.distinct() < first.distinct() && !is_told_;
    // So can two quantities that were raised together from row to row.
    const bool is_ramp = column.is_numeric && first.is_numeric && link->leaders.size() == 1 &&
                         column.hints.setting && first.hints.setting && !is_kin && !is_told_ &&
                         column.distinct() == profile_.rows() &&
                         std::is_sorted(first.codes.begin(), first.codes.end());
    if (link->log_odds < linked || is_habit || is_ramp) {
      doubt_setting(column, fmt::format("so far it follows from {}", leaders));
      return false;
    }
    const auto is_rival = [&](std::size_t k) {
      return column.is_numeric && reluctance_.at(column.position) - reluctance_.at(k) < clear_preference &&
             column.hints.words != profile_[k].hints.words;
    };
    // What follows from a label may be its property, or else an ingredient, or a setting that suits it.
    const bool may_be_set =
        !first.is_numeric && !is_kin &&
        (column.hints.setting || (column.is_numeric && !first.hints.substance && !column.unit.empty()));
    const bool is_doubtful = link->log_odds < surely_linked || may_be_set ||
                             std::any_of(link->leaders.begin(), link->leaders.end(), is_rival);
    leave_out(column, {"follows from " + leaders, is_doubtful ? "it follows from " + leaders : ""});
    roles_.ties.push_back(tie_of(profile_, column, *link));
    return true;
  }

  void leave_out_copies(const LinkFinder& links) {
    Kept kept;
    std::map<std::vector<std::size_t>, std::size_t> by_ranks;  // finds a copy at any distance
    for (const std::size_t k : in_order_of_preference()) {
      const ColumnProfile& column = profile_[k];
      Places leaders = kept.near(k);
      if (const auto same = by_ranks.find(column.codes); same != by_ranks.end())
        leaders.push_back(same->second);
      if (!included_.contains(k)) {
        std::optional<Link> link = links.to_one(column, leaders);
        // A sum is nearly proportional to its largest term.
        if (const auto formula =
                link && !link->is_lookup ? links.best_formula(column, leaders) : std::nullopt;
            formula && formula->leaders().size() > 1) {
          if (std::optional<Link> closer = links.by_formula(column, *formula)) link = std::move(closer);
        }
        // The two parts of a mixture determine each other too.
        const bool is_rest = link && link->formula && link->leaders.size() == 1 && !is_told_ &&
                             !mixtures_among(profile_, {link->leaders.front(), k}).empty();
        if (!is_rest && follow(column, link)) continue;
      }
      if (is_conditional(k) || (is_told_ && !included_.contains(k))) continue;
      kept.add(k);
      by_ranks.emplace(column.codes, k);
    }
    close_left_out();
  }

  void find_mixtures(const MeasurementJudge& judge) {
    Places amounts = open_;
    std::erase_if(amounts, [&](std::size_t k) {
      return is_conditional(k) ||
             (!included_.contains(k) && (is_told_ || judge.at_sight(profile_[k], false).log > 0));
    });
    roles_.mixtures = mixtures_among(profile_, amounts);
  }

  void leave_out_dependents(const LinkFinder& links, const MeasurementJudge& judge) {
    std::set<std::size_t> settled = included_;
    for (const Mixture& mixture : roles_.mixtures) settled.insert(mixture.parts.begin(), mixture.parts.end());
    Kept kept;
    for (const std::size_t k : settled) {
      if (!is_conditional(k)) kept.add(k);
      roles_.doubts.erase(k);
    }
    for (const std::size_t k : in_order_of_preference()) {
      if (settled.contains(k)) continue;
      const ColumnProfile& column = profile_[k];
      const Places settings = kept.near(k);
      const std::optional<Formula> formula = links.best_formula(column, settings);
      // A link to one column that has been doubted already is no further sign.
      const bool is_sign = formula && formula->evidence > beyond_convergence &&
                           !(roles_.doubts.contains(k) && formula->leaders().size() == 1);
      if (formula && formula->leaders().size() > 1 && follow(column, links.by_formula(column, *formula)))
        continue;
      const Odds odds = judge.beside(column, is_conditional(k), settings, is_sign ? formula->unexplained : 1,
                                     links.sample());
      Places named = settings;  // in its name, as in "water cement ratio"
      std::erase_if(named, [&](std::size_t other) { return !extends(column.hints, profile_[other].hints); });
      if (is_told_) {
        leave_out(column, {"not among the settings that were named"});
      } else if (column.hints.derived && named.size() > 1 &&
                 lookup_evidence(profile_, column, named, links.sample())) {
        follow(column, Link{named, surely_linked, true});
      } else if (odds.log > 0) {
        leave_out_measured(column, odds);
      } else {
        if (odds.log > surely_set) doubt_setting(column, odds.sign);
        if (column.hints.derived && formula) doubt_setting(column, "the other settings predict it");
        if (column.hints.combined && !settings.empty())
          doubt_setting(column, "it is named like a sum or a product");
        if (!is_conditional(k)) kept.add(k);
      }
    }
    close_left_out();
    // These follow from what is left, and lead nothing.
    for (auto& [k, link] : codes_) {
      std::erase_if(link.leaders, [&](std::size_t leader) { return roles_.left_out.contains(leader); });
      if (link.leaders.empty()) continue;
      roles_.left_out[k] = "a code for " + names_of(link.leaders);
      constants_.push_back(tie_of(profile_, profile_[k], link));
    }
    roles_.ties.insert(roles_.ties.begin(), constants_.begin(), constants_.end());
  }

  const Profile& profile_;
  bool is_told_;  // the user has named all of the settings
  std::set<std::size_t> included_;
  Places open_;  // the columns that may still be settings, in order
  Places likely_blocks_;
  std::map<std::size_t, double> reluctance_;
  std::vector<std::pair<std::size_t, Link>> codes_;
  std::vector<Tie> constants_;
  Roles roles_;
};

}  // namespace

std::set<std::size_t> named_settings(const Header& header, const DraftOptions& options) {
  Names names = split_lists(options.settings, header);
  names.insert(names.end(), options.include.begin(), options.include.end());
  const Places columns = columns_named(header, names);
  return {columns.begin(), columns.end()};
}

Roles roles_of(const Profile& profile, const Header& header, const DraftOptions& options) {
  return RoleFinder(profile, header, options).find();
}

}  // namespace nninf
