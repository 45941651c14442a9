/// What a report is about, gathered once.
module nninf.report:subject;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :report;
import :scope;
import :wording;

namespace nninf {

struct Subject {
  Subject(const Optimizer& original, const ReportRequest& request);

  [[nodiscard]] const Optimizer& optimizer() const { return snapshot.optimizer(); }
  [[nodiscard]] const Space& space() const { return scope.encoding().space(); }
  /// All its measurements.
  [[nodiscard]] std::vector<double> values_of(const Outcome& outcome) const;
  [[nodiscard]] bool has_model(std::size_t outcome) const;
  /// Whether two of its results differ.
  [[nodiscard]] bool varies(std::size_t outcome) const;
  /// In any outcome.
  [[nodiscard]] bool is_suspect(TrialId id) const { return suspect_ids.contains(id); }

  Snapshot snapshot;
  Scope scope;
  std::function<std::string(TrialId)> place_of;
  std::vector<Outcome> outcomes;
  std::vector<Trial> trials;      ///< by id, with only their active settings
  std::size_t cheap_results = 0;  ///< they stand in `trials` as cancelled, since only the model may use them
  std::set<TrialId> outside;      ///< the results outside the space
  std::vector<std::size_t> result_counts;  ///< by outcome
  std::vector<SuspectResult> suspects;
  std::set<TrialId> suspect_ids;
};

/// Short codes, such as L3, for labels that are too long for a plot or a table.
class LabelCodes {
 public:
  explicit LabelCodes(const Subject& subject);
  /// With all of its codes in the key.
  explicit LabelCodes(const Space& space);

  /// The label's code if it has one, and otherwise the label.
  [[nodiscard]] std::string shown(const std::string& parameter, const std::string& label) const;
  /// The same, and the key will hold it.
  std::string use(const std::string& parameter, const std::string& label);
  /// Does that to the columns from `first` on, whose headings are the parameters' names.
  void use_in(Grid& grid, std::size_t first);
  /// The codes that a plot's axis shows, and those that were used. Empty if there is none.
  [[nodiscard]] Grid key() const;

  /// An axis of so many labels names each one at this interval.
  static std::size_t tick_interval(std::size_t labels);

 private:
  struct Code {
    std::string parameter;
    std::string code;
    std::string label;
    bool in_key;
  };

  void add_codes(const std::string& parameter, const std::vector<Value>& values,
                 std::set<std::string>& prefixes);

  std::vector<Code> codes_;
  std::map<std::pair<std::string, std::string>, std::size_t> positions_;  // by parameter and label
};

/// A choice's values, or of very many, those that some trial has.
std::vector<Value> plotted_labels(const Parameter& choice, const Subject& subject);
/// The same, and then those that only earlier results have.
std::vector<Value> labels_of(const Parameter& choice, const Subject& subject);

}  // namespace nninf
