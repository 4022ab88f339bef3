// How long work is asked to stop.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>

namespace accrue {

struct Interrupted : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
};

class Progress;

/// What other threads may see of a run, and ask of it.
struct RunControl {
  std::atomic<bool> stop{false};  ///< Polled by every loop that can run long.
  std::mutex mutex;
  const Progress* progress = nullptr;
  void (*on_progress)() = nullptr;  ///< Called by the work itself, where no other thread can watch it.
};

/// The command has one run at a time. A program that has several gives each a `ScriptThread`, with its own.
inline constinit RunControl process_run;
inline constinit thread_local RunControl* current_run = &process_run;

/// Set from the command's signal handler.
inline constinit std::atomic<bool>& interrupt_requested = process_run.stop;

inline void stop_if_interrupted() {
  if (current_run->stop.load(std::memory_order_relaxed)) throw Interrupted();
}

}  // namespace accrue
