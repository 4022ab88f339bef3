// The parts of TBB that Accrue uses, on one thread. A page that is opened from a disk may not share memory with others.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

namespace tbb {

struct global_control {
  enum parameter { max_allowed_parallelism };
  global_control(parameter /*which*/, std::size_t /*value*/) {}
};

namespace this_task_arena {
inline int max_concurrency() { return 1; }
auto isolate(const auto& work) { return work(); }
}  // namespace this_task_arena

template <class Item>
class enumerable_thread_specific {
 public:
  Item& local() { return item_ ? *item_ : item_.emplace(); }

 private:
  std::optional<Item> item_;
};

template <class Index>
class blocked_range {
 public:
  blocked_range(Index begin, Index end, std::size_t /*grain*/) : begin_(begin), end_(end) {}
  [[nodiscard]] Index begin() const { return begin_; }
  [[nodiscard]] Index end() const { return end_; }

 private:
  Index begin_, end_;
};

template <class Index>
void parallel_for(const blocked_range<Index>& all, const auto& work) {
  if (all.begin() < all.end()) work(all);
}

template <class Index>
void parallel_for(Index first, Index end, Index step, const auto& work) {
  for (Index i = first; i < end; i += step) work(i);
}

template <class Index>
void parallel_for(Index first, Index end, const auto& work) {
  parallel_for(first, end, Index{1}, work);
}

enum class filter_mode { parallel, serial_in_order };

struct flow_control {
  void stop() { stopped = true; }
  bool stopped = false;
};

template <class Work>
struct filter {
  Work work;
};

template <class In, class Out, class Work>
filter<Work> make_filter(filter_mode /*mode*/, Work work) {
  return {std::move(work)};
}

/// The stages so far, and then one more. What the first stage gives as it stops goes no further.
template <class Earlier, class Later>
auto operator&(filter<Earlier> earlier, filter<Later> later) {
  const auto both = [=](flow_control& flow) {
    auto item = earlier.work(flow);
    return flow.stopped ? decltype(later.work(item))() : later.work(std::move(item));
  };
  return filter<decltype(both)>{both};
}

template <class Work>
void parallel_pipeline(std::size_t /*most_in_flight*/, const filter<Work>& stages) {
  for (flow_control flow; !flow.stopped;) stages.work(flow);
}

}  // namespace tbb
