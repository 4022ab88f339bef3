#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace accrue {

/// The most that is held of one file, so that an endless pipe cannot fill the memory.
inline constexpr std::size_t whole_file_bytes = 2'000'000'000;

/// A file's bytes as they are.
std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes = whole_file_bytes);

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
/// `name` is what an error calls the text.
std::string decode_text(std::string bytes, std::string_view name);

std::string read_text_file(const std::filesystem::path& file);
/// The same, but it stops at the limit on a script's size.
std::string read_script_file(const std::filesystem::path& file);

inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// Whether the bytes are valid UTF-8, with no control characters but spacing and line ends.
bool is_utf8_text(std::string_view bytes);
void unify_line_ends(std::string& text);
/// As `std::count`, but in vector code.
std::size_t count_of(char wanted, std::string_view text);

}  // namespace accrue
