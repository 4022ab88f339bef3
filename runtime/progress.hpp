// Says how far a long piece of work has got, for as long as it lives. One made inside another is ignored.
#pragma once

#include <atomic>
#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "runtime/interrupt.hpp"

namespace accrue {

class Progress {
 public:
  Progress(std::string label, std::size_t total) : label_(std::move(label)), total_(total) {
    const std::lock_guard lock(run_.mutex);
    if (run_.progress == nullptr) run_.progress = this;
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    const std::lock_guard lock(run_.mutex);
    if (run_.progress == this) run_.progress = nullptr;
  }

  /// Any thread may call it.
  void advance(std::size_t steps) {
    done_.fetch_add(steps, std::memory_order_relaxed);
    if (run_.on_progress != nullptr) run_.on_progress();
  }

  struct Reading {
    std::string label;
    std::size_t done;
    std::size_t total;
  };
  /// The work under way, if there is any.
  static std::optional<Reading> current(RunControl& run = process_run) {
    const std::lock_guard lock(run.mutex);
    if (run.progress == nullptr) return std::nullopt;
    return Reading{run.progress->label_, run.progress->done_.load(std::memory_order_relaxed), run.progress->total_};
  }

 private:
  RunControl& run_ = *current_run;
  std::string label_;
  std::size_t total_;
  std::atomic<std::size_t> done_{0};
};

}  // namespace accrue
