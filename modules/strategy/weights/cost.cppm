export module nninf.strategy:cost;

import nninf.acquisition;
import nninf.standard;
import :dataset;
import :utility;

export namespace nninf {

/// The log of what an experiment at a cheap `level` costs, in experiments at the target. Its gain is only had
/// once it is repeated there, so that is c + p^ρ²: its own cost c, and the chance that it leaves the repeat
/// to be done. ρ² is the share of the objectives' variance at the point that its result would settle. A proxy
/// that settles nothing only adds its cost, and a perfect one passes on the share p of the points that it
/// screens. A proxy that has proved nearly exact also gets a discount.
///
/// Empty if the level has no model.
Acquisition cost_weight(const Dataset& data, const Fits& fits, std::size_t level);

}  // namespace nninf
