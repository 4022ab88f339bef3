#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace accrue {

/// A file's bytes as they are.
std::string read_bytes(const std::filesystem::path& file);

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
/// `name` is what an error calls the text.
std::string decode_text(std::string bytes, std::string_view name);

std::string read_text_file(const std::filesystem::path& file);

}  // namespace accrue
