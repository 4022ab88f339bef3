#include "runtime/reach.hpp"

#include "lang/finally.hpp"
#include "runtime/formula/tracing.hpp"

namespace accrue {

void Reach::add(const Site& site, const Value& condition) {
  const auto [place, is_new] = open_.back().try_emplace(site, condition);
  Value& known = place->second;
  if (is_new || (known.kind() == condition.kind() && known.number() == condition.number())) return;
  const Value always = Value::of_truth(true);
  known = condition.is(Kind::truth) ? choose(condition, always, known, {}) : choose(known, always, condition, {});
}

Value Reach::gather(const Work& work, Sites& found) {
  open_.emplace_back();
  const Finally close{[&] {
    found = std::move(open_.back());
    open_.pop_back();
  }};
  return work();
}

Value Reach::branch(const Value& test, bool holds, const ast::If* choice, const Work& work) {
  Sites found;
  Value result = gather(work, found);
  if (choice != nullptr)
    found[{.kind = holds ? Site::Kind::then : Site::Kind::otherwise, .choice = choice}] = Value::of_truth(true);
  const Value never = Value::of_truth(false);
  for (const auto& [site, condition] : found)
    add(site, choose(test, holds ? condition : never, holds ? never : condition, {}));
  return result;
}

Value Reach::define(const BlockEntry& entry, const Work& work) {
  Sites found;
  Value result = gather(work, found);
  found[{.kind = Site::Kind::entry, .entry = &entry}] = Value::of_truth(true);
  entries_[&entry] = std::move(found);
  return result;
}

void Reach::use(const BlockEntry& entry) {
  for (const auto& [site, condition] : entries_[&entry]) add(site, condition);
}

void Reach::reread(const std::function<Value(const Value&)>& change) {
  for (auto& [site, condition] : open_.back()) {
    if (condition.is(Kind::formula)) condition = change(condition);
  }
}

Reach::Sites Reach::of(const BlockEntry* entry) const {
  const auto found = entries_.find(entry);
  return found != entries_.end() ? found->second : Sites();
}

}  // namespace accrue
