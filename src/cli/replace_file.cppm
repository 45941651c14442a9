/// Changing a user's file without a moment in which it is half written.
module nninf.cli:replace_file;

import nninf.standard;

namespace nninf::cli {

/// Gives the file the bytes `after`, with its permissions and, if allowed, its owner. A symbolic link is
/// followed. Throws, and changes nothing, unless the file is writable and still holds `before`.
void replace_file(const std::string& path, std::string_view before, std::string_view after);

}  // namespace nninf::cli
