/// Child programs.
export module nninf.platform:programs;

import nninf.standard;

export namespace nninf::platform {

constexpr std::size_t most_programs = 256;

/// From the least to the most serious.
enum class Stall : std::uint8_t {
  none,
  paused,          ///< by a signal such as SIGSTOP, so someone may let it go on
  wants_terminal,  ///< by the terminal, which a program in the background cannot read or set up
};

/// The last part of what a program writes to one stream.
class Tail {
 public:
  static constexpr std::size_t kept = 65536;
  /// Enough for the largest pipe, yet a program that never stops writing cannot hold up the others.
  static constexpr int most_reads = 32;

  void add(std::string_view bytes);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// A program in a process group or a job of its own, so that it can be stopped with all that it started. For
/// one thread, and at most `most_programs` at a time.
class Program {
 public:
  /// Starts it with no shell and no input. It gets each word as it is. Throws if it cannot.
  explicit Program(const std::vector<std::string>& words);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  /// Kills it, unless it has been reaped.
  ~Program();

  /// Takes its output, without waiting, and says whether it has exited.
  bool has_exited();
  /// Once it has: what went wrong, or nothing if its status is 0. Only its texts may be used afterwards.
  std::optional<std::string> reap();
  /// So that it can tidy up.
  void ask_to_end();
  void kill();
  /// The most serious among it and, on Linux, its descendants. Those matter under a wrapper such as
  /// `timeout`, which is not stopped with the program that it runs.
  [[nodiscard]] Stall stall() const;
  /// Sleeps until one of them has news or a signal arrives, and for at most a tenth of a second.
  static void wait_for_any(const std::vector<const Program*>& programs);

  [[nodiscard]] std::int64_t id() const { return id_; }
  [[nodiscard]] const std::string& output() const { return output_.text(); }
  [[nodiscard]] const std::string& errors() const { return errors_.text(); }

 private:
  struct Handles;

  std::unique_ptr<Handles> handles_;
  std::int64_t id_ = 0;
  bool is_reaped_ = false;
  Tail output_;
  Tail errors_;
};

/// The one line from which a Windows program's C runtime reads back the words. A batch file is read by
/// cmd.exe instead, so for one it throws if a word has a character that quotes do not protect there.
std::string windows_command_line(const std::vector<std::string>& words);

}  // namespace nninf::platform
