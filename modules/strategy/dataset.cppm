export module nninf.strategy:dataset;

import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;

export namespace nninf {

/// Equal points have equal hashes.
std::uint64_t hash_of(std::span<const double> point);

/// A study as the search sees it: encoded points, with values turned so that lower is better.
class Dataset {
 public:
  Dataset(Encoding encoding, Goal goal)
      : encoding_(std::move(encoding)), sign_(goal == Goal::maximize ? -1 : 1) {}

  /// Takes in the ledger's entries before `end` that it has not seen.
  void follow(const Ledger& ledger, std::size_t end);

  /// A copy in which the results have the given `values`: one that is NaN is left out, and one that is
  /// infinite counts as a failure. It cannot follow the ledger.
  [[nodiscard]] Dataset revised(const Vector& values) const;

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  /// The user's value is this times the dataset's.
  [[nodiscard]] double sign() const { return sign_; }

  // One row for each result, in the order told.
  [[nodiscard]] const Tensor& points() const { return points_; }
  [[nodiscard]] const Vector& values() const { return values_; }
  [[nodiscard]] const Vector& errors() const { return errors_; }  ///< standard errors; 0 where unknown
  [[nodiscard]] const std::vector<TrialId>& ids() const { return ids_; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }

  [[nodiscard]] const Tensor& pending() const { return pending_; }
  [[nodiscard]] const Tensor& failed() const { return failed_; }
  /// Results, pending trials and failures.
  [[nodiscard]] std::size_t trials() const { return size() + left_out_ + pending_.rows() + failed_.rows(); }

  /// How far a result lies outside the objective's range, as a share of the range's width; 0 if inside.
  [[nodiscard]] double excess(std::size_t row) const;
  /// Whether it lies too far outside for an error of measurement.
  [[nodiscard]] bool impossible(std::size_t row) const;

  /// The row with the lowest value, the earliest among equals, and possible if any is. Requires a result.
  [[nodiscard]] std::size_t best_row() const { return summary().best_row; }
  /// Whether noise is declared, or a result has a standard error, or two at one point differ.
  [[nodiscard]] bool noisy() const { return may_repeat() || summary().shows_noise; }
  /// Whether a point may be suggested twice. Only the user can allow that, by declaring the noise.
  [[nodiscard]] bool may_repeat() const { return encoding_.space().objective().noisy; }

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
  struct Summary {
    std::size_t rows = 0;  // how many results it covers
    std::size_t best_row = 0;
    bool shows_noise = false;
    std::unordered_map<std::uint64_t, double> first_values{};  // by a point's hash
  };

  void add(const Ledger::Entry& entry, const Vector& point);
  void remove(TrialId id, Trial::State state, const Vector& point);
  [[nodiscard]] Tensor* rows_of(Trial::State state);
  [[nodiscard]] const Summary& summary() const;

  Encoding encoding_;
  double sign_;
  std::size_t entries_ = 0;  // taken in
  std::size_t left_out_ = 0;
  Tensor points_;
  Vector values_;
  Vector errors_;
  std::vector<TrialId> ids_;
  Tensor pending_;
  Tensor failed_;
  std::unordered_map<std::uint64_t, Counts> counts_;  // by a point's hash
  mutable Summary summary_{};  // caught up on demand, so that loading does not redo it for each retraction
};

}  // namespace nninf
