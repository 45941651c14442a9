/// What a program has started, and whether any of it stands still.
module;

#include <sys/types.h>

module nninf.cli:process_tree;

import nninf.standard;

namespace nninf::cli {

/// Empty without Linux's /proc.
std::vector<pid_t> descendants_of(pid_t process);

/// From the least to the most serious.
enum class Stall {
  none,
  paused,          ///< by a signal such as SIGSTOP, so someone may let it go on
  wants_terminal,  ///< by the terminal, which a program in the background cannot read or set up
};

/// The most serious among a child that has not been reaped and, on Linux, its descendants. Those matter
/// under a wrapper such as `timeout`, which is not stopped with the program that it runs.
Stall stall_of(pid_t child);

}  // namespace nninf::cli
