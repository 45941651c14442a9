module nninf.study_file:descriptor;

import nninf.standard;

namespace nninf {

/// What tells one file from another, whatever their names.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  bool operator==(const FileIdentity&) const = default;
};

/// Of the file that `path` names now, if any.
std::optional<FileIdentity> identity_at(const std::string& path);

/// An open file that the rest of the program does not share. It never has the number of a standard stream,
/// and no child process keeps it, whether or not the child starts another program.
class Descriptor {
 public:
  /// As `open`. If that fails, `number` is negative and `errno` says why.
  Descriptor(const std::string& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] FileIdentity file() const { return file_; }
  /// Whether this is the copy in a forked child.
  [[nodiscard]] bool is_inherited() const;
  /// False in a forked child, or if other code has closed the number, which may now stand for another file.
  [[nodiscard]] bool is_open() const;

  /// Takes an exclusive lock, which ends with this object or its process. If it cannot, `errno` says why.
  [[nodiscard]] bool try_lock();
  /// Whether any `Descriptor` of this process has the lock on the file.
  [[nodiscard]] bool is_locked_in_this_process() const;

 private:
  struct Registry;
  static Registry& registry();
  [[nodiscard]] bool still_has_its_file() const;

  int number_ = -1;
  int process_;
  FileIdentity file_;
  bool has_lock_ = false;
};

}  // namespace nninf
