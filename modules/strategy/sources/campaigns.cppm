/// Earlier campaigns as lenders.
export module nninf.strategy:campaigns;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;

export namespace nninf {

/// A model of one campaign's results, of which lower is better. `rows` names each. Null if it predicts them
/// no better than chance would.
std::shared_ptr<const Lender> lender_of(std::string name, const TrainingSet& results, const Rows& rows,
                                        const Encoding& encoding);

/// The lenders of each outcome, from options that have their goal set. Throws if a row does not fit the
/// space, and adds to `warnings` for a campaign that lends nothing.
std::vector<Lenders> fit_campaigns(const Encoding& encoding, const Options& options,
                                   std::vector<Diagnostic>& warnings);

}  // namespace nninf
