/// A trial's program, under a timeout.
module nninf.cli:process;

import nninf.platform;
import nninf.standard;

namespace nninf::cli {

class Process {
 public:
  /// Throws if it cannot start. If it still runs when this is destroyed, it is killed.
  Process(const std::vector<std::string>& words, std::optional<double> timeout);

  /// Takes its output, without waiting, and ends it at its timeout or if it wants the terminal. True once it
  /// has ended.
  bool advance();
  /// Asks it to end. `advance` kills it if it has not after two seconds.
  void stop();

  [[nodiscard]] const platform::Program& program() const { return program_; }
  [[nodiscard]] bool has_ended() const { return has_ended_; }
  /// As last seen. Once it has ended: as it was when it was asked to, or none if it ended unasked.
  [[nodiscard]] platform::Stall stall() const { return stall_; }
  /// Once it has ended: what went wrong, or nothing if it exited with status 0 in time.
  [[nodiscard]] const std::optional<std::string>& fault() const { return fault_; }

 private:
  void supervise();

  platform::Program program_;
  std::optional<double> timeout_;
  // Times are in `active_seconds`.
  double started_;
  double inspected_;
  std::optional<double> stopped_;
  platform::Stall stall_ = platform::Stall::none;
  bool has_ended_ = false;
  std::optional<std::string> fault_;
};

}  // namespace nninf::cli
