/// A disk that misbehaves on a seeded schedule. The linker sends the library's calls of pwrite, ftruncate and
/// fsync through it. It imports a module, so include it after every other header.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

import nninf.tensor_autodiff;

namespace nninf::testing {

enum class Fault : std::uint8_t {
  short_write,
  interrupted_write,
  failed_write,
  full_disk,
  failed_sync,
  failed_truncation,
  kill,
  power_cut,
  replacement,
  move,
  closed_streams,
  closed_descriptor,
};
inline constexpr std::array fault_names{"short writes", "interrupted writes", "failed writes",
                                        "full disks",   "failed syncs",       "failed truncations",
                                        "kills",        "power cuts",         "replacements",
                                        "moves",        "closed streams",     "closed descriptors"};
using FaultCounts = std::array<std::size_t, fault_names.size()>;

/// What outlives a process. It holds no pointer, so it can be in memory that is shared with a child.
struct DiskState {
  std::array<char, 32768> synced{};  ///< the study as of its last sync
  std::size_t synced_size = 0;
  bool name_is_synced = false;
  FaultCounts faults{};

  [[nodiscard]] std::size_t count(Fault fault) const { return faults.at(static_cast<std::size_t>(fault)); }
  void note(Fault fault) { ++faults.at(static_cast<std::size_t>(fault)); }
  void keep(std::string_view text);
};

/// While one exists, the process's calls meet faults: of the `kinds`, one bit each, and each at this `rate`.
class FaultyDisk {
 public:
  FaultyDisk(std::string path, DiskState& state, Random random, std::uint64_t kinds, double rate);
  FaultyDisk(const FaultyDisk&) = delete;
  ~FaultyDisk();

  /// Whether the fault happens now. If so, it is counted.
  bool strikes(Fault fault);
  /// What may happen at any moment: a kill, a replacement of the study, or printing to closed streams.
  void let_time_pass();
  void close_standard_streams();

  std::ptrdiff_t write(int descriptor, const void* bytes, std::size_t size, std::int64_t offset);
  int truncate(int descriptor, std::int64_t size);
  int sync(int descriptor);

 private:
  [[nodiscard]] bool draws(Fault fault);
  void replace_study();

  std::string path_;
  DiskState& state_;
  Random random_;
  std::uint64_t kinds_;
  double rate_;
  std::uint64_t closed_streams_ = 0;  // one bit each
  bool is_full_ = false;
};

/// Leaves what a disk might hold after a power cut: what was synced, and any first part of the rest.
void cut_power(const std::string& path, DiskState& state, Random& random);

}  // namespace nninf::testing
