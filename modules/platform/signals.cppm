/// What signals, or the console's keys, do to a run and to the programs that it has started.
export module nninf.platform:signals;

import nninf.standard;

export namespace nninf::platform {

/// From now on a signal that would end this process is only recorded, and a closed pipe or an oversized file
/// is an error to report. Each `Program` is suspended with this process, and killed if it crashes.
void catch_signals();
/// The terminating signal that has arrived, or 0.
int interruption();
/// A clock in seconds that stands still while the run is suspended.
double active_seconds();

}  // namespace nninf::platform
