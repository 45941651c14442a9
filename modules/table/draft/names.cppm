/// What a column's name suggests about its part in an experiment.
module nninf.table:names;

import nninf.space;
import nninf.standard;
import :words;

namespace nninf {

struct NameHints {
  /// In lower case, without the unit or digits: "Reaction_time (h)" and "reactionTime2" have "reaction" and
  /// "time".
  Names words;
  std::string digits;
  bool result = false;             ///< "yield", "OD600", "growth rate"
  bool reading = false;            ///< "mass", "density": often measured, but people set such things too
  bool actual = false;             ///< "weighed", "actual": what became of a plan
  bool weight = false;             ///< "mass", "added": an amount that was worked out from a plan
  bool planned = false;            ///< "nominal", "equivalents"
  bool setting = false;            ///< "temperature", "flow rate", or a substance
  bool substance = false;          ///< "ligand", "strain": its labels are things, not shorthand for numbers
  bool ends_in_substance = false;  ///< "co-solvent", but not "solvent class"
  bool recipe = false;             ///< "formulation", "treatment": its labels may be shorthand
  bool coded = false;              ///< "coded", "level"
  bool combined = false;           ///< "total", "A x B": seldom set beside its parts
  bool derived = false;            ///< those, and "ratio" or "log"
  bool factor = false;             ///< "A:Temp": a design program says that it is set

  [[nodiscard]] bool has(std::string_view among) const;
  [[nodiscard]] bool has_only(std::string_view among) const;
};

NameHints hints_in(std::string_view name);
/// As "Base SMILES" does "Base".
bool extends(const NameHints& longer, const NameHints& shorter);
/// Whether one name extends the other, or they differ only in their units.
bool are_kin(const NameHints& a, const NameHints& b);
/// What is possible for a yield or the like, if it is in percent.
std::optional<Range> range_by_name(const NameHints& hints, std::string_view unit);

}  // namespace nninf
