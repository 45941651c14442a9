/// The study format of docs/studies.md.
export module nninf.study:study_text;

import nninf.space;
import nninf.standard;
import :external_network;
import :ledger;
import :options;

export namespace nninf {

/// Stores whole lines at the end of a study's text, or throws and stores none of them.
using Journal = std::function<void(std::string_view lines)>;

/// A study's first line.
struct StudyHeader {
  Space space;
  Options options;
};

/// A study's text: whole lines, each sealed with a checksum of the study up to there.
class StudyText {
 public:
  StudyText() = default;
  StudyText(const Space& space, const Options& options);

  /// Hands over the header and then each change, except those of a call whose writing was cut short.
  /// Throws `Error::Kind::storage`, naming the line, on damage or on an error from those functions.
  static StudyText read(std::string_view text, const std::function<void(StudyHeader)>& begin,
                        const std::function<void(Change)>& apply,
                        const std::function<void(const SpaceChange&)>& change_space,
                        const std::function<void(Fingerprint)>& note_network);

  /// Gives the changes' lines to `journal`, if there is one, and keeps them unless it throws.
  void append(const std::vector<Change>& changes, const Space& space, const Journal& journal);
  void append(const SpaceChange& change, const Journal& journal);
  void append(const Fingerprint& fingerprint, const Journal& journal);

  /// Of whole lines from a study in that space. Nothing if they change more than trials.
  static std::optional<std::vector<Change>> changes_in(std::string_view lines, const Space& space);
  /// Throws unless their seals go on from this text's.
  void append_sealed(std::string_view lines);

  /// The changes of another study's whole `text`, after this one's.
  void append_changes_of(std::string_view text);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void append_line(std::string body, const Journal& journal);
  void keep(const std::string& lines, std::uint32_t checksum, const Journal& journal);

  std::string text_;
  std::uint32_t checksum_ = 0;  // of the last line
};

}  // namespace nninf
