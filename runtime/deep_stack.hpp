// Runs work where the deepest recursion that a script is allowed fits.
#pragma once

#include <functional>

namespace accrue {

/// Waits for `work`, and passes on its result or exception.
int with_deep_stack(const std::function<int()>& work);
/// Does not wait. `work` must not throw.
void start_with_deep_stack(std::function<void()> work);

/// The interpreter calls this each time that it goes so many levels deeper. A deep stack has room, so here it only
/// does the work. A browser's stacks are small, and web/platform moves to another.
void on_fresh_stack(const std::function<void()>& work);
inline constexpr std::size_t levels_on_one_stack = 128;

}  // namespace accrue
