/// All that knows the operating system. Each part has an implementation for POSIX, which serves Linux and
/// macOS, and one for Windows. Paths and all other texts are UTF-8.
export module nninf.platform;

export import :files;
export import :programs;
export import :signals;
export import :streams;
