// A study among other writers, forked children and programs that move files.
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <exception>
#include <filesystem>
#include <optional>
#include <string>

#include "scratch.hpp"

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

/// A forked process that runs `work` and reports its result, or the message of what it threw.
class Child {
 public:
  template <class Work>
  explicit Child(Work work) {
    REQUIRE(::socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends_.data()) == 0);
    id_ = ::fork();
    REQUIRE(id_ >= 0);
    ::close(ends_[id_ == 0 ? 0 : 1]);
    if (id_ != 0) return;
    try {
      work(*this);
    } catch (const std::exception& error) {
      say(error.what());
    }
    ::_exit(0);
  }
  Child(const Child&) = delete;
  ~Child() {
    kill();
    ::close(ends_[0]);
  }

  // In the child, and in its own children.
  void say(const std::string& text) const { ::send(ends_[1], text.data(), text.size(), MSG_NOSIGNAL); }
  void idle_until_the_test_ends() const {
    char byte = 0;
    ::recv(ends_[1], &byte, 1, 0);
  }

  // In the test.
  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] std::string hear() const {
    std::array<char, 1000> text{};
    ::recv(ends_[0], text.data(), text.size() - 1, 0);
    return text.data();
  }
  void kill() {
    if (id_ > 0 && ::kill(id_, SIGKILL) == 0) ::waitpid(id_, nullptr, 0);
    id_ = -1;
  }

 private:
  std::array<int, 2> ends_{};
  pid_t id_ = -1;
};

std::string opening_elsewhere(const Scratch& scratch) {
  return Child([&](const Child& self) { self.say(scratch.open().save()); }).hear();
}

}  // namespace

TEST_CASE("a second writer in the same process is told so, and what to do") {
  const Scratch scratch;
  std::optional<Optimizer> first = scratch.open();
  CHECK_THAT(storage_refusal([&] { return scratch.open(); }),
             Contains("in use by this process") && Contains("close it first"));
  first.reset();
  CHECK(scratch.open().ask().id == 0);
}

TEST_CASE("a second writer is told which process is the first") {
  const Scratch scratch;
  const Child writer([&](const Child& self) {
    const Optimizer study = scratch.open();
    self.say("open");
    self.idle_until_the_test_ends();
  });
  REQUIRE(writer.hear() == "open");
  const std::string program = contents("/proc/self/cmdline").c_str();
  CHECK_THAT(storage_refusal([&] { return scratch.open(); }),
             Contains("in use by process " + std::to_string(writer.id()) + " (\"") &&
                 Contains(program.substr(0, 20)) && Contains("stop it"));
}

TEST_CASE("the lock ends with its writer, though forked children live on") {
  const Scratch scratch;
  Child writer([&](const Child& self) {
    Optimizer study = scratch.open();
    study.add(at(0, 0), 1);
    if (::fork() == 0) self.say("a worker has begun");
    self.idle_until_the_test_ends();
  });
  REQUIRE(writer.hear() == "a worker has begun");
  CHECK_THAT(storage_refusal([&] { return scratch.open(); }), Contains("in use"));
  writer.kill();
  CHECK(best_of(scratch.open()).value == 1);
}

TEST_CASE("the lock outlasts readers, refused writers and children") {
  const Scratch scratch;
  std::optional<Optimizer> study = scratch.open();
  CHECK(read_study(scratch.path).save() == contents(scratch.path));
  storage_refusal([&] { return scratch.open(); });
  CHECK(Child([&](const Child& self) { study.reset(), self.say("closed"); }).hear() == "closed");
  CHECK_THAT(opening_elsewhere(scratch), Contains("in use by process " + std::to_string(::getpid())));
  CHECK(study->ask().id == 0);
}

TEST_CASE("a forked child cannot append") {
  const Scratch scratch;
  Optimizer study = scratch.open();
  CHECK_THAT(Child([&](const Child&) { study.ask(); }).hear(), Contains("fork") && Contains("not recorded"));
  CHECK(contents(scratch.path) == study.save());
  CHECK(study.ask().id == 0);
}

TEST_CASE("a study never takes the place of a closed standard stream") {
  const Scratch scratch;
  const int closed = GENERATE(range(1, 8));  // one bit for each stream
  const Child writer([&](const Child& self) {
    const auto is_closed = [&](int stream) { return ((closed >> stream) & 1) != 0; };
    for (const int stream : {0, 1, 2}) {
      if (is_closed(stream)) ::close(stream);
    }
    Optimizer study = scratch.open();
    study.add(at(0, 0), 1);
    for (const int stream : {0, 1, 2}) {
      if (is_closed(stream) && ::fcntl(stream, F_GETFD) >= 0) self.say("it took " + std::to_string(stream));
    }
    self.say("done");
  });
  CHECK(writer.hear() == "done");
  CHECK(best_of(read_study(scratch.path)).value == 1);
}

TEST_CASE("a study that is no longer the file at its path takes no change") {
  namespace fs = std::filesystem;
  const Scratch scratch;
  const std::string backup = scratch.path + "~";
  Optimizer study = scratch.open();
  study.add(at(0, 0), 1);
  SECTION("moved") { fs::rename(scratch.path, backup); }
  SECTION("moved and replaced") { fs::rename(scratch.path, backup), fs::copy(backup, scratch.path); }
  SECTION("linked and replaced") {
    fs::create_hard_link(scratch.path, backup);
    fs::remove(scratch.path);
    fs::copy(backup, scratch.path);
  }
  SECTION("edited in place, at the same size") {
    const auto last_change = [&] { return fs::last_write_time(scratch.path); };
    const auto before = last_change();
    while (last_change() == before) scratch.write(std::string(study.save().size(), ' '));
  }
  const std::string left = contents(scratch.path);
  CHECK_THAT(storage_refusal([&] { study.add(at(1, 1), 2); }),
             Contains("replaced") && Contains("not recorded"));
  CHECK(contents(scratch.path) == left);
  CHECK(study.trials().size() == 1);
}

TEST_CASE("a study goes on after it is touched or moved back, or the working folder changes") {
  namespace fs = std::filesystem;
  const Scratch scratch;
  const fs::path usual = fs::current_path();
  fs::current_path(scratch.folder);
  Optimizer study = open_study("study.jsonl", plane(), {.method = "random"});
  fs::current_path(usual);
  study.ask();
  fs::last_write_time(scratch.path, fs::file_time_type::clock::now());
  study.ask();
  fs::rename(scratch.path, scratch.path + "~");
  fs::rename(scratch.path + "~", scratch.path);
  study.ask();
  CHECK(read_study(scratch.path).trials().size() == 3);
}
