/// The loop of `run`: it starts programs, and records what becomes of them.
module nninf.cli:runner;

import nninf.optimizer;
import nninf.report;
import nninf.standard;
import :printed_table;
import :commands;

namespace nninf::cli {

/// Runs trials and prints their rows, until the budget is spent, the target is reached, the space is
/// exhausted or a signal arrives. If it has to give up instead, it returns why. The `imported` trials say
/// nothing about the program. It calls `ready` once any retries are recorded, before it starts one.
std::optional<std::string> run_trials(Optimizer& optimizer, const Scope& scope, const RunArguments& arguments,
                                      const std::set<TrialId>& imported, const std::function<void()>& ready,
                                      PrintedTable& table);

/// Whether the study has a feasible measurement in scope that is as good as the target, if there is one.
bool has_reached(const Optimizer& optimizer, const Scope& scope, std::optional<double> target);

}  // namespace nninf::cli
