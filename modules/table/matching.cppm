/// From the names that are sought to the cells of a header that spell them.
module nninf.table:matching;

import nninf.standard;
import :header;
import :words;

namespace nninf {

/// A cell stands for the name that it spells most exactly, and a name takes only its closest cells, so "T"
/// and "t" can be two columns. The least exact match is that of a cell without its unit.
class Matcher {
 public:
  /// The names from `first_outcome` to `end_of_outcomes` may have numbered replicates.
  explicit Matcher(const Names& names, std::size_t first_outcome = 0, std::size_t end_of_outcomes = 0);

  struct Match {
    Places plain;
    Places numbered;  ///< "yield 2", "yield.1" or "Yield rep 3 (%)"
    /// Whether one is numbered 1 in a way that leaves no number for a plain column, which may be their mean.
    bool counts_from_one = false;

    [[nodiscard]] bool found() const { return !plain.empty() || !numbered.empty(); }
  };

  /// One for each name.
  [[nodiscard]] std::vector<Match> match(const Names& cells) const;

 private:
  std::size_t count_;
  std::size_t first_outcome_;
  std::size_t end_of_outcomes_;
  // Positions among the names. One that could be either of two is `count_`.
  std::unordered_map<std::string, std::size_t> exact_;
  std::unordered_map<std::string, std::size_t> loose_;
};

}  // namespace nninf
