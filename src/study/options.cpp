module;

#include <optional>
#include <string>
#include <vector>

module nninf.study;

import nninf.space;

namespace nninf {
std::vector<Campaign> campaigns_in(const Options& options) {
  if (options.pretrain.empty()) return options.campaigns;
  Campaign only{.name = "pretrain"};
  for (const auto& [params, value] : options.pretrain) only.rows.push_back({params, value});
  return {only};
}

}  // namespace nninf
