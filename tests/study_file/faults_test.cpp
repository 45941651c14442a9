// Seeded schedules of faults. In each, a few writers in turn change one study on a `FaultyDisk`. After every
// call, death and power cut, the study must reopen as its last acknowledged change left it. A later change
// may be there too, whole, only if its call never returned or its error said that the file may hold it.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <iostream>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "scratch.hpp"

#include "faulty_disk.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

constexpr std::size_t writers_per_schedule = 4;
constexpr std::size_t changes_per_writer = 8;

void expect(bool holds, const std::string& complaint) {
  if (!holds) throw std::logic_error(complaint);
}

/// What the writers have been promised, in memory that they share with the test.
struct Promises {
  DiskState disk;
  /// Hashes of the texts that the study may reopen as: the acknowledged one, then those in doubt.
  std::array<std::size_t, 1 + (writers_per_schedule * changes_per_writer)> texts{};
  std::size_t text_count = 0;
  std::size_t acknowledged = 0;
  std::size_t refused = 0;
  std::size_t refused_in_doubt = 0;
  std::array<char, 1000> complaint{};

  void allow(const std::string& text) { texts.at(text_count++) = std::hash<std::string>{}(text); }
  void allow_only(const std::string& text) { text_count = 0, allow(text); }
  [[nodiscard]] bool allows(const std::string& text) const {
    return std::count(texts.begin(), texts.begin() + text_count, std::hash<std::string>{}(text)) > 0;
  }
};

std::string empty_study() {
  static const std::string text = Optimizer(plane(), {.method = "random"}).save();
  return text;
}

void check_reopens(const Scratch& scratch, const Promises& promises) {
  const bool is_unborn = empty_study().starts_with(contents(scratch.path));
  const std::string text = is_unborn ? empty_study() : read_study(scratch.path).save();
  expect(promises.allows(text), "the study reopens as it should not:\n" + text);
}

/// Any kind of change, of one line or several. The same `random` makes the same change to equal studies.
void make_change(Optimizer& study, Random random) {
  const std::vector<Trial> trials = study.trials();
  const auto point = [&] { return Params{{"x", random.uniform()}, {"y", random.uniform()}}; };
  if (trials.empty() || random.index(2) == 0) {
    if (random.index(2) == 0) return void(study.ask(1 + random.index(3)));
    return void(study.add(std::vector<Experiment>{{point(), random.normal()}, {point()}}));
  }
  const Trial& trial = trials[random.index(trials.size())];
  if (trial.state == Trial::State::cancelled) return void(study.add(point(), random.normal()));
  if (trial.state == Trial::State::complete || trial.state == Trial::State::failed)
    return study.retract(trial.id);
  if (random.index(4) == 0) return study.fail(trial.id);
  if (trial.state == Trial::State::pending && random.index(4) == 0) return study.cancel(trial.id);
  study.tell(trial.id, random.normal());
}

/// One process's work on the study. It throws at a broken promise.
class Writer {
 public:
  Writer(const Scratch& scratch, Promises& promises, FaultyDisk& disk, Random random)
      : scratch_(scratch), promises_(promises), disk_(disk), random_(random) {}

  void work() {
    if (disk_.strikes(Fault::closed_streams)) disk_.close_standard_streams();
    for (std::size_t change = 0; change < changes_per_writer; ++change) {
      if (!study_ && !open()) continue;
      disk_.let_time_pass();
      if (disk_.strikes(Fault::move)) {
        change_while_moved();
      } else if (disk_.strikes(Fault::closed_descriptor)) {
        change_with_descriptor_reused();
      } else {
        try_change();
      }
      check_reopens(scratch_, promises_);
    }
    study_.reset();
  }

 private:
  [[nodiscard]] std::size_t failures() const {
    const DiskState& disk = promises_.disk;
    return disk.count(Fault::failed_write) + disk.count(Fault::full_disk) + disk.count(Fault::failed_sync) +
           disk.count(Fault::failed_truncation);
  }
  [[nodiscard]] std::size_t replacements() const { return promises_.disk.count(Fault::replacement); }

  bool open() {
    const std::size_t faults_before = failures() + replacements();
    replacements_at_opening_ = replacements();
    try {
      study_ = scratch_.open();
    } catch (const Error& error) {
      expect(failures() + replacements() > faults_before, std::string("it does not open: ") + error.what());
      return false;
    }
    study_->keep_pending();
    expect(promises_.allows(study_->save()), "the study opens as it should not:\n" + study_->save());
    return true;
  }

