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

using Task = std::packaged_task<int()>;

void* run_task(void* task) {
  (*static_cast<Task*>(task))();
  return nullptr;
}

}  // namespace

int with_deep_stack(const std::function<int()>& work) {
  const tbb::global_control workers(tbb::global_control::thread_stack_size, worker_stack_bytes);
  Task task(work);
  std::future<int> result = task.get_future();

  // std::thread cannot be given a stack size.
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t thread{};
  int fault = pthread_attr_setstacksize(&attributes, script_stack_bytes);
  if (fault == 0) fault = pthread_create(&thread, &attributes, run_task, &task);
  pthread_attr_destroy(&attributes);
  if (fault != 0) throw std::system_error(fault, std::generic_category(), "cannot reserve 512 MB for the stack");
  pthread_join(thread, nullptr);
  return result.get();
}

}  // namespace accrue
