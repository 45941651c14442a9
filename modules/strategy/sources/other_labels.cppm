/// One table as several campaigns.
export module nninf.strategy:other_labels;

import nninf.influence;
import nninf.standard;
import :dataset;

export namespace nninf {

/// Where an ask fixes a choice at a label with few results, such as a new substrate, each label with many is
/// an earlier campaign.
class OtherLabels {
 public:
  /// The trials that have the fixed labels, with the others as their lenders. Nothing if those lend nothing.
  std::optional<Dataset> as_campaigns(const Dataset& data);

 private:
  std::map<std::uint64_t, std::shared_ptr<const Lender>>
      fitted_;  // by a hash of the results; the last call's
};

}  // namespace nninf
