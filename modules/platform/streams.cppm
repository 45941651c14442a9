/// A command's arguments, its standard streams and the terminal, and files that are read or written whole.
/// Where a function says that it has failed, `last_error` says why.
export module nninf.platform:streams;

import nninf.standard;

export namespace nninf::platform {

/// Call it first, with the arguments of `main`, which it returns without the program's name. It keeps the
/// places of closed standard streams from passing to files and pipes. Using a closed stdin or stdout is still
/// an error, and what goes to a closed stderr is dropped.
std::vector<std::string> begin_command(int count, char** arguments);

/// Hands over the bytes of a file or a pipe, piece by piece; with no path, those of stdin.
[[nodiscard]] bool read_pieces(const std::optional<std::string>& path,
                               const std::function<void(std::string_view)>& take);
/// Creates it, or replaces its content.
[[nodiscard]] bool write_file(const std::string& path, std::string_view bytes);

/// At once. Even with no text, it fails if stdout is closed.
[[nodiscard]] bool write_output(std::string_view text);
void write_errors(std::string_view text);
/// In columns, if stderr is a terminal that obeys escape sequences.
std::optional<std::size_t> terminal_width();

}  // namespace nninf::platform
