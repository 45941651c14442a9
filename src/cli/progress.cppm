module nninf.cli:progress;

import nninf.standard;
import :signals;

namespace nninf::cli {

/// A run's progress on stderr: a bar on a terminal, and otherwise a line at each tenth of the budget.
class Progress {
 public:
  Progress(std::size_t done, std::size_t budget);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void show(std::size_t done, std::size_t failed, std::optional<double> best);
  /// Makes room for other output.
  void clear();

 private:
  std::size_t done_at_start_;
  std::size_t budget_;
  std::size_t tenths_logged_;
  bool on_terminal_;
  double started_ = active_seconds();
  std::string shown_;
};

}  // namespace nninf::cli
