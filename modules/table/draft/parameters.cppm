/// What values each setting of a drafted space may take.
module nninf.table:parameters;

import nninf.space;
import nninf.standard;
import :profile;
import :roles;

namespace nninf {

/// One for each of the settings. Rows that are appended later may turn levels into a range, but not the other
/// way.
std::vector<Parameter> parameters_for(const Profile& profile, const Roles& roles);
/// Infinite if one is real.
double combinations_of(const std::vector<Parameter>& parameters);

/// A line for a draft's notes.
std::string description_of(const Parameter& parameter);

}  // namespace nninf
