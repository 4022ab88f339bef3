// In place of runtime/deep_stack.cpp. A browser's stack cannot be made deeper, so the interpreter must stop in time.
#include <cstdint>

#include "runtime/deep_stack.hpp"
#include "web/platform/browser.hpp"

namespace accrue {

bool stack_is_nearly_full() {
  // For the calls between two checks, a built-in function at the bottom, and the writing of the error.
  constexpr int reserve = 96 << 10;
  // Asking is slow, so it is asked only where the stack is deeper than it has been. The browser's stack grows with the
  // one that holds C++'s variables. If this misjudges, the page reports the overflow, though without its place.
  static std::uintptr_t known_to_fit = UINTPTR_MAX;
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (here >= known_to_fit) return false;
  if (accrue_stack_has_room(reserve) == 0) return true;
  known_to_fit = here;
  return false;
}

}  // namespace accrue
