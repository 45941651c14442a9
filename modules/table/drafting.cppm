/// The steps from a table to a space: what each column holds, which are settings, and what they may be.
module nninf.table:drafting;

import nninf.space;
import nninf.standard;
import nninf.table;
import :header;
import :words;

namespace nninf {

/// A column as its different values.
struct ColumnProfile {
  static constexpr std::size_t blank = std::numeric_limits<std::size_t>::max();

  std::size_t position = 0;
  std::string name;
  std::string unit;
  bool is_numeric = false;
  std::vector<double> numbers;      ///< ascending, if it is numeric
  Names labels;                     ///< as they first appear, if it is not
  std::vector<std::size_t> codes;   ///< for each row, a position among those, or `blank`
  std::vector<std::size_t> counts;  ///< for each of those, its rows

  [[nodiscard]] std::size_t distinct() const { return counts.size(); }
  [[nodiscard]] std::size_t filled() const;
  [[nodiscard]] bool is_whole() const;
  /// A few values, each used several times.
  [[nodiscard]] bool has_levels() const;
};

struct Profile {
  std::vector<ColumnProfile> columns;  ///< by position
  std::vector<bool> has_result;        ///< for each row
};

Profile profile_of(const Header& header);

/// Columns whose values have the same sum in every row.
struct Mixture {
  Places parts;
  double total = 0;
  bool is_exact = false;
};

struct Roles {
  Places settings;
  std::map<std::size_t, std::size_t> parents;  ///< of the settings that are blank for some values of another
  std::vector<Mixture> mixtures;
  Followers followers;
  std::map<std::size_t, std::string> left_out;  ///< each column's reason
};

Roles roles_of(const Profile& profile, const Header& header, const DraftOptions& options);

// What a column's name suggests.
bool names_bookkeeping(const ColumnProfile& column);
bool names_measurement(const ColumnProfile& column);
bool names_setting(const ColumnProfile& column);
/// What is possible for a yield or the like, if it is in percent.
std::optional<Range> range_by_name(const ColumnProfile& column);
bool share_a_word(const ColumnProfile& a, const ColumnProfile& b);

// How columns depend on each other.
/// One row for each different combination of the columns' values.
std::vector<std::size_t> different_rows(const Profile& profile, const Places& columns);
/// Whether two rows that agree in the columns have different results.
bool replicates_differ(const Profile& profile, const Places& columns, const ColumnProfile& outcome);
/// Whether `leader` determines `follower` in those rows, which chance would hardly do for one of `rivals`.
bool follows(const ColumnProfile& follower, const ColumnProfile& leader, const std::vector<std::size_t>& rows,
             std::size_t rivals);
/// Whether the value of `parent` decides if `child` is blank.
bool decides_blanks(const ColumnProfile& parent, const ColumnProfile& child,
                    const std::vector<bool>& has_result);
/// No two share a part.
std::vector<Mixture> mixtures_among(const Profile& profile, const Places& columns);

}  // namespace nninf
