/// Files and the terminal.
module nninf.cli:io;

import nninf.standard;

namespace nninf::cli {

bool is_same_file(const std::string& a, const std::string& b);
/// The bytes of a file, or of stdin for "-". Throws if it is longer than `max_table_bytes`.
std::string read_file(const std::string& path);
void write_file(const std::string& path, std::string_view bytes);
/// Writes to stdout at once. Throws if it cannot.
void print(std::string_view text);
/// Throws as `print` would if stdout is closed, but writes nothing.
void check_stdout();

/// Writes a line to stderr.
void note(std::string_view message);
/// Notes the first few, and counts the rest.
void warn(const std::vector<std::string>& warnings, std::string_view path = "");
/// Valid UTF-8 with `?` for each control character but the line feed and the tab, so that it cannot steer a
/// terminal.
std::string printable(std::string_view text);

}  // namespace nninf::cli
