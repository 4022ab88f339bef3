#include "stdlib/io/text_stream.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <optional>

#include "lang/error.hpp"
#include "lang/words.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

constexpr std::size_t block_bytes = std::size_t{64} << 10U;
constexpr std::size_t blocks_in_task = 16;
/// The most bytes that follow the first of a UTF-8 character.
constexpr std::size_t longest_tail = 3;

bool read_at(std::ifstream& stream, std::size_t position, char* into, std::size_t bytes) {
  return stream.seekg(static_cast<std::streamoff>(position)).read(into, static_cast<std::streamsize>(bytes)).good();
}

std::size_t next_character(std::string_view bytes, std::size_t from) {
  const std::size_t limit = std::min(from + longest_tail, bytes.size());
  while (from < limit && continues_character(bytes[from])) ++from;
  return std::min(from, bytes.size());
}

/// The characters that start in one block of a file of `size` bytes. None if it cannot be read.
std::optional<std::string_view> read_block(std::ifstream& stream, std::size_t block, std::size_t size,
                                           std::string& buffer) {
  buffer.resize(std::min(block_bytes + longest_tail, size - block * block_bytes));
  if (!read_at(stream, block * block_bytes, buffer.data(), buffer.size())) return std::nullopt;
  const std::size_t first = block == 0 ? 0 : next_character(buffer, 0);
  return std::string_view(buffer).substr(first, next_character(buffer, block_bytes) - first);
}

}  // namespace

TextStream::TextStream(const std::filesystem::path& file) : file_(file) {
  if (!open_as_utf8()) hold(read_text_file(file));
}

TextStream::TextStream(std::filesystem::path file, std::string decoded) : file_(std::move(file)) {
  hold(std::move(decoded));
}

void TextStream::hold(std::string decoded) {
  decoded_ = std::move(decoded);
  end_ = decoded_.size();
  lines_ = count_of('\n', decoded_) + (decoded_.ends_with('\n') ? 0 : 1);
}

bool TextStream::open_as_utf8() {
  std::error_code no_size;
  const std::size_t size = std::filesystem::file_size(file_, no_size);
  if (no_size || size <= block_bytes) return false;

  std::atomic<bool> is_utf8 = true;
  std::atomic<std::size_t> lines = 0;
  const std::size_t blocks = (size + block_bytes - 1) / block_bytes;
  tbb::parallel_for(std::size_t{0}, blocks, blocks_in_task, [&](std::size_t first) {
    stop_if_interrupted();
    std::ifstream stream(file_, std::ios::binary);
    std::string buffer;
    for (std::size_t block = first; block < std::min(first + blocks_in_task, blocks) && is_utf8; ++block) {
      const std::optional<std::string_view> text = read_block(stream, block, size, buffer);
      if (text && is_utf8_text(*text)) {
        const std::size_t feeds = count_of('\n', *text);
        lines += feeds > 0 ? feeds : count_of('\r', *text);
      } else {
        is_utf8 = false;
      }
    }
  });
  if (!is_utf8) return false;

  stream_.open(file_, std::ios::binary);
  std::string mark(utf8_mark.size(), '\0');
  if (read_at(stream_, 0, mark.data(), mark.size()) && mark == utf8_mark) position_ = start_ = mark.size();
  end_ = size;
  char last = '\0';
  const bool last_line_ends = read_at(stream_, size - 1, &last, 1) && (last == '\n' || last == '\r');
  lines_ = lines + (last_line_ends ? 0 : 1);
  return stream_.is_open();
}

bool TextStream::read(std::string& text, std::size_t bytes) {
  if (position_ == end_) return false;
  bytes = std::min(bytes, end_ - position_);
  if (stream_.is_open()) {
    const std::size_t before = text.size();
    text.resize(before + bytes);
    if (!read_at(stream_, position_, text.data() + before, bytes)) {
      throw Error(fmt::format("cannot read {} to its end", file_.string()), "Is another program writing to it?");
    }
    if (text.back() == '\r' && position_ + bytes < end_ && stream_.peek() == '\n') ++bytes;
    unify_line_ends(text);
  } else {
    text.append(decoded_, position_, bytes);
  }
  position_ += bytes;
  return true;
}

}  // namespace accrue
