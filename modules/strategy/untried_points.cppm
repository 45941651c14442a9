/// Points that need no model: the opening design, and the last resort of an ask.
export module nninf.strategy:untried_points;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// The point as the dataset will hold it, since decoding and encoding may move its last bits.
Vector as_recorded(const Encoding& encoding, std::span<const double> point);

/// A random valid point that `data` does not contain, or nothing if none is left.
std::optional<Vector> untried_point(const Dataset& data, Random& random);
/// The same among `points`.
std::optional<Vector> untried_row(const Tensor& points, const Dataset& data, Random& random);

/// The next point of the space-filling design that `data` does not contain, if one comes soon.
std::optional<Vector> opening_point(const Dataset& data, std::uint64_t seed, std::size_t first);

}  // namespace nninf
