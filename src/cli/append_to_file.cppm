/// Adding to a user's file, which others may be adding to as well.
module nninf.cli:append_to_file;

import nninf.standard;

namespace nninf::cli {

/// Writes `added` at the end of the file itself, in one call, and syncs it. So it keeps its owner, access
/// list, attributes and links, and whatever another program adds. Throws, and changes nothing, unless the
/// file is writable and still holds just `before`.
void append_to_file(const std::string& path, std::string_view before, std::string_view added);
/// Throws if it exists.
void create_file(const std::string& path, std::string_view bytes);

}  // namespace nninf::cli
