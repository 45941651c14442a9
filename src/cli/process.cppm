/// Child programs, through POSIX.
module;

#include <sys/types.h>

module nninf.cli:process;

import nninf.standard;

namespace nninf::cli {

using Clock = std::chrono::steady_clock;

/// The last part of what a child writes to one stream.
class Capture {
 public:
  Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// The end for the child, which `close_inlet` gives up once the child has its copy.
  [[nodiscard]] int inlet() const { return inlet_; }
  void close_inlet();
  /// Negative once the stream has ended.
  [[nodiscard]] int outlet() const { return outlet_; }
  /// Takes what has arrived, without waiting.
  void drain();
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  int inlet_ = -1;
  int outlet_ = -1;
  std::string text_;
};

/// A program in a process group of its own, so that it can be stopped with all that it started.
class Process {
 public:
  /// Starts it with no shell and no input. Throws if it cannot.
  Process(std::vector<std::string> words, std::optional<double> timeout);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Kills it if it still runs.
  ~Process();

  /// Takes its output and enforces the timeout, without waiting. True once it has ended.
  bool advance();
  /// Asks it to end. `advance` kills it if it has not after two seconds.
  void stop();
  /// Sleeps until one of them has news, a signal arrives, or a tenth of a second has passed.
  static void wait_for_any(const std::vector<const Process*>& processes);

  /// Once it has ended: what went wrong, or nothing if it exited with status 0 in time.
  [[nodiscard]] std::optional<std::string> fault() const;
  [[nodiscard]] const std::string& output() const { return output_.text(); }
  [[nodiscard]] const std::string& errors() const { return errors_.text(); }

 private:
  Capture output_;
  Capture errors_;
  pid_t id_ = 0;
  std::optional<double> timeout_;
  Clock::time_point started_ = Clock::now();
  std::optional<Clock::time_point> stopped_;
  std::optional<int> status_;
};

/// From now on SIGINT, SIGTERM and SIGHUP are only recorded, and a closed stdout is an error to report.
void catch_interruptions();
/// The signal that has arrived, or 0.
int interruption();

}  // namespace nninf::cli
