/// Earlier campaigns for a study that has begun. Its first line holds them, so each gives the text of a new
/// study, with the same trials.
export module nninf.worksheet:campaigns;

import nninf.error;
import nninf.optimizer;
import nninf.standard;

export namespace nninf {

/// The table's results take the place of any campaign of that name. Throws if it has none.
std::string with_campaign(const Optimizer& optimizer, const std::string& name, std::string_view bytes,
                          std::vector<Diagnostic>& warnings);
std::string without_campaign(const Optimizer& optimizer, const std::string& name);

}  // namespace nninf
