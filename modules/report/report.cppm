/// A report on a campaign, to hand to a colleague. docs/report.md describes its parts.
export module nninf.report:report;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

export namespace nninf {

struct ReportRequest {
  std::string source{};  ///< what holds the results, such as "results.csv"; empty for no mention
  /// Where the reader finds a trial, such as "line 7"; by default "trial 5". Replicates may share a place.
  std::function<std::string(TrialId)> place_of{};
  std::optional<std::vector<Params>> candidates{};  ///< if given, the only experiments that may come next
  bool with_html = false;
  Params fixed{};                     ///< values that the recipe and the next experiments must have
  std::optional<double> gain{};       ///< the least that is worth having; by default, what is negligible
  std::optional<double> remaining{};  ///< as for an ask; by default, half as many as have been run
};

struct Report {
  std::string text{};  ///< users' control characters may be in it
  std::string html{};  ///< empty unless it was asked for
};

/// Changes nothing in the optimizer, its warnings or its study. Throws if there is no result.
Report make_report(const Optimizer& optimizer, const ReportRequest& request);

/// The page of `nninf report --html`, which makes no outside request. It changes nothing in the
/// optimizer. Throws if there is no result.
std::string report_html(const Optimizer& optimizer, const Params& fixed = {}, std::optional<double> gain = {},
                        std::optional<double> remaining = {});

}  // namespace nninf
