/// Plates, days and drift: what shifts results, whatever their settings.
export module nninf.strategy:blocks;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// One for each name that varies among those `rows` of `blocks`, where the rows that lack it are a block too.
/// A number that is no label may stand for a time, and gets a second one for drift.
std::vector<Blocking> blockings_of(const std::vector<Params>& blocks, const Rows& rows, const Space& space);

/// Whether results' leave-one-out `errors`, in σ, rise or fall with their `times` by far more than chance.
bool shows_drift(const Vector& errors, const Vector& times);

/// Finds the offsets of one outcome in a growing study. They add in the results' own units, so its model has
/// no warp.
class OffsetFinder {
 public:
  OffsetFinder(const Encoding& encoding, std::size_t outcome);

  /// For each row of `data`, from those that are `trusted`. With `drifts`, it looks for drift in the order
  /// told too. Empty if those rows are all of one block.
  Vector offsets(const Dataset& data, const Rows& trusted, bool drifts, Random& random);

 private:
  std::size_t outcome_;
  Surrogate surrogate_;
};

}  // namespace nninf
