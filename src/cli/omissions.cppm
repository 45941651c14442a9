/// Keeping a misspelt outcome from passing as a partial result.
module nninf.cli:omissions;

import nninf.optimizer;
import nninf.standard;
import :last_line;

namespace nninf::cli {

/// Follows which names a run's results give, and which they leave out.
class Omissions {
 public:
  /// `precedents` show what the program has given before.
  Omissions(std::vector<std::string> outcomes, const std::vector<Trial>& precedents);

  /// Takes in a result, and returns what to warn of.
  std::vector<std::string> notice(const Reading& reading);
  /// Why the run should stop, if it has had `patience` results and the study has none for some outcome.
  [[nodiscard]] std::optional<std::string> complaint(std::size_t patience) const;

 private:
  std::vector<std::string> outcomes_;
  std::vector<std::string> never_given_;  // as a finite number, or as null
  bool others_noted_ = false;
  std::size_t results_ = 0;
  std::string latest_line_;
};

}  // namespace nninf::cli
