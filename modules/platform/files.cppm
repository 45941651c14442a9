/// Durable writes and locks. Where a function says that it has failed, `last_error` says why.
export module nninf.platform:files;

import nninf.standard;

export namespace nninf::platform {

/// Of this thread.
std::string last_error();

/// What tells one file from another, whatever their names.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  bool operator==(const FileIdentity&) const = default;
};

struct FileStatus {
  FileIdentity identity{};
  bool is_regular = false;
  bool is_read_only = false;
  std::uint64_t size = 0;
  std::int64_t change_time = 0;  ///< in the system's own unit
};

/// Of the file that `path` names now, if any.
std::optional<FileStatus> status_at(const std::string& path);
/// Whether it is known that there is no such file.
bool is_absent(const std::string& path);
/// It names the same file after a change of the working folder.
std::string lasting_path(const std::string& path);
/// Absolute and free of links, with `/` between its parts. It stays as it is if that cannot be found.
std::string resolved_path(const std::string& path);
/// Makes a new file's name outlast a power cut, where the file system allows that.
[[nodiscard]] bool sync_name(const std::string& path);

/// An open file that the rest of the program does not share. It never takes the place of a standard stream,
/// and no child process keeps it, whether or not the child starts another program.
class File {
 public:
  enum class Mode : std::uint8_t { read, update, update_or_create, append, create_to_append };
  enum class Lock : std::uint8_t { taken, held_in_this_process, held_elsewhere, failed };
  struct Appended {
    std::size_t count;
    std::uint64_t end;  ///< the position after those bytes
  };

  /// It does not wait, should the path name a pipe.
  File(const std::string& path, Mode mode);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] bool was_opened() const { return handle_ != -1; }
  /// Whether this is the copy in a forked child.
  [[nodiscard]] bool is_inherited() const;
  /// False in a forked child, or if other code has closed its handle, which may now stand for another file.
  [[nodiscard]] bool is_open() const;
  [[nodiscard]] FileIdentity identity() const { return identity_; }
  [[nodiscard]] std::optional<FileStatus> status() const;

  [[nodiscard]] std::optional<std::string> read() const;
  /// The number of bytes written, which may be fewer than all, and is 0 if it fails.
  [[nodiscard]] std::size_t write_at(std::uint64_t offset, std::string_view bytes) const;
  /// One write at the very end, which no signal cuts short.
  [[nodiscard]] std::optional<Appended> append(std::string_view bytes) const;
  [[nodiscard]] bool truncate(std::uint64_t size) const;
  /// Returns once the disk itself has the content.
  [[nodiscard]] bool sync() const;

  /// An exclusive lock among the users of this class. It ends with this object or its process.
  [[nodiscard]] Lock try_lock();
  /// The same, where the file system has locks.
  void wait_for_lock();
  /// Who has that lock, for a message: `process 12 ("nninf run …")`. Only Linux says, of a process in the
  /// same container; otherwise it is "another process".
  [[nodiscard]] std::string lock_holder() const;
  /// Whether another program has a lock of the kind that a spreadsheet takes, also through a file server.
  [[nodiscard]] bool has_record_lock() const;

 private:
  struct Registry;
  static Registry& registry();
  [[nodiscard]] bool still_has_its_file() const;

  std::int64_t handle_ = -1;
  std::int64_t process_;
  FileIdentity identity_;
  bool has_lock_ = false;
};

}  // namespace nninf::platform
