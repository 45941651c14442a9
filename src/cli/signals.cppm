/// What signals do to a run, and to the programs that it has started.
module;

#include <signal.h>
#include <sys/types.h>

module nninf.cli:signals;

import nninf.standard;

namespace nninf::cli {

/// From now on a signal that would end this process is only recorded, and a closed pipe or an oversized file
/// is an error to report. The groups given to `tie` are suspended with this process, and killed if it
/// crashes.
void catch_signals();
/// The terminating signal that has arrived, or 0.
int interruption();
/// The signals that `catch_signals` ignores, and that a program must get back.
sigset_t ignored_signals();

/// At most `most_jobs` at a time.
void tie(pid_t group);
void untie(pid_t group);

/// Holds signals back while it lives, so that none arrives between starting a program and `tie`.
class SignalsHeld {
 public:
  SignalsHeld();
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld();

  [[nodiscard]] const sigset_t& usual_mask() const { return usual_mask_; }

 private:
  sigset_t usual_mask_{};
};

/// A clock in seconds that stands still while the run is suspended.
double active_seconds();

}  // namespace nninf::cli