  /// Returns whether the change was acknowledged. A copy in memory says what it should add.
  bool try_change(bool expects_refusal = false) {
    const Random choice(random_.bits());
    const std::string before = study_->save();
    Optimizer copy = Optimizer::load(before);
    copy.keep_pending();
    make_change(copy, choice);

    const std::size_t failures_before = failures();
    const std::size_t replacements_before = replacements();
    promises_.allow(copy.save());
    try {
      make_change(*study_, choice);
    } catch (const Error& error) {
      const std::string message = error.what();
      const bool is_replaced = replacements() > replacements_at_opening_;
      expect(error.kind() == Error::Kind::storage && study_->save() == before, "a refusal changed the study");
      expect(expects_refusal || is_replaced || failures() > failures_before, "no cause for: " + message);
      ++promises_.refused;
      if (message.find("may hold") == std::string::npos) {
        --promises_.text_count;
      } else {
        expect(failures() > failures_before + 1 || replacements() > replacements_before,
               "no doubt: " + message);
        ++promises_.refused_in_doubt;
      }
      if (is_replaced) study_.reset();
      return false;
    }
    expect(study_->save() == copy.save(), "a change differs from the same change in memory");
    promises_.allow_only(copy.save());
    ++promises_.acknowledged;
    return true;
  }

  void change_while_moved() {
    const std::string away = scratch_.path + ".moved";
    std::filesystem::rename(scratch_.path, away);
    expect(!try_change(true), "a moved study took a change");
    std::filesystem::rename(away, scratch_.path);
  }

  /// Other code closes every descriptor, and their numbers pass to a file that looks just like the study.
  void change_with_descriptor_reused() {
    constexpr int most_descriptors = 32;
    const std::string bystander = scratch_.path + ".copy";
    const std::string text = contents(scratch_.path);
    write_text(bystander, text);
    const int opened = ::open(bystander.c_str(), O_RDWR);
    const int source = ::fcntl(opened, F_DUPFD, most_descriptors);
    ::close(opened);
    for (int number = 3; number < most_descriptors; ++number) ::dup2(source, number);
    expect(!try_change(true), "a study took a change after its descriptor was closed");
    study_.reset();
    for (int number = 3; number < most_descriptors; ++number) {
      expect(::close(number) == 0, "the study closed another file");
    }
    ::close(source);
    expect(contents(bystander) == text, "the study wrote into another file");
  }

  const Scratch& scratch_;
  Promises& promises_;
  FaultyDisk& disk_;
  Random random_;
  std::optional<Optimizer> study_;
  std::size_t replacements_at_opening_ = 0;
};

void run_schedule(std::uint64_t seed, Promises& promises) {
  const Scratch scratch;
  Random random(seed);
  const std::uint64_t kinds = random.bits() | random.bits();  // leaving some out lets the others go deeper
  const double rate = random.uniform(0.02, 0.3);
  promises.disk = {.faults = promises.disk.faults};
  promises.allow_only(empty_study());

  for (std::size_t writer = 0; writer < writers_per_schedule; ++writer) {
    const pid_t child = ::fork();
    expect(child >= 0, "no process can be started");
    if (child == 0) {
      FaultyDisk disk(scratch.path, promises.disk, Random(seed, (2 * writer) + 1), kinds, rate);
      try {
        Writer(scratch, promises, disk, Random(seed, (2 * writer) + 2)).work();
      } catch (const std::exception& error) {
        std::string_view(error.what()).copy(promises.complaint.data(), promises.complaint.size() - 1);
      }
      ::_exit(0);
    }
    int status = 0;
    ::waitpid(child, &status, 0);
    expect(promises.complaint[0] == '\0', promises.complaint.data());
    expect(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL), "a writer crashed");
    if (random.index(2) == 0) cut_power(scratch.path, promises.disk, random);
    check_reopens(scratch, promises);
  }
  Optimizer survivor = scratch.open();
  survivor.add(at(0, 0), 0);
  expect(contents(scratch.path) == survivor.save(), "the study is not whole after a change with no fault");
}

/// Returns the totals.
Promises run_schedules(std::uint64_t count) {
  void* const memory =
      ::mmap(nullptr, sizeof(Promises), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  REQUIRE(memory != MAP_FAILED);
  const std::shared_ptr<Promises> promises(new (memory) Promises,
                                           [](Promises* shared) { ::munmap(shared, sizeof(Promises)); });
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    REQUIRE_NOTHROW(run_schedule(seed, *promises));
  }
  for (std::size_t kind = 0; kind < fault_names.size(); ++kind) {
    CAPTURE(fault_names.at(kind));
    CHECK(promises->disk.faults.at(kind) > 0);
  }
  CHECK(promises->acknowledged > count);
  return *promises;
}

#if __has_feature(address_sanitizer)
/// A schedule forks four times, and is about twenty times as slow under AddressSanitizer.
constexpr std::uint64_t quick_schedules = 40;
#else
constexpr std::uint64_t quick_schedules = 200;
#endif

}  // namespace

TEST_CASE("under faults, every acknowledged change reopens and nothing else does") {
  run_schedules(quick_schedules);
}

TEST_CASE("10,000 schedules of faults", "[.faults]") {
  const Promises totals = run_schedules(10'000);
  std::cout << totals.acknowledged << " changes acknowledged, " << totals.refused << " refused, of which "
            << totals.refused_in_doubt << " in doubt\n";
  for (std::size_t kind = 0; kind < fault_names.size(); ++kind) {
    std::cout << totals.disk.faults.at(kind) << ' ' << fault_names.at(kind) << '\n';
  }
}
