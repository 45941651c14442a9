export module nninf.strategy:dataset;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :column;

export namespace nninf {

/// Equal points have equal hashes.
std::uint64_t hash_of(std::span<const double> point);

/// A study as the search sees it: encoded points, with a column of values for each outcome. It holds the
/// trials at the target fidelity, and a dataset for each cheaper level.
class Dataset {
 public:
  /// `goal` overrides that of the one objective. `campaigns` is empty, or has an entry for each outcome.
  Dataset(const Encoding& encoding, std::optional<Goal> goal, const std::vector<Lenders>& campaigns = {});

  /// Takes in the ledger's entries before `end` that it has not seen.
  void follow(const Ledger& ledger, std::size_t end);
  /// Takes in one more pending trial, out of turn. It can then no longer follow the ledger.
  void expect(const Params& params);
  /// A copy whose columns have the given `values`. A row that has none left is dropped, and counts as a
  /// failure if one is infinite. It cannot follow the ledger.
  [[nodiscard]] Dataset revised(const std::vector<Vector>& values) const;

  /// A copy for a search of `subspace`, in which the rows that lack its fixed values are outside. It cannot
  /// follow the ledger.
  [[nodiscard]] Dataset within(Encoding subspace) const;
  /// A copy with only the trials whose points `belong`, and with `more` lenders for each outcome. It cannot
  /// follow the ledger.
  [[nodiscard]] Dataset part(const std::function<bool(std::span<const double>)>& belong,
                             const std::vector<Lenders>& more) const;

  /// Of `Fidelities`.
  [[nodiscard]] std::size_t level() const { return cheaper_.size(); }
  /// Requires a level up to its own.
  [[nodiscard]] const Dataset& at_level(std::size_t level) const {
    return level < cheaper_.size() ? cheaper_[level] : *this;
  }

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  /// How many of the columns, from the first, are objectives.
  [[nodiscard]] std::size_t objectives() const { return encoding_.space().objectives().size(); }
  [[nodiscard]] bool plain() const { return is_plain(encoding_.space()); }

  // One row for each complete trial, in the order told.
  [[nodiscard]] const Tensor& points() const { return points_; }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] const std::vector<TrialId>& ids() const { return ids_; }
  [[nodiscard]] std::size_t size() const { return ids_.size(); }
  /// What shifts each row: its blocks, and at a cheap level its exact fidelity. Empty if the space has
  /// neither.
  [[nodiscard]] const std::vector<Params>& blocks() const { return blocks_; }
  /// Where each row's result stands in the ledger; 0 if it was added, since a table need not be in order of
  /// time.
  [[nodiscard]] const Vector& times() const { return times_; }
  /// Requires a complete trial.
  [[nodiscard]] std::size_t row_of(TrialId id) const;

  /// The ledger's, once it has been followed to its end. The column of a compared objective has no values.
  [[nodiscard]] const std::vector<Comparison>& comparisons() const { return comparisons_; }
  [[nodiscard]] const Tensor& pending() const { return pending_; }
  [[nodiscard]] const Tensor& failed() const { return failed_; }
  /// Results, pending trials and failures.
  [[nodiscard]] std::size_t trials() const { return size() + left_out_ + pending_.rows() + failed_.rows(); }

  /// Those, less the results that were added at a point already tried. The phases of the search go by this
  /// count.
  [[nodiscard]] std::size_t steps() const {
    return trials() > added_replicates_ ? trials() - added_replicates_ : 0;
  }
  [[nodiscard]] std::size_t cancelled() const { return cancelled_; }
  /// Whether some point has been tried twice.
  [[nodiscard]] bool has_repeats() const { return counts_.size() < trials(); }

  /// 0 for a row in the space. One outside teaches, but is never the best; the further out, the higher this
  /// is.
  [[nodiscard]] double outside(std::size_t row) const { return outside_[row]; }
  [[nodiscard]] std::size_t rows_inside() const { return rows_inside_; }
  /// How many rows it had when the space last changed.
  [[nodiscard]] std::size_t earlier_rows() const { return earlier_rows_; }
  /// Whether it is plain, with no row outside, so that the best result is the lowest value.
  [[nodiscard]] bool ranks_by_value() const { return plain() && rows_inside_ == size(); }

