// In place of runtime/deep_stack.cpp. A browser's stack holds a few hundred calls, so deep recursion takes several.
#include <exception>

#include "lang/error.hpp"
#include "runtime/deep_stack.hpp"
#include "web/platform/browser.hpp"

namespace accrue {

void on_fresh_stack(const std::function<void()>& work) {
  // C++'s variables stay on one stack in the engine's own memory, and nothing else would notice its overflow.
  constexpr std::size_t reserve = std::size_t{8} << 20U;
  if (emscripten_stack_get_free() < reserve) {
    throw CertainError("this is nested deeper than a browser allows", "Does the recursion have a case that ends it?");
  }
  // An exception cannot pass from one stack to another.
  std::exception_ptr fault;
  const std::function<void()> guarded = [&] {
    try {
      work();
    } catch (...) {
      fault = std::current_exception();
    }
  };
  static const std::function<void()>* next = nullptr;
  next = &guarded;
  accrue_call_on_fresh_stack([] {
    (*next)();
    accrue_call_is_over();
  });
  if (fault) std::rethrow_exception(fault);
}

}  // namespace accrue
