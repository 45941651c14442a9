module nninf.optimizer:candidates;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// The points that a caller offers to choose among, checked and encoded.
class Candidates {
 public:
  /// Throws, naming the entry, if one does not fit the space.
  Candidates(Encoding encoding, const std::vector<Params>& given);

  /// Whether they were made from an equal list, which is far quicker to tell than to make them again.
  [[nodiscard]] bool are(const std::vector<Params>& given) const;
  [[nodiscard]] bool holds(const Params& params) const;
  [[nodiscard]] const Tensor& points() const { return points_; }
  [[nodiscard]] std::size_t size() const { return given_.size(); }
  /// The values as they were given, in the space's order. Requires one of `points`.
  [[nodiscard]] Params at(const Vector& point) const;

 private:
  [[nodiscard]] std::size_t row_of(const Vector& point) const;

  Encoding encoding_;
  std::vector<Params> given_;
  Tensor points_;
};

}  // namespace nninf
