/// The flags that say what the user already knows.
module nninf.cli:knowledge;

import nninf.space;
import nninf.standard;
import nninf.study;
import :commands;

namespace nninf::cli {

/// With `--guess` and `--block`. A block that the space lacks is added.
Space with_roles(const Space& space, const Sources& sources);
/// A drafted space, with any label that `--fix` names for the first time.
Space with_new_labels(const Space& space, const std::vector<std::string>& fixed);

/// Each campaign's lines, by its name.
using CampaignLines = std::map<std::string, std::vector<std::size_t>>;
/// The tables of `--pretrain`, each named by its path.
std::vector<nninf::Campaign> read_earlier_campaigns(const Sources& sources, const Space& space,
                                                    CampaignLines& lines);

}  // namespace nninf::cli
