// Records which parts of a block each entry reads, and on what condition.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "lang/ast.hpp"
#include "runtime/value.hpp"

namespace accrue {

struct BlockEntry;

/// The compiled program cannot say what a member reached, since a fixed `let` leaves nothing in it and equal parts are
/// shared. So while the interpreter traces an entry, this notes each part that it meets, with the tests of the `if`s
/// around it as one formula. Reading that formula for a member says whether the member gets there. An argument
/// counts as read whenever its call is.
class Reach {
 public:
  struct Site {
    enum class Kind : std::uint8_t { entry, then, otherwise, column };
    Kind kind;
    const BlockEntry* entry = nullptr;
    const ast::If* choice = nullptr;
    std::string column = {};
    auto operator<=>(const Site&) const = default;
  };
  /// Each with a truth, or a formula for one.
  using Sites = std::map<Site, Value>;
  using Work = std::function<Value()>;

  void note_column(const std::string& name) {
    add({.kind = Site::Kind::column, .column = name}, Value::of_truth(true));
  }
  /// `work` is read only where `test` is `holds`. It is a branch of `choice`, unless that is null.
  Value branch(const Value& test, bool holds, const ast::If* choice, const Work& work);
  /// `work` is an entry's formula, which is traced once. `use` counts it wherever it is then read.
  Value define(const BlockEntry& entry, const Work& work);
  void use(const BlockEntry& entry);
  /// `work` is a call with its arguments, during which `reread` may say that those are read at other times.
  Value call(const Work& work) { return branch(Value::of_truth(true), true, nullptr, work); }
  void reread(const std::function<Value(const Value& condition)>& change);

  /// What reading the entry reaches, itself included. Empty if it was never traced.
  [[nodiscard]] Sites of(const BlockEntry* entry) const;

 private:
  void add(const Site& site, const Value& condition);
  Value gather(const Work& work, Sites& found);

  std::vector<Sites> open_{1};
  std::map<const BlockEntry*, Sites> entries_;
};

}  // namespace accrue
