/// The ZIP archive that holds a workbook's parts.
module nninf.workbook:archive;

import nninf.standard;

namespace nninf {

[[noreturn]] void refuse_as_damaged(std::string_view cause);

class Archive {
 public:
  /// `bytes` must outlive it.
  explicit Archive(std::string_view bytes);

  [[nodiscard]] bool contains(std::string_view path) const;
  /// Throws if the part is missing or damaged, or if all that has been unpacked would pass the limit.
  std::string unpack(std::string_view path);

 private:
  struct Entry {
    std::uint64_t method, checksum, size, offset;
  };

  std::string_view bytes_;
  std::map<std::string, Entry> entries_;  // by folded path
  std::uint64_t unpacked_ = 0;
};

}  // namespace nninf
