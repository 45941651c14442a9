/// Child programs, through POSIX.
module;

#include <sys/types.h>

module nninf.cli:process;

import nninf.standard;
import :process_tree;

namespace nninf::cli {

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

  /// Takes its output, without waiting, and ends it at its timeout or if it wants the terminal. True once it
  /// has ended.
  bool advance();
  /// Asks it to end. `advance` kills it if it has not after two seconds.
  void stop();
  /// Sleeps until one of them has news, a signal arrives, or a tenth of a second has passed.
  static void wait_for_any(const std::vector<const Process*>& processes);

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool has_ended() const { return status_.has_value(); }
  /// As last seen. Once it has ended: as it was when it was asked to, or none if it ended unasked.
  [[nodiscard]] Stall stall() const { return stall_; }
  /// Once it has ended: what went wrong, or nothing if it exited with status 0 in time.
  [[nodiscard]] std::optional<std::string> fault() const;
  [[nodiscard]] const std::string& output() const { return output_.text(); }
  [[nodiscard]] const std::string& errors() const { return errors_.text(); }

 private:
  void supervise();

  Capture output_;
  Capture errors_;
  pid_t id_ = 0;
  std::optional<double> timeout_;
  // Times are in `active_seconds`.
  double started_;
  double inspected_;
  std::optional<double> stopped_;
  Stall stall_ = Stall::none;
  std::optional<int> status_;
};

}  // namespace nninf::cli
