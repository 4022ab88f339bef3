// Plans, bases and methods as values, and the reading of their entries.
#pragma once

#include <map>

#include "runtime/function.hpp"

namespace accrue {

struct BlockEntry {
  ~BlockEntry() { release_link({}, std::move(replaced)); }
  [[nodiscard]] const std::string& name() const { return names.front().text; }
  [[nodiscard]] Span span() const { return code->formula->span; }

  const ast::Entry* code;
  Locals locals;
  std::vector<ast::Identifier> names;          ///< A variant may have taken over some of a clause's causes.
  std::shared_ptr<const BlockEntry> replaced;  ///< What its own name means inside it.
  bool is_change = false;                      ///< It was written after `with`.
};

/// A basis, plan or method: formulas that are kept unread until there is a member to read them for.
class Block final : public Object, public std::enable_shared_from_this<Block> {
 public:
  using Entry = BlockEntry;
  using EntryPtr = std::shared_ptr<const Entry>;

  /// The clauses that a cause had, before a variant gave it others.
  struct TakeOver {
    const ast::Entry* by;  ///< The first of the new clauses.
    std::string cause;
    std::vector<EntryPtr> ended;
  };

  /// With a `base`, the new entries replace its entries of the same name. A clause ends those that its `effect` says.
  Block(Interpreter& interpreter, const ast::Block& code, const Span& span, const Locals& locals, const Block* base);

  [[nodiscard]] std::string noun() const override;
  [[nodiscard]] std::string summary() const override;
  /// The value of an entry that does not depend on the member.
  [[nodiscard]] std::optional<Value> field(std::string_view wanted, const Span& at) const override;
  [[nodiscard]] Words field_names() const override;

  /// A setting, a `let` or a decrement.
  [[nodiscard]] EntryPtr named(std::string_view wanted) const;
  [[nodiscard]] const Entry* setting(std::string_view wanted) const;
  [[nodiscard]] std::vector<const Entry*> all(ast::Entry::Kind wanted) const;
  /// The clauses of this kind that name the cause or status.
  [[nodiscard]] std::vector<EntryPtr> clauses_for(ast::Entry::Kind kind, const std::string& cause) const;

  ast::BlockKind block_kind;
  std::string name;
  Span span;
  std::vector<EntryPtr> entries;
  std::vector<TakeOver> taken_over;  ///< By this variant, and by those that it stands on.

 private:
  /// Takes the cause away from those of the inherited clauses that `change` ends.
  void end_clauses(const ast::Entry& change, const ast::Identifier& cause);

  Interpreter& interpreter_;
};

/// Whether two formulas are written alike, but for spaces and comments. Either may be null.
bool are_written_alike(const ast::Expr* one, const ast::Expr* other);
/// A clause up to its `pay`, as it would be written for one cause: "on termination when vested".
std::string clause_head(const ast::Entry& clause, std::string_view cause);

/// Reads one block's formulas for a member, each named one once.
class BlockReader {
 public:
  using MemberVariable = std::function<Value(const std::string& name, const Span& at)>;

  BlockReader(Interpreter& interpreter, const Block& block, MemberVariable member_variable)
      : block(block), member_variable(std::move(member_variable)), interpreter_(interpreter) {}

  Value read(const Block::Entry& entry);
  /// A clause's `when`, and its payment, which is guarded by that and is blank when it can never apply.
  std::pair<Value, Value> read_clause(const Block::Entry& entry);
  /// A clause's `when` alone.
  Value read_condition(const Block::Entry& entry);
  std::optional<Value> look_up(const ast::Name& name);

  const Block& block;
  MemberVariable member_variable;               ///< Empty when there is no member.
  const Block::Entry* entry_in_hand = nullptr;  ///< The one in whose text the interpreter is.

 private:
  template <class Work>
  auto inside(const Block::Entry& entry, const Work& work);

  Interpreter& interpreter_;
  std::map<const Block::Entry*, Value> known_;
  std::vector<const Block::Entry*> open_;
};

}  // namespace accrue
