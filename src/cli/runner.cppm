/// The loop of `run`: it starts programs, and records what becomes of them.
module nninf.cli:runner;

import nninf.cli;
import nninf.optimizer;
import nninf.standard;
import :printed_table;
import :reruns;

namespace nninf::cli {

/// Runs trials and prints their rows, until the budget is spent, the target is reached, the space is
/// exhausted or a signal arrives. If it has to give up instead, it returns why.
std::optional<std::string> run_trials(Optimizer& optimizer, const RunArguments& arguments, Reruns& reruns,
                                      PrintedTable& table);

/// Whether the study has a feasible measurement as good as the target, if there is one.
bool has_reached(const Optimizer& optimizer, std::optional<double> target);

}  // namespace nninf::cli
