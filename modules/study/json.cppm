/// The JSON shapes that studies and the C API share; docs/c.md lists them. Written text is one line.
/// Readers throw an error that names the field.
export module nninf.study:json;

import nninf.space;
import nninf.standard;
import :options;
import :trial;

export namespace nninf {

// Each in the order of its enum.
inline constexpr std::array<std::string_view, 5> state_names{"pending", "complete", "failed", "cancelled",
                                                             "retracted"};
inline constexpr std::array<std::string_view, 11> event_names{
    "asked",    "added",     "told",    "failed",  "cancelled",    "retracted",
    "improved", "preferred", "offered", "updated", "space_changed"};
inline constexpr std::array<std::string_view, 3> direction_names{"minimize", "maximize", "target"};
inline constexpr std::array<std::string_view, 2> schedule_names{"constant", "growing"};

template <class Enum, std::size_t count>
std::string_view name_of(Enum value, const std::array<std::string_view, count>& names) {
  return names.at(static_cast<std::size_t>(value));
}

std::string to_json(const Options& options);
std::string to_json(const Network& network);

Options options_from_json(std::string_view text);
Params params_from_json(std::string_view text);
std::vector<Params> points_from_json(std::string_view text);
/// With one outcome, an experiment's "value" stands for it whatever its "values" call it.
std::vector<Experiment> experiments_from_json(std::string_view text, const Space& space);
/// Numbers by name. A null is left out, and "failed" is NaN.
OutcomeValues outcome_values_from_json(std::string_view text, const std::string& field);

}  // namespace nninf
