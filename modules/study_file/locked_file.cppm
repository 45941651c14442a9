module nninf.study_file:locked_file;

import nninf.platform;
import nninf.standard;

namespace nninf {

/// A regular file that only grows. Every failure is an `Error::Kind::storage`.
class LockedFile {
 public:
  /// All but `read` take an exclusive lock, which ends with this object or its process.
  enum class Access : std::uint8_t { read, write, create };

  LockedFile(std::string path, Access access);
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile();

  /// What the file held when it was opened, with this object's changes.
  [[nodiscard]] const std::string& content() const { return content_; }
  /// Says what the file should hold: a prefix of its content, or that with an ending added. The next
  /// `append` makes it so.
  void settle_on(std::string_view content);
  /// The text is on disk, in the file that the path names, when it returns. If it throws, none of the text
  /// is there, unless the message says that it may be.
  void append(std::string_view text);

 private:
  [[noreturn]] void refuse(std::string_view reason) const;
  void lock();
  [[nodiscard]] std::string read() const;
  [[nodiscard]] bool is_at_its_path() const;
  [[nodiscard]] bool has_its_content() const;
  void check_still_ours() const;
  void note_change_time();

  // These return whether they succeeded. If not, `platform::last_error` says why.
  [[nodiscard]] bool remove_tail();
  [[nodiscard]] bool write_at_end(std::string_view text);

  /// What follows the part that is kept.
  enum class Tail : std::uint8_t { none, torn, refused };

  std::string path_;
  platform::File file_;
  std::string lasting_path_;  // the same after a change of working folder
  std::string content_;
  std::int64_t change_time_ = 0;  // when `content_` was last known to be right
  std::size_t kept_ = 0;
  Tail tail_ = Tail::none;
  std::string owed_;  // must come before the next text
  bool name_is_synced_ = false;
};

}  // namespace nninf
