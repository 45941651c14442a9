// What the POSIX units share. For global module fragments.
#pragma once

#include <signal.h>
#include <sys/types.h>

#include <vector>

namespace nninf::posix {

/// Holds signals back while it lives.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &usual_mask_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &usual_mask_, nullptr); }

  [[nodiscard]] const sigset_t& usual_mask() const { return usual_mask_; }

 private:
  sigset_t usual_mask_{};
};

/// The signals that `catch_signals` ignores, and that a program must get back.
sigset_t ignored_signals();
/// From then on the group is suspended with this process, and killed if it crashes.
void tie(pid_t group);
void untie(pid_t group);
/// Empty without Linux's /proc.
std::vector<pid_t> descendants_of(pid_t process);

}  // namespace nninf::posix
