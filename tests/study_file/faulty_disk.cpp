#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include "scratch.hpp"

#include "faulty_disk.hpp"

// NOLINTBEGIN(readability-identifier-naming): the linker fixes these names
extern "C" {
ssize_t __real_pwrite(int descriptor, const void* bytes, std::size_t size, off_t offset);
int __real_ftruncate(int descriptor, off_t size);
int __real_fsync(int descriptor);
}
// NOLINTEND(readability-identifier-naming)

namespace nninf::testing {
namespace {

FaultyDisk* active_disk = nullptr;

/// A kill or a replacement ends a writer's work, so they are rarer than the faults that it can outlive.
constexpr double rarity_of_endings = 0.1;

int failure(int error) {
  errno = error;
  return -1;
}

}  // namespace

void DiskState::keep(std::string_view text) {
  if (text.size() > synced.size()) std::abort();
  synced_size = text.copy(synced.data(), synced.size());
}

FaultyDisk::FaultyDisk(std::string path, DiskState& state, Random random, std::uint64_t kinds, double rate)
    : path_(std::move(path)), state_(state), random_(random), kinds_(kinds), rate_(rate) {
  active_disk = this;
}

FaultyDisk::~FaultyDisk() { active_disk = nullptr; }

bool FaultyDisk::draws(Fault fault) {
  const bool ends_work = fault == Fault::kill || fault == Fault::replacement;
  return ((kinds_ >> static_cast<unsigned>(fault)) & 1U) != 0 &&
         random_.uniform() < rate_ * (ends_work ? rarity_of_endings : 1);
}

bool FaultyDisk::strikes(Fault fault) {
  if (!draws(fault)) return false;
  state_.note(fault);
  return true;
}

void FaultyDisk::close_standard_streams() {
  closed_streams_ = 1 + random_.index(7);
  for (const int stream : {0, 1, 2}) {
    if (((closed_streams_ >> stream) & 1U) != 0) ::close(stream);
  }
}

void FaultyDisk::let_time_pass() {
  const int error = errno;
  for (const int stream : {0, 1, 2}) {
    if (((closed_streams_ >> stream) & 1U) != 0) static_cast<void>(::write(stream, "progress\n", 9));
  }
  if (strikes(Fault::kill)) static_cast<void>(std::raise(SIGKILL));
  if (std::filesystem::exists(path_) && strikes(Fault::replacement)) replace_study();
  errno = error;
}

/// As an editor or a sync client does: a synced copy takes the name, and the original may become a backup.
void FaultyDisk::replace_study() {
  const std::string text = contents(path_);
  write_text(path_ + ".new", text);
  if (random_.index(2) == 0) std::filesystem::rename(path_, path_ + "~");
  std::filesystem::rename(path_ + ".new", path_);
  state_.keep(text);
  state_.name_is_synced = true;
}

std::ptrdiff_t FaultyDisk::write(int descriptor, const void* bytes, std::size_t size, std::int64_t offset) {
  let_time_pass();
  if (std::exchange(is_full_, false)) {
    state_.note(Fault::full_disk);
    return failure(ENOSPC);
  }
  if (strikes(Fault::interrupted_write)) return failure(EINTR);
  if (strikes(Fault::failed_write)) return failure(EIO);
  is_full_ = size > 1 && draws(Fault::full_disk);
  if (is_full_ || (size > 1 && strikes(Fault::short_write))) {
    // A line that lacks only its line feed is still read, so that cut gets more than its share.
    size = random_.index(4) == 0 ? size - 1 : 1 + random_.index(size - 1);
  }
  const ssize_t count = __real_pwrite(descriptor, bytes, size, offset);
  let_time_pass();
  return count;
}

int FaultyDisk::truncate(int descriptor, std::int64_t size) {
  let_time_pass();
  return strikes(Fault::failed_truncation) ? failure(EIO) : __real_ftruncate(descriptor, size);
}

/// It only notes what a real sync would have made safe, which keeps thousands of schedules quick.
int FaultyDisk::sync(int descriptor) {
  let_time_pass();
  const bool fails = strikes(Fault::failed_sync);
  if (!fails || random_.index(2) == 0) {  // a sync that fails may still have done its work
    const std::filesystem::path synced = "/proc/self/fd/" + std::to_string(descriptor);
    if (equivalent(synced, std::filesystem::path(path_).parent_path())) state_.name_is_synced = true;
    if (equivalent(synced, path_)) state_.keep(contents(path_));
  }
  let_time_pass();
  return fails ? failure(EIO) : 0;
}

void cut_power(const std::string& path, DiskState& state, Random& random) {
  state.note(Fault::power_cut);
  const std::string synced(state.synced.data(), state.synced_size);
  const std::string cached = contents(path);
  const auto shared = static_cast<std::size_t>(
      std::mismatch(synced.begin(), synced.end(), cached.begin(), cached.end()).first - synced.begin());
  std::string left = cached.substr(0, shared + random.index(cached.size() - shared + 1));
  if (left.size() < synced.size() && random.index(2) == 0)
    left += synced.substr(left.size());  // not truncated
  if (state.name_is_synced) {
    write_text(path, left);
    state.keep(left);
  } else {
    std::filesystem::remove(path);
    state.keep({});
  }
}

}  // namespace nninf::testing

// NOLINTBEGIN(readability-identifier-naming): the linker fixes these names
extern "C" {

ssize_t __wrap_pwrite(int descriptor, const void* bytes, std::size_t size, off_t offset) {
  auto* const disk = nninf::testing::active_disk;
  return disk ? disk->write(descriptor, bytes, size, offset) : __real_pwrite(descriptor, bytes, size, offset);
}

int __wrap_ftruncate(int descriptor, off_t size) {
  auto* const disk = nninf::testing::active_disk;
  return disk ? disk->truncate(descriptor, size) : __real_ftruncate(descriptor, size);
}

int __wrap_fsync(int descriptor) {
  auto* const disk = nninf::testing::active_disk;
  return disk ? disk->sync(descriptor) : __real_fsync(descriptor);
}
}
// NOLINTEND(readability-identifier-naming)
