#include "stdlib/valuation/model/own_table_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "runtime/session.hpp"
#include "stdlib/valuation/model/cause_words.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"
#include "stdlib/valuation/terms/spouse_advice.hpp"

namespace accrue {
namespace {

/// A table's name holds those of the tables that it was made from.
std::string family_of(const Value& value) {
  const Value table = schedule_as_table(value, {});
  return table.as<TableValue>() != nullptr ? without_sex(table.as<TableValue>()->table.definition().name) : "";
}

class OwnTables {
 public:
  explicit OwnTables(Compilation& compilation) : compilation_(compilation), ask_(compilation.ask) {}

  /// The basis's own table for spouses is easily left on the pensioners' old one.
  void review_spouses(std::size_t place, const Alternative& alternative, const Benefit& benefit) {
    const Block::Entry* pensioners = changed("pensioner_mortality");
    const Block::Entry* spouses = compilation_.basis.block.setting("spouse_mortality");
    if (pensioners == nullptr || !pensioners->replaced || spouses == nullptr || changed("spouse_mortality") != nullptr)
      return;
    const Arguments& given = benefit.payment->given;
    if (benefit.payment->form != Payment::Form::pension || given.has("spouse_mortality") ||
        !(given.has("survivor") || pays_spouse_alone(given)))
      return;
    const Node table = node_of(compilation_.program, compilation_.basis.read(*spouses), spouses->span());
    Error found(pensioners->names.front().span,
                "spouses stay on the old table, since `spouse_mortality` has not changed",
                "Change `spouse_mortality` here too. If it should stay, add `spouse_mortality = spouse_mortality`.");
    found.notes.push_back(fmt::format("It is set at {}.", spouses->code->span.place()));
    doubt(place, alternative,
          ask_.both(ask_.negation(is_made_from(table, *pensioners)), is_made_from(table, *pensioners->replaced)),
          found);
  }

  void review(std::size_t place, const Alternative& alternative, const formula::Argument& own, bool is_deferred) {
    const Cause& cause = compilation_.model.causes[place];
    const auto suspect = [&](const Block::Entry& entry, Node is_missed) {
      doubt(place, alternative, is_missed, warning(entry, own, is_deferred));
    };
    // A spouse's real age is no assumption.
    const auto is_data = [&](const formula::Input& input) {
      return !contains({"age", "sex"}, input.name) && compilation_.program.reads_any(own.node, {&input.node, 1});
    };
    if (own.name == "spouse_age" && std::ranges::any_of(compilation_.program.inputs, is_data)) return;
    if (const Block::Entry* entry = own.name == "mortality" ? nullptr : changed(own.name))
      return suspect(*entry, ask_.always);
    if (const Block::Entry* waiting = changed("deferred_mortality");
        waiting != nullptr && is_deferred && own.name == "mortality" && meaning_of(cause.name) != Meaning::disability)
      suspect(*waiting, ask_.negation(is_made_from(own.node, *waiting)));
    const Block::Entry* pensioners = changed("pensioner_mortality");
    if (pensioners == nullptr || own.name == "spouse_age") return;
    const Node is_apart = ask_.negation(is_made_from(own.node, *pensioners));
    if (own.name == "spouse_mortality") {
      if (pensioners->replaced)
        suspect(*pensioners, ask_.both(is_apart, is_made_from(own.node, *pensioners->replaced)));
    } else if (meaning_of(cause.name) != Meaning::disability) {
      // Those who retire in ill health are expected to keep a table of their own.
      suspect(*pensioners, ask_.both(is_apart, holds_of({compilation_.program.value(own.node)}, [](const Words& names) {
                                       return meaning_of(names[0]) != Meaning::disability;
                                     })));
    }
  }

 private:
  void doubt(std::size_t place, const Alternative& alternative, Node is_missed, const Error& found) {
    const bool is_active = place < compilation_.model.first_status();
    const auto moves = [&](Node part) { return is_active && compilation_.program.changes_with_time(part); };
    compilation_.doubt({.holds = ask_.both(ask_.can_hold(ask_.is_positive(alternative.chance), moves), is_missed),
                        .cause = is_active ? Model::retirement : place,
                        .warn = [found, &session = compilation_.model.inputs.interpreter->session](
                                    const MemberList& /*members*/) { session.advise(found); },
                        .needs_everyone = true});
  }

  /// The basis's entry, if a script's `with` gave it.
  [[nodiscard]] const Block::Entry* changed(std::string_view name) const {
    const Block::Entry* entry = compilation_.basis.block.setting(name);
    return entry != nullptr && entry->is_change && entry->span().in_user_script() ? entry : nullptr;
  }

  /// A test of the tables' names, for each member.
  Node holds_of(const std::vector<Value>& tables, bool (*test)(const Words&)) {
    const Value holds = lift(tables, {}, [test](std::span<const Value> found) {
      Words names;
      for (const Value& table : found) names.push_back(family_of(table));
      return Value::of_truth(test(names));
    });
    return node_of(compilation_.program, as_kind(holds, Kind::truth, "a test", {}), {});
  }

  Node is_made_from(Node own, const Block::Entry& entry) {
    try {
      return holds_of({compilation_.program.value(own), compilation_.basis.read(entry)},
                      [](const Words& names) { return names[0].find(names[1]) != std::string::npos; });
    } catch (const Error&) {
      return ask_.never;  // An entry that has been replaced need have no value.
    }
  }

  static Error warning(const Block::Entry& entry, const formula::Argument& own, bool is_deferred) {
    const char* also = "";
    if (own.name != "mortality" && own.name != entry.name()) also = ", and give each basis its `spouse_mortality`";
    if (own.name == "mortality" && is_deferred && entry.name() != "deferred_mortality")
      also = ", and give the basis a `deferred_mortality` for the years before it starts";
    Error found(
        own.span,
        fmt::format("this payment has its own `{}`, so the new `{}` does not reach it", own.name, entry.name()),
        fmt::format("To follow the basis, leave out `{}:` here{}. If it should stay, end this line with `# as meant`.",
                    own.name, also));
    found.notes.push_back(fmt::format("The basis is changed at {}.", entry.code->span.place()));
    return found;
  }

  Compilation& compilation_;
  formula::Conditions& ask_;
};

}  // namespace

void review_own_tables(Compilation& compilation) {
  const std::vector<Cause>& causes = compilation.model.causes;
  OwnTables tables(compilation);
  for (std::size_t place = 0; place < causes.size(); ++place) {
    for (const Clause& clause : causes[place].clauses) {
      each_written_benefit(clause, [&](const Alternative& alternative, const Benefit& benefit) {
        tables.review_spouses(place, alternative, benefit);
        for (const formula::Argument& own : benefit.own)
          tables.review(place, alternative, own, benefit.payment->given.has("from"));
      });
    }
  }
}

}  // namespace accrue
