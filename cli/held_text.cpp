#include "cli/held_text.hpp"

#include "lang/error.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

constexpr std::size_t piece_bytes = std::size_t{1} << 20U;

}  // namespace

void HeldText::append(std::string_view text) {
  rest_ += text;
  if (rest_.size() < piece_bytes) return;
  if (!file_) file_.reset(std::tmpfile());
  if (!file_) return;
  if (std::fwrite(rest_.data(), 1, rest_.size(), file_.get()) != rest_.size() || std::fflush(file_.get()) != 0) {
    throw Error("there is no room for the results in a temporary file");
  }
  rest_.clear();
}

void HeldText::write_to(std::ostream& stream) {
  if (file_) {
    std::rewind(file_.get());
    std::string piece(piece_bytes, '\0');
    while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), file_.get())) {
      stop_if_interrupted();
      stream << std::string_view(piece).substr(0, count);
    }
    if (std::ferror(file_.get()) != 0) throw Error("cannot read the results back from a temporary file");
  }
  stream << rest_;
}

}  // namespace accrue
