export module nninf.strategy:earlier_campaign;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.surrogate;

export namespace nninf {

/// What a model of an earlier, related campaign offers the search. With its standardised prediction m(x), the
/// objective is modelled as w · m(x) plus the surrogate's own terms, and w is learnt.
struct EarlierCampaign {
  Acquisition prediction;  ///< m
  FeatureMap features;     ///< w is expected to be positive, but the results can overrule that
};

/// From `options.pretrain`, with `options.goal` set. Nothing if the model predicts the table's own rows no
/// better than chance would. Throws if a row does not fit the space.
std::optional<EarlierCampaign> fit_earlier_campaign(const Encoding& encoding, const Options& options);

}  // namespace nninf
