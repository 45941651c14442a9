#include <catch2/catch.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "study_file/scratch.hpp"

import nninf.platform;

using namespace nninf::platform;
using nninf::testing::Scratch;

TEST_CASE("a file is written, cut and read back, whatever its name") {
  const Scratch scratch;
  const std::string path = scratch.folder + "/é 試験.txt";
  CHECK(is_absent(path));
  CHECK_FALSE(File(path, File::Mode::update).was_opened());
  const File file(path, File::Mode::update_or_create);
  CHECK(file.write_at(0, "abcdef") == 6);
  CHECK(file.write_at(1, "\r\n") == 2);
  CHECK((file.truncate(4) && file.sync() && sync_name(path)));
  CHECK(File(path, File::Mode::append).append("xy").value().end == 6);
  CHECK(file.read() == "a\r\ndxy");
  CHECK(status_at(lasting_path(path)).value().identity == file.identity());
  CHECK(resolved_path(path).ends_with("/é 試験.txt"));
  CHECK_FALSE(File(path, File::Mode::create_to_append).was_opened());
  CHECK_FALSE(status_at(scratch.folder).value().is_regular);
}

TEST_CASE("a lock bars other lockers, but no reader, and ends with its file") {
  const Scratch scratch;
  scratch.write("text");
  std::optional<File> first(std::in_place, scratch.path, File::Mode::update);
  File second(scratch.path, File::Mode::update);
  CHECK(first->try_lock() == File::Lock::taken);
  CHECK(second.try_lock() == File::Lock::held_in_this_process);
  CHECK(nninf::testing::contents(scratch.path) == "text");
  first.reset();
  CHECK(second.try_lock() == File::Lock::taken);
}

TEST_CASE("words are quoted as a Windows program reads them back") {
  // Python's subprocess.list2cmdline gives the same.
  CHECK(windows_command_line({"a b.exe", "", R"(c:\dir\)", R"(my dir\)", R"(say \"hi" now)", "50%&"}) ==
        R"("a b.exe" "" c:\dir\ "my dir\\" "say \\\"hi\" now" 50%&)");
}

TEST_CASE("a batch file gets only text that stays text") {
  CHECK(windows_command_line({"go.bat", "1,4-dioxane", "a&b", "3.5"}) == R"(go.bat "1,4-dioxane" "a&b" 3.5)");
  const std::string word = GENERATE("%PATH%", "a\"b", "two\nlines", "!x!");
  CHECK_THROWS_WITH(windows_command_line({"GO.CMD. ", word}), Catch::Contains("batch file"));
}
