#include "runtime/chain.hpp"

#include <utility>
#include <vector>

namespace accrue {

void release_link(Value value, std::shared_ptr<const void> next) {
  using Link = std::pair<Value, std::shared_ptr<const void>>;
  constexpr int deepest = 100;
  thread_local int depth = 0;
  thread_local std::vector<Link>* waiting = nullptr;
  if (depth == deepest) return void(waiting->emplace_back(std::move(value), std::move(next)));

  std::vector<Link> put_off;
  if (depth++ == 0) waiting = &put_off;
  value = Value();
  next.reset();
  while (!put_off.empty()) {
    // Moved out first, since freeing it may add to the list.
    const Link link = std::move(put_off.back());
    put_off.pop_back();
  }
  --depth;
}

}  // namespace accrue
