export module nninf.study:options;

import nninf.space;
import nninf.standard;
import :trial;

export namespace nninf {

/// Settings of the paper's method, `nn-inf`.
struct PaperOptions {
  std::vector<std::size_t> hidden{8, 8, 4};  ///< units in each hidden layer
  std::string activation = "relu";           ///< "relu", "tanh", "silu" or "sine"
  std::size_t rank = 5;                      ///< r: the rank of H ≈ P Pᵀ
  std::size_t hessian_samples = 15;          ///< n_H: observations that train P
  std::size_t influence_samples = 8;         ///< n_I: observations whose influence makes σ

  bool operator==(const PaperOptions&) const;
};

/// How β, the weight of exploration in mean − √β σ, changes with the step t.
enum class Schedule {
  constant,  ///< β_t = beta
  growing,   ///< β_t = beta · √t · log²(10 t)
};

/// A network of the user's own, as the contents of the two files that docs/networks.md describes.
struct Network {
  std::string layers{};   ///< the JSON list of layers
  std::string weights{};  ///< the bytes of a safetensors file

  bool operator==(const Network&) const;
};

/// A row of an earlier, related campaign. Its choices may hold labels that the space lacks.
struct EarlierResult {
  Params params{};
  double value = 0;  ///< better in the same direction as the objective, in any units

  bool operator==(const EarlierResult&) const;
};

/// An earlier campaign, in its own units, ranges and labels. Each outcome is better in the same direction as
/// the study's. It may lack some of the parameters, and a row some of the outcomes. Rows that are pending or
/// failed are passed over.
struct Campaign {
  std::string name{};
  std::vector<Experiment> rows{};
};

struct Options {
  std::optional<Goal> goal{};  ///< overrides the direction of the space's one objective
  std::uint64_t seed = 0;
  std::string method = "auto";                   ///< docs/method.md lists them
  std::optional<std::size_t> initial_samples{};  ///< n_p; by default the method's own
  std::optional<double> beta{};                  ///< by default the method's own for the schedule
  Schedule schedule = Schedule::constant;
  PaperOptions paper{};
  /// Takes a part out of `auto`, to measure its worth: "no-sigma", "paper-sigma" or "no-trust-region".
  std::string ablation{};
  /// The surrogate of `auto` or `nn-inf`, in place of the method's own.
  std::optional<Network> network{};
  /// One earlier campaign, of the first outcome. It guides the search as far as it predicts the results.
  std::vector<EarlierResult> pretrain{};
  /// Any number of them, in place of `pretrain`.
  std::vector<Campaign> campaigns{};
};

/// `options.campaigns`, or else `options.pretrain` as one that is named "pretrain".
std::vector<Campaign> campaigns_in(const Options& options);

}  // namespace nninf
