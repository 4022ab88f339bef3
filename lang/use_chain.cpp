#include "lang/use_chain.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/error.hpp"
#include "lang/limits.hpp"

namespace accrue {

std::filesystem::path UseChain::identity(const std::filesystem::path& file) {
  std::error_code fault;
  const std::filesystem::path real = std::filesystem::weakly_canonical(file, fault);
  return fault ? file : real;
}

void UseChain::enter(const std::filesystem::path& file, const Span& used_at) {
  const std::filesystem::path real = identity(file);
  if (std::find(open_.begin(), open_.end(), real) != open_.end()) {
    throw Error(used_at, fmt::format("{} uses itself, through this line", file.lexically_normal().string()),
                "Move what the scripts share into a third one.");
  }
  if (open_.size() > limits::nesting)
    throw Error(used_at, fmt::format("scripts use each other more than {} deep", limits::nesting));
  open_.push_back(real);
}

}  // namespace accrue
