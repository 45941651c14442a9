/// The study format of docs/studies.md.
module nninf.optimizer:study_text;

import nninf.space;
import nninf.standard;
import :events;
import :optimizer;
import :options;
import :trial;

namespace nninf {

// Each in the order of its enum.
constexpr std::array<std::string_view, 5> state_names{"pending", "complete", "failed", "cancelled",
                                                      "retracted"};
constexpr std::array<std::string_view, 7> event_names{"asked",     "added",     "told",    "failed",
                                                      "cancelled", "retracted", "improved"};
constexpr std::array<std::string_view, 2> goal_names{"minimize", "maximize"};
constexpr std::array<std::string_view, 2> schedule_names{"constant", "growing"};

template <class Enum, std::size_t count>
std::string_view name_of(Enum value, const std::array<std::string_view, count>& names) {
  return names.at(static_cast<std::size_t>(value));
}

/// Whether the event brings a new trial, and so carries its params.
inline bool begins_trial(const Event& event) {
  return event.kind == Event::Kind::asked || event.kind == Event::Kind::added;
}

std::string to_base64(std::string_view bytes);
std::string from_base64(std::string_view text, std::string_view field);
/// The same JSON on one line.
std::string compact_json(std::string_view text, std::string_view field);

/// A study's first line.
struct Header {
  Space space;
  Options options;
};

/// Any later line.
struct Record {
  Event event;
  bool more = false;  ///< the next line belongs to the same call
};

Header header_from_json(std::string_view line);
Record record_from_json(std::string_view line);

/// A study's text: whole lines, each sealed with a checksum of the study up to there.
class StudyText {
 public:
  StudyText() = default;
  StudyText(const Space& space, const Options& options);

  /// Hands over the header and then each event, except those of a call whose writing was cut short.
  /// Throws `Error::Kind::storage`, naming the line, on damage or on an error from either function.
  static StudyText read(std::string_view text, const std::function<void(Header)>& begin,
                        const std::function<void(Event)>& apply);

  /// Gives the events' lines to `journal`, if there is one, and keeps them unless it throws.
  void append(const std::vector<Event>& events, const Space& space, const Journal& journal);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::uint32_t checksum_ = 0;  // of the last line
};

}  // namespace nninf
