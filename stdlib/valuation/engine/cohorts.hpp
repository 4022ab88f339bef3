// Sorts members into batches of like members, and shares the batches among threads.
#pragma once

#include "stdlib/valuation/engine/batch.hpp"

namespace accrue {

/// The members in the order that they are worked on, with like ones together. A cohort has the same
/// status, age and choice of tables. The work is cut into tasks by
/// the members alone, so sums that are added in the order of the tasks have the same digits on any number of threads.
class Cohorts {
 public:
  /// Every question makes these, so it is here that the model's doubts are put to the members.
  explicit Cohorts(const Model& model);

  /// Calls `work(batch)` once for each task, in parallel, and gives the results in order. `work` steps
  /// through the task's groups with `batch.next()`.
  template <class Work>
  auto run(const Work& work) const {
    std::vector<decltype(work(std::declval<Batch&>()))> results(task_ends_.size());
    each_task([&](std::size_t task, Batch& batch) { results[task] = work(batch); });
    return results;
  }
  /// The same, but each result goes to `take`, in order, as soon as it can.
  template <class Work, class Take>
  void fold(const Work& work, const Take& take) const {
    std::mutex mutex;
    std::map<std::size_t, decltype(work(std::declval<Batch&>()))> waiting;
    std::size_t next = 0;
    each_task([&](std::size_t task, Batch& batch) {
      auto result = work(batch);
      const std::scoped_lock lock(mutex);
      waiting.emplace(task, std::move(result));
      for (; waiting.contains(next); ++next) take(std::move(waiting.extract(next).mapped()));
    });
  }

  [[nodiscard]] std::size_t groups() const { return groups_.size(); }

  const Model& model;
  std::vector<std::uint32_t> order;

 private:
  void each_task(const std::function<void(std::size_t task, Batch& batch)>& work) const;

  std::vector<Group> groups_;
  std::vector<std::size_t> task_ends_;  ///< Among the groups.
};

}  // namespace accrue
