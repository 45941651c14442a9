module;

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

export module nninf.optimizer:options;

import nninf.space;

export namespace nninf {

/// Settings of the paper's method, `nn-inf`.
struct PaperOptions {
  std::vector<std::size_t> hidden{8, 8, 4};  ///< units in each hidden layer
  std::string activation = "relu";           ///< "relu", "tanh", "silu" or "sine"
  std::size_t rank = 5;                      ///< r: the rank of H ≈ P Pᵀ
  std::size_t hessian_samples = 15;          ///< n_H: observations that train P
  std::size_t influence_samples = 8;         ///< n_I: observations whose influence makes σ

  bool operator==(const PaperOptions&) const = default;
};

/// How β, the weight of exploration in mean − √β σ, changes with the step t.
enum class Schedule {
  constant,  ///< β_t = beta
  growing,   ///< β_t = beta · √t · log²(10 t)
};

struct Options {
  std::optional<Goal> goal{};  ///< overrides the goal of the space's objective
  std::uint64_t seed = 0;
  /// "auto", "nn-inf", "gp-inf", "gp-lcb", "gp-ei", "gp-mpi" or "random".
  std::string method = "auto";
  std::optional<std::size_t> initial_samples{};  ///< n_p; by default the method's own
  std::optional<double> beta{};                  ///< by default the method's own for the schedule
  Schedule schedule = Schedule::constant;
  PaperOptions paper{};
  /// Takes a part out of `auto`, to measure its worth: "no-sigma", "paper-sigma" or "no-trust-region".
  std::string ablation{};
};

}  // namespace nninf
