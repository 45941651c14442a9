module;

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

module nninf.platform;

import nninf.error;
import nninf.text;

namespace nninf::platform {
namespace {

bool is_batch_file(std::string name) {
  name.erase(name.find_last_not_of(". ") + 1);  // as Windows does
  for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return name.ends_with(".bat") || name.ends_with(".cmd");
}

/// Backslashes are doubled where a quote follows them, and stand for themselves elsewhere.
std::string quoted_word(const std::string& word) {
  std::string quoted = "\"";
  std::size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') quoted.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    quoted += letter;
  }
  return quoted.append(backslashes, '\\') + '"';
}

}  // namespace

void Tail::add(std::string_view bytes) {
  text_ += bytes;
  if (text_.size() > 2 * kept) text_.erase(0, text_.size() - kept);
}

std::string windows_command_line(const std::vector<std::string>& words) {
  const bool is_batch = is_batch_file(words.at(0));
  std::string line;
  for (const std::string& word : words) {
    if (is_batch && word.find_first_of("\"%!\r\n") != std::string::npos) {
      throw Error(
          fmt::format("cannot run {}: the argument {} has a quote, %, ! or a line break, which a batch file "
                      "would take for a command; use a program",
                      in_quotes(words[0]), in_quotes(word)));
    }
    const bool is_plain =
        !word.empty() && word.find_first_of(is_batch ? " \t&|<>^(),;=" : " \t\n\v\"") == std::string::npos;
    line += (line.empty() ? "" : " ") + (is_plain ? word : quoted_word(word));
  }
  return line;
}

}  // namespace nninf::platform
