/// The commands of docs/cli.md. Each returns the exit status, or throws.
export module nninf.cli:commands;

import nninf.standard;
import nninf.table;

export namespace nninf::cli {

/// What every command starts from. An empty path is one that was not given.
struct Sources {
  std::string space;
  bool lists_factors = false;  ///< `space` is a sheet of factors
  std::string results;
  bool creates_results = false;  ///< they are a file that is still to be made
  std::string sheet;             ///< of the results, or of `run`'s earlier ones
  DraftOptions draft;            ///< if it names an outcome, the space is drafted from the results
  std::string untried;           ///< what rows with no result are: "running", "candidates", or empty to judge
  std::string candidates;
  std::vector<std::string> descriptors;  ///< each is NAME=TABLE
  std::string study;
  std::optional<std::string> seed;
  std::optional<std::string> method;
  std::string network;
  std::string weights;
  std::vector<std::string> pretrain;
  std::vector<std::string> guesses;  ///< each is NAME=VALUE
  std::vector<std::string> shared;
  bool change_space = false;
  std::vector<std::string> so_far;  ///< each is NAME=VALUE

  [[nodiscard]] bool drafts() const {
    return !lists_factors && (!draft.maximize.empty() || !draft.minimize.empty());
  }
};

struct SuggestArguments {
  std::size_t count = 1;
  std::vector<std::string> fixed;  ///< each is NAME=VALUE
  std::optional<double> remaining;
  bool append = false;
  bool why = false;
};

constexpr int usage_error = 2;

struct RunArguments {
  double budget = 0;  ///< whole, unless it is a cost
  std::size_t jobs = 1;
  std::optional<double> timeout;  ///< in seconds
  std::size_t early_failures = 5;
  std::optional<double> target;
  std::optional<double> gain;
  bool retry_failed = false;
  std::string from;
  std::vector<std::string> fixed;  ///< each is NAME=VALUE
  std::vector<std::string> command;
};

struct ReportArguments {
  std::string html;
  std::string csv;
  std::vector<std::string> fixed;  ///< each is NAME=VALUE
  std::optional<double> gain;
  std::optional<double> remaining;
};

/// Whether `sources.space` is a file with a sheet of factors.
bool lists_factors(const Sources& sources);

int init(const Sources& sources);
int suggest(const Sources& sources, const SuggestArguments& arguments);
int run(const Sources& sources, const RunArguments& arguments);
int report(const Sources& sources, const ReportArguments& arguments);

}  // namespace nninf::cli
