/// How far apart experiments are kept.
export module nninf.strategy:spacing;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// Settings that differ by less than this share of every range make one experiment, to a person.
inline constexpr double same_setting = 0.01;

/// A gap within which only equal points lie.
inline constexpr double same_point = 1e-300;

/// The largest gap between two points in any coordinate.
double widest_gap(const Encoding& encoding, std::span<const double> a, std::span<const double> b);
/// How many of the `rows` lie closer than that gap to `point`.
std::size_t count_within(const Encoding& encoding, const Tensor& rows, std::span<const double> point,
                         double gap);

/// How far a new trial keeps from the pending ones. It grows with their number, since a large batch that
/// stakes all on one spot learns no more than a small one.
double batch_spacing(const Dataset& data);

/// Excludes what `data` rules out, and any point within those gaps of a pending trial or of a finished one.
/// It refers to `data`.
Exclusion too_close(const Dataset& data, double to_pending, double to_results);

}  // namespace nninf
