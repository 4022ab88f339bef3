#include "runtime/deep_stack.hpp"

#include <pthread.h>
#include <tbb/global_control.h>

#include <future>
#include <system_error>

namespace accrue {
namespace {

// Address space only: a page costs memory once it is touched.
constexpr std::size_t script_stack_bytes = std::size_t{512} << 20U;
constexpr std::size_t worker_stack_bytes = std::size_t{64} << 20U;

using Task = std::function<void()>;

void* run_task(void* given) {
  const std::unique_ptr<Task> task(static_cast<Task*>(given));
  const tbb::global_control workers(tbb::global_control::thread_stack_size, worker_stack_bytes);
  (*task)();
  return nullptr;
}

/// std::thread cannot be given a stack size.
pthread_t deep_thread(Task work) {
  auto task = std::make_unique<Task>(std::move(work));
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t thread{};
  int fault = pthread_attr_setstacksize(&attributes, script_stack_bytes);
  if (fault == 0) fault = pthread_create(&thread, &attributes, run_task, task.get());
  pthread_attr_destroy(&attributes);
  if (fault != 0) throw std::system_error(fault, std::generic_category(), "cannot reserve 512 MB for the stack");
  static_cast<void>(task.release());  // The thread owns it now.
  return thread;
}

}  // namespace

int with_deep_stack(const std::function<int()>& work) {
  std::packaged_task<int()> task(work);
  std::future<int> result = task.get_future();
  pthread_join(deep_thread([&] { task(); }), nullptr);
  return result.get();
}

void start_with_deep_stack(std::function<void()> work) { pthread_detach(deep_thread(std::move(work))); }

void on_fresh_stack(const std::function<void()>& work) { work(); }

}  // namespace accrue
