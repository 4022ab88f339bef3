// Records which tables and bases a run has used.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_set>
#include <vector>

namespace accrue::actuarial {

/// Collects each `Item` that is used while it lives, on any thread. Only one lives at a time, and it must outlive
/// the work that it watches. With none, a note costs one load.
template <class Item>
class UseLog {
 public:
  UseLog() { open_ = this; }
  UseLog(const UseLog&) = delete;
  UseLog& operator=(const UseLog&) = delete;
  ~UseLog() { open_ = nullptr; }

  /// Null if none lives.
  static const UseLog* open() { return open_.load(std::memory_order_acquire); }

  static void note(const std::shared_ptr<const Item>& item) {
    UseLog* log = open_.load(std::memory_order_acquire);
    if (log == nullptr) return;
    const std::scoped_lock lock(log->mutex_);
    if (log->known_.insert(item.get()).second) log->items_.push_back(item);
  }

  /// In the order of first use.
  [[nodiscard]] std::vector<std::shared_ptr<const Item>> items() const {
    const std::scoped_lock lock(mutex_);
    return items_;
  }

 private:
  static inline std::atomic<UseLog*> open_ = nullptr;

  mutable std::mutex mutex_;
  std::unordered_set<const Item*> known_;
  std::vector<std::shared_ptr<const Item>> items_;
};

}  // namespace accrue::actuarial
