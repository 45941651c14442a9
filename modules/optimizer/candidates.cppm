module nninf.optimizer:candidates;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// Whether `params` has each of those values.
bool has_values(const Params& params, const Params& values);

/// `params` and after them those of `more` whose names they lack.
Params filled_in(const Params& params, const Params& more);

/// The points that a caller offers to choose among, checked and encoded.
class Candidates {
 public:
  /// Throws, naming the entry, if one does not fit the space. With `passes_over`, it leaves out those that
  /// lie outside it instead. In a subspace, it fills in the fixed values, and leaves out those that have
  /// others.
  Candidates(Encoding encoding, const std::vector<Params>& given, bool passes_over);

  /// Whether they were made from an equal list, which is far quicker to tell than to make them again.
  [[nodiscard]] bool are(const std::vector<Params>& given, const Params& fixed) const;
  [[nodiscard]] bool holds(const Params& params) const;
  [[nodiscard]] bool holds(const Vector& point, std::size_t level) const;
  /// By level of the fidelity. A candidate that leaves that out is at every level.
  [[nodiscard]] const std::vector<Tensor>& points() const { return points_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  /// How many lie outside the space.
  [[nodiscard]] std::size_t passed_over() const { return passed_over_; }
  /// The values as they were given, in the space's order. Requires one of `points`.
  [[nodiscard]] Params at(const Vector& point, std::size_t level) const;

 private:
  [[nodiscard]] std::size_t row_of(const Vector& point, std::size_t level) const;

  Encoding encoding_;
  std::vector<Params> given_;
  std::vector<Tensor> points_;
  std::size_t size_ = 0;
  std::vector<Rows> sources_;  // for each point, its place in `given_`
  std::size_t passed_over_ = 0;
};

}  // namespace nninf
