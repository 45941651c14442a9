/// Which results a model sees. Each choice is bounded in size, so that an ask costs the same in any study.
export module nninf.strategy:working_set;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// The rows nearest to a point, and the distance to the furthest of them.
struct Neighbourhood {
  Rows rows;
  double radius = 0;
};

/// A ball in which distance is the root mean square of the weighted gaps.
struct Ball {
  Vector centre;
  Vector weights;
  double radius = 0;
};

Rows all_rows(std::size_t count);

/// Those of `rows` that `choose` takes. If it `merges` replicates, `choose` sees each point once, with its
/// mean standing, and takes all of that point's rows.
Rows by_distinct_points(const Dataset& data, const Rows& rows, bool merges,
                        const std::function<Rows(const Tensor& points, const Vector& standings)>& choose);

/// The rows within the ball, but at least the `fewest` nearest and at most the `most` nearest.
Neighbourhood nearest_rows(const Encoding& encoding, const Tensor& points, const Ball& ball,
                           std::size_t fewest, std::size_t most);

/// At most `most` rows that stand for all: the lowest `values`, if any are given, the latest rows, and the
/// rest spread out.
Rows representative_rows(const Encoding& encoding, const Tensor& points, std::span<const double> values,
                         std::size_t most, Random& random);

/// The same among some `rows` of a study, by their standings, and with replicates as in `by_distinct_points`.
Rows representative_rows(const Dataset& data, const Rows& rows, bool merges, std::size_t most,
                         Random& random);

/// One outcome at those rows, for a model of the whole space. Rows that lack it are pending. If that is most
/// of them, the latest that have it stand in.
TrainingSet training_set(const Dataset& data, std::size_t outcome, const Rows& rows);

}  // namespace nninf
