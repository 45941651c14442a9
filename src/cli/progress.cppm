module nninf.cli:progress;

import nninf.platform;
import nninf.standard;

namespace nninf::cli {

/// A run's progress on stderr: a bar on a terminal, and otherwise a line at each tenth of the budget.
class Progress {
 public:
  /// `standing` gives a few words on the results so far. It may be slow, and is called sparingly.
  Progress(std::size_t done, std::size_t budget, std::function<std::string()> standing);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void show(std::size_t done, std::size_t failed);
  /// Makes room for other output.
  void clear();

 private:
  void refresh_standing(std::size_t done);

  std::size_t done_at_start_;
  std::size_t budget_;
  std::size_t tenths_logged_;
  bool on_terminal_;
  double started_ = platform::active_seconds();
  std::string shown_;
  std::function<std::string()> find_standing_;
  std::string standing_;
  std::optional<std::size_t> done_at_standing_;
  double next_standing_ = 0;  // in `active_seconds`
};

}  // namespace nninf::cli