  /// Whether the row has a possible value for every outcome.
  [[nodiscard]] bool whole(std::size_t row) const;
  /// Whether it is also inside, and keeps every outcome constraint, as measured.
  [[nodiscard]] bool feasible(std::size_t row) const;
  /// One for each objective.
  [[nodiscard]] Vector losses(std::size_t row) const;
  /// Of the feasible rows, as measured. Its labels are their rows.
  [[nodiscard]] const Front& front() const;

  /// A number for each row, the lower the better: see `standings_of`. If `ranks_by_value`, its value.
  [[nodiscard]] const Vector& standings() const;
  /// The row with the lowest standing, the earliest among equals, and possible if any is. Requires a result.
  [[nodiscard]] std::size_t best_row() const;

  /// Whether noise is declared, or a result has a standard error, or two at one point differ.
  [[nodiscard]] bool noisy(std::size_t outcome) const;
  /// Whether any outcome is.
  [[nodiscard]] bool noisy() const;
  /// Whether a point may be suggested twice. Only the user can allow that, by declaring noise or comparisons.
  [[nodiscard]] bool may_repeat() const { return may_repeat_; }

  /// Whether exactly this point has a result, is pending or has failed. O(width).
  [[nodiscard]] bool contains(std::span<const double> point) const {
    return counts_.contains(hash_of(point));
  }
  /// Whether it is pending or has failed, or has a result and may not be repeated.
  [[nodiscard]] bool rules_out(std::span<const double> point) const;

 private:
  struct Counts {
    std::size_t trials = 0;
    std::size_t results = 0;
  };
  struct Noise {
    bool shown = false;
    std::unordered_map<std::uint64_t, double> first_values{};  // by a point's hash
  };
  struct Summary {
    std::size_t rows = 0;  // how many results it covers
    std::size_t best_row = 0;
    std::vector<Noise> noise{};  // by outcome
    std::size_t rows_in_front = 0;
    Front front;  // with braces, GCC 15 cannot read the module back
  };

  void add(const Ledger::Entry& entry, const Params& params, const Vector& point, bool outside,
           bool is_timely);
  /// Drops all other rows.
  void keep(const Rows& rows);
  /// After rows or values were replaced.
  void recount();
  void remove(TrialId id, Trial::State state, const Vector& point);
  void fill(std::size_t row, const Ledger::Entry& entry, const Params& params);
  void look_for_noise(std::size_t row) const;
  [[nodiscard]] Tensor* rows_of(Trial::State state);
  [[nodiscard]] const Summary& summary() const;

  Encoding encoding_;
  std::vector<Dataset> cheaper_;  // by level
  bool has_blocks_ = false;
  bool may_repeat_ = false;
  std::size_t entries_ = 0;  // taken in
  std::size_t left_out_ = 0;
  std::size_t added_replicates_ = 0;
  std::size_t cancelled_ = 0;
  Tensor points_;
  std::vector<Column> columns_;
  std::vector<TrialId> ids_;
  std::vector<Params> blocks_;
  Vector times_;
  Vector outside_;
  std::size_t rows_inside_ = 0;
  std::size_t earlier_rows_ = 0;
  std::vector<Comparison> comparisons_;
  Tensor pending_;
  Tensor failed_;
  std::unordered_map<std::uint64_t, Counts> counts_;  // by a point's hash
  // Caught up on demand, so that loading does not redo them for each retraction.
  mutable Summary summary_{};
  mutable Vector standings_;
};

/// For each row, how far the given values of its outcomes are from feasible: the sum of its violations, each
/// over the column's median distance from its bounds. A missing value counts as one such distance, and
/// so does lying outside the space.
Vector violations_of(const Dataset& data, const std::vector<Vector>& values);

/// Ranks the rows for the working set and the trust region. While none is feasible, by their violations. Then
/// with one objective, feasible rows by their loss, and the others after the first results (Deb, 2000). With
/// several, the front comes first, in an order that changes with each result.
Vector standings_of(const Dataset& data);

}  // namespace nninf
