module nninf.optimizer:earlier_campaign;

import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :options;

namespace nninf {

/// A model of the table `options.pretrain`.
class EarlierCampaign {
 public:
  /// Nothing if the model predicts the table's own rows no better than chance would.
  /// Throws if a row does not fit the space.
  static std::optional<EarlierCampaign> fit(const Encoding& encoding, const Options& options);

  /// The standardised prediction at each encoded point, as a column. Lower is better.
  [[nodiscard]] autodiff::Variable operator()(const autodiff::Variable& points) const {
    return matmul(kernel_(points), dual_);
  }

 private:
  EarlierCampaign(Matern kernel, autodiff::Variable dual)
      : kernel_(std::move(kernel)), dual_(std::move(dual)) {}

  Matern kernel_;
  autodiff::Variable dual_;
};

}  // namespace nninf
