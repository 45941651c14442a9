/// Which records below a header are experiments, and which are comments, units, summaries or notes.
module nninf.table:body;

import nninf.space;
import nninf.standard;
import :header;
import :notes;
import :records;
import :words;

namespace nninf {

class Body {
 public:
  /// `columns` are those that matter, and `labels` the folded labels of the choices among them. `header` must
  /// outlive it. Adds broken quoting to `problems`, and throws if the table is past a limit.
  Body(const Header& header, Places columns, std::map<std::size_t, std::set<std::string>> labels,
       Notes& problems);

  /// Calls `visit` with each experiment.
  void for_each(const std::function<void(const Record&)>& visit) const;
  /// Says which records were left out, apart from the blank ones and plain comments.
  void explain(Notes& warnings) const;
  /// From the column's name, or a row of units. Empty if neither states one.
  [[nodiscard]] std::string unit(std::size_t column) const;

 private:
  enum class Kind : char { experiment, blank, comment, units, summary, note };

  /// How a column uses words such as "mean" and "max".
  struct Usage {
    std::map<std::string, std::size_t> summary_words;
    std::set<std::string> other_words;
    bool has_numbers = false;
    bool repeats_other_word = false;
  };

  void read(const std::function<void(const Record&)>& visit, Notes* problems = nullptr) const;
  [[nodiscard]] Kind kind_of(const Record& record) const;
  [[nodiscard]] bool is_label(const Record& record, std::size_t column) const;
  [[nodiscard]] bool is_blank(const Record& record) const;
  [[nodiscard]] bool is_comment(const Record& record) const;
  [[nodiscard]] bool is_summary(const Record& record, std::size_t first) const;
  [[nodiscard]] bool holds_units(const Record& record, const Record& next) const;

  const Header& header_;
  Places columns_;
  std::map<std::size_t, std::set<std::string>> labels_;
  std::size_t rows_ = 0;
  std::size_t rows_with_hash_ = 0;
  std::map<std::size_t, Usage> usage_;  // of the columns in which a row begins with such a word
  Record units_;
};

}  // namespace nninf
