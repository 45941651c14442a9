/// Text as people save and type it, and as error messages show it.
export module nninf.text;

import nninf.standard;

export namespace nninf {

/// A file's bytes as UTF-8, with no byte-order mark. Reads UTF-8, UTF-16, UTF-32 and, failing those,
/// Windows-1252. Throws if the bytes are not text.
std::string to_utf8(std::string_view bytes);
bool is_utf8(std::string_view text);
/// U+FFFD stands for half of a surrogate pair.
std::string from_utf16(std::span<const char16_t> units);
/// `text` in the encoding of a file's `bytes`, to follow them. Throws if that has no code for a letter.
std::string encoded_like(std::string_view bytes, std::string_view text);

/// Without the spaces, no-break spaces and zero-width marks at either end.
std::string_view trimmed(std::string_view text);
/// A key under which texts are equal if they differ only in case, spacing, the style of their quotes and
/// dashes, or how their accents are composed.
std::string folded(std::string_view text);
/// In quotes, escaped and cut short, for a message.
std::string in_quotes(std::string_view text);
/// Any bytes as UTF-8 that C can hold: U+FFFD stands for each malformed or zero byte, and "…" for the rest
/// of a text that would be over `most_bytes`, which must be at least 3.
std::string excerpt(std::string_view bytes, std::size_t most_bytes);

/// The shortest text that reads back as the same number.
std::string number_text(double number);
/// The number that the whole of `text` spells as C does, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// RFC 4648, which carries bytes in JSON. The error for a stray character begins with `field`.
std::string to_base64(std::string_view bytes);
std::string from_base64(std::string_view text, std::string_view field);

}  // namespace nninf
