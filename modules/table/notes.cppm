/// What the reader has to say about a file, with what holds for many rows said once.
module nninf.table:notes;

import nninf.standard;

namespace nninf {

class Notes {
 public:
  /// Notes on one `topic` become one. It has the first `text` in full. Each other text is shown by its
  /// `sequel`, or if that is empty just counted among the first one's lines.
  void add(std::size_t line, const std::string& topic, std::string text, std::string sequel = "");
  void add(std::size_t line, const std::string& text) { add(line, text, text); }

  /// How often `add` has been called.
  [[nodiscard]] std::size_t count() const { return count_; }
  /// In the order of their first lines.
  [[nodiscard]] std::vector<std::string> list() const;
  /// Throws them all as one error, unless there is none.
  void refuse() const;

 private:
  struct Case {
    std::string text;
    std::string sequel;
    std::vector<std::size_t> lines;
  };

  std::map<std::string, std::vector<Case>> topics_;
  std::size_t count_ = 0;
};

/// "a, b, c", or the first few "and 7 more".
std::string comma_list(const std::vector<std::string>& items);
/// The same, with each in quotes.
std::string quoted_list(std::vector<std::string> names);

}  // namespace nninf
