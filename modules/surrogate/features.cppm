/// Knowledge from outside the study, as features beside the branch network's own.
export module nninf.surrogate:features;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :sequential;
import :tangents;

export namespace nninf {

/// What one source of knowledge says about some points, with a row for each.
struct Features {
  autodiff::Variable mean{};       ///< a guess at the targets, or none
  std::vector<Tangents> groups{};  ///< each gets a readout, whose gain the marginal likelihood sets
};

/// A source of knowledge, such as a pre-trained network or an earlier campaign.
struct FeatureMap {
  std::size_t groups = 0;
  std::size_t width = 0;            ///< how many numbers a point's features take
  std::size_t rows_per_pass = 256;  ///< how many points `at` should take at once
  std::function<Features(const autodiff::Variable& points)> at{};
};

/// The features of both, as those of one.
FeatureMap combined(const FeatureMap& first, const FeatureMap& second);

/// A few points of the space, always the same: enough to tell the size of a feature.
Tensor reference_points(const Encoding& encoding);

/// The groups that `at` gives and, if `network`'s decoder gives an image, ever coarser copies of it, since
/// neighbouring pixels tend to act alike. Each is scaled to a length of about one over the space.
FeatureMap with_pyramid(const std::function<Features(const autodiff::Variable&)>& at,
                        std::size_t rows_per_pass, const Sequential& network, const Encoding& encoding);

/// A user's network g from `load_user_network`, linearised at its pre-trained weights. Its groups are g(x);
/// ∇θ g(x), in units of each layer's weights; and the pyramid.
FeatureMap network_features(const Sequential& network, const Encoding& encoding);

/// A map's features at the training points, with each group's Gram matrix.
struct FeatureTable {
  /// The table at `more`. If those begin with this table's points, it computes only the new rows.
  [[nodiscard]] FeatureTable moved_to(const Tensor& more) const;
  /// The table with the features of `more` after its own.
  [[nodiscard]] FeatureTable beside(const FeatureMap& more) const;
  /// The means and Gram matrices of some rows, which are all that the marginal likelihood needs.
  [[nodiscard]] FeatureTable for_evidence(const Rows& rows) const;

  FeatureMap map{};
  Tensor points{};
  Vector means{};
  std::vector<Tangents> groups{};
  std::vector<Tensor> grams{};
};

}  // namespace nninf
