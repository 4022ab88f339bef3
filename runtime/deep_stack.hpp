// Runs work where the deepest recursion that a script is allowed fits.
#pragma once

#include <functional>

namespace accrue {

/// Waits for `work`, and passes on its result or exception.
int with_deep_stack(const std::function<int()>& work);
/// Does not wait. `work` must not throw.
void start_with_deep_stack(std::function<void()> work);
/// Never true on such a stack. A browser gives a small one, and web/platform answers for it.
bool stack_is_nearly_full();

}  // namespace accrue
