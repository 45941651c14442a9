module nninf.study_file:locked_file;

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

  [[nodiscard]] std::string read();
  /// Says what the file should hold: a prefix of what was read, or that with an ending added. The next
  /// `append` makes it so.
  void settle_on(std::string_view content);
  /// The text is on disk when it returns. If it throws, none of the text is in the file.
  void append(std::string_view text);
  /// Makes a new file's name as durable as its content.
  void sync_folder() const;

 private:
  [[noreturn]] void refuse(std::string_view reason) const;
  [[nodiscard]] std::string problem_with_opening(Access access);
  [[nodiscard]] bool write_at_end(std::string_view text);

  std::string path_;
  int descriptor_ = -1;
  int locking_process_ = 0;
  std::size_t size_ = 0;  // on disk
  std::size_t kept_ = 0;  // what follows is torn
  std::string owed_;      // must come before the next text
};

}  // namespace nninf
