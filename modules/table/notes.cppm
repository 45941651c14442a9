/// What the reader has to say about a file, with what holds for many rows said once.
module nninf.table:notes;

import nninf.error;
import nninf.standard;

namespace nninf {

class Notes {
 public:
  struct Subject {
    codes::Code code;
    std::size_t line;
    std::string_view column{};  ///< its name, if the note is about a cell
  };

  /// Notes on one `topic` become one. It has the first `text` in full. Each other text is shown by its
  /// `sequel`, or if that is empty just counted among the first one's lines.
  void add(Subject subject, const std::string& topic, std::string text, std::string sequel = "");
  void add(Subject subject, const std::string& text) { add(subject, text, text); }

  /// How often `add` has been called.
  [[nodiscard]] std::size_t count() const { return count_; }
  /// In the order of their first lines.
  [[nodiscard]] std::vector<Diagnostic> list() const;
  /// Throws them all as one error, unless there is none.
  void refuse() const;

 private:
  struct Case {
    std::string text;
    std::string sequel;
    std::vector<std::size_t> lines;
  };

  struct Topic {
    std::string code;
    std::string column;
    std::vector<Case> cases{};
  };

  std::map<std::string, Topic> topics_;
  std::size_t count_ = 0;
};

Diagnostic on_column(codes::Code code, std::string_view column, std::string message);

/// "a, b, c", or the first few "and 7 more".
std::string comma_list(const std::vector<std::string>& items);
/// The same, with each in quotes.
std::string quoted_list(std::vector<std::string> names);

}  // namespace nninf
