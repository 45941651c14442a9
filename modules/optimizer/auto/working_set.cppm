/// Which results a model sees. Each choice is bounded in size, so that an ask costs the same in any study.
module nninf.optimizer:working_set;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :fit;
import :history;

namespace nninf {

using Rows = std::vector<std::size_t>;

/// The rows nearest to a point, and the distance to the furthest of them.
struct Neighbourhood {
  Rows rows;
  double radius = 0;
};

/// Those within `radius` of `centre`, but at least `fewest` and at most `most`. Distance is the root mean
/// square of the weighted differences.
Neighbourhood nearest_rows(const Tensor& points, std::span<const double> centre,
                           std::span<const double> weights, double radius, std::size_t fewest,
                           std::size_t most);

/// At most `most` rows that stand for all: some of the lowest values, the latest rows, and the rest spread
/// out.
Rows representative_rows(const Tensor& points, std::span<const double> values, std::size_t most,
                         Random& random);

/// Those rows of the history, with the pending points nearest to the frame's centre.
Observations observations_of(const History& history, const Rows& rows, Frame frame);

}  // namespace nninf
