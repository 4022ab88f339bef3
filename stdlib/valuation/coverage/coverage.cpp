#include "stdlib/valuation/coverage/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/walk.hpp"
#include "stdlib/valuation/coverage/tally.hpp"

namespace accrue {
namespace {

using EntryKind = ast::Entry::Kind;
using SiteKind = Reach::Site::Kind;

std::string shortened(const std::string& code) {
  constexpr std::size_t longest = 60;
  if (code.size() <= longest) return code;
  std::size_t end = longest - 4;
  while (continues_character(code[end])) --end;
  return code.substr(0, end) + " ...";
}

class CoverageRows {
 public:
  explicit CoverageRows(const ValuationInputs& inputs)
      : probes_(inputs),
        model_(probes_.model()),
        tallies_(tally(probes_)),
        plan_(*inputs.plan),
        basis_(*inputs.basis) {}

  Value rows() {
    add_statuses();
    add_causes();
    add_clauses();
    add_unpaid();
    add_overlaps();
    add_own_assumptions();
    add_lets();
    add_branches();
    add_columns();
    return as_rows(make_list(std::move(rows_)));
  }

 private:
  void add(const char* kind, const std::string& name, const Span& at, const Tally& tally, bool has_value,
           std::string note = {}) {
    if (note.empty() && tally.members == 0)
      note = tally.in_look_back ? "only in the entry age look-back" : "never reached";
    // A line's number means nothing without its file.
    if (at.source != nullptr && (at.source != plan_.span.source || at.source->is_prelude))
      note += fmt::format("{}{}", note.empty() ? "" : "; ", at.in_user_script() ? "in " + at.source->name : "built in");
    rows_.push_back(make_record({{"kind", Value::of_text(kind)},
                                 {"name", Value::of_text(shortened(name))},
                                 {"line", at.in_user_script() ? Value::of_count(at.line()) : Value()},
                                 {"members", tally.members},
                                 {"pv_benefits", has_value ? Value(tally.value) : Value()},
                                 {"note", Value::of_text(std::move(note))}}));
  }

  [[nodiscard]] Tally of(const Reach::Site& site) const {
    const auto found = std::ranges::find(probes_.sites, site);
    return found != probes_.sites.end() ? tallies_.sites[static_cast<std::size_t>(found - probes_.sites.begin())]
                                        : Tally();
  }

  void add_site(const char* kind, const std::string& name, const Span& at, const Reach::Site& site) {
    const Tally tally = of(site);
    add(kind, name, at, tally, tally.is_paid_for);
  }

  [[nodiscard]] double lives(const std::function<bool(std::size_t)>& counts) const {
    const Members& members = *model_.inputs.members;
    double sum = 0;
    for (std::size_t i = 0; i < members.size(); ++i) sum += counts(i) ? members.count(i) : 0;
    return sum;
  }

  [[nodiscard]] bool is_active(std::size_t member) const {
    return model_.cause_of_status[model_.inputs.members->statuses->codes[member]] == Model::retirement;
  }

  void add_statuses() {
    Tally actives{.members = lives([&](std::size_t member) { return is_active(member); })};
    for (std::size_t cause = 0; cause < model_.first_status(); ++cause) actives.value += tallies_.causes[cause].value;
    constexpr const char* absent = "no member has it";
    add("status", "active", {}, actives, true, actives.members == 0 ? absent : "");
    Words names;
    for (std::size_t place = model_.first_status(); place < model_.causes.size(); ++place) {
      add("status", model_.causes[place].name, {}, tallies_.causes[place], true);
      names.push_back(as_name(model_.causes[place].name));
    }
    for (const Block::Entry* entry : plan_.all(EntryKind::status)) {
      for (const ast::Identifier& status : entry->names) {
        if (contains(names, as_name(status.text))) continue;
        names.push_back(as_name(status.text));
        add("status", status.text, {}, {}, true, absent);
      }
    }
  }

  static std::string exits_note(const Tally& tally) {
    return tally.members == 0
               ? ""
               : fmt::format(fmt::runtime(tally.exits < 1 ? "{:.2g} exits expected" : "{:.1f} exits expected"),
                             tally.exits);
  }

  void add_causes() {
    for (std::size_t place = 0; place < model_.first_status(); ++place) {
      const Tally& tally = tallies_.causes[place];
      constexpr std::array times{", on birthdays", ", at mid-year", ", at the year's end", ", through the year"};
      const Cause& cause = model_.causes[place];
      add("cause", cause.name, cause.span, tally, true,
          tally.members == 0 ? "" : exits_note(tally) + times.at(static_cast<std::size_t>(cause.timing)));
    }
  }

  void add_clauses() {
    for (const Block::EntryPtr& entry : plan_.entries) {
      const ast::Entry& code = *entry->code;
      const Tally tally = of({.kind = SiteKind::entry, .entry = entry.get()});
      if (code.kind == EntryKind::contribute) add("clause", code.span.on_one_line(), code.span, tally, false);
      if (!code.is_clause()) continue;
      Words causes;
      for (const ast::Identifier& name : entry->names) causes.push_back(name.text);
      add("clause", clause_head(code, fmt::format("{}", fmt::join(causes, ", "))), code.span, tally, true);
    }
  }

  void add_unpaid() {
    const Members& members = *model_.inputs.members;
    for (std::size_t place = 0; place < model_.causes.size(); ++place) {
      const Tally& tally = tallies_.unpaid[place];
      if (tally.members == 0) continue;
      constexpr std::size_t most_named = 3;
      const MemberList& unpaid = tallies_.unpaid_members[place];
      Words names;
      for (std::size_t i = 0; i < std::min(unpaid.size(), most_named); ++i) names.push_back(members.name(unpaid[i]));
      if (unpaid.size() > most_named) names.push_back(fmt::format("{} more", unpaid.size() - most_named));
      add("unpaid", model_.causes[place].name, {}, tally, true,
          unpaid.empty() ? exits_note(tally) + " that no clause pays" : "no clause pays " + listed(names));
    }
  }

  void add_overlaps() {
    for (std::size_t place = 0; place < model_.causes.size(); ++place) {
      if (tallies_.overlaps[place].members > 0)
        add("overlap", model_.causes[place].name, {}, tallies_.overlaps[place], true, "several clauses pay at once");
    }
  }

  void add_own_assumptions() {
    std::vector<std::pair<std::pair<std::string, std::size_t>, decltype(tallies_.own_assumptions)::const_iterator>>
        in_order;
    for (auto own = tallies_.own_assumptions.cbegin(); own != tallies_.own_assumptions.cend(); ++own)
      in_order.push_back({{std::get<0>(own->first)->name, std::get<1>(own->first)}, own});
    std::ranges::stable_sort(in_order, {}, [](const auto& item) { return item.first; });
    for (const auto& [place, own] : in_order) {
      const auto& [source, begin, end, option] = own->first;
      add(option == "spouse_age" ? "own age" : "own table", std::string(option), {source, begin, end}, own->second,
          true, fmt::format("in place of the basis's `{}`", option == "mortality" ? "pensioner_mortality" : option));
    }
  }

  /// The plan's entries and then the basis's, each followed by the old one that it builds on.
  [[nodiscard]] std::vector<const Block::Entry*> entries() const {
    std::vector<const Block::Entry*> found;
    for (const Block* block : {&plan_, &basis_}) {
      for (const Block::EntryPtr& entry : block->entries) {
        found.push_back(entry.get());
        for (const Block::Entry* old = entry->replaced.get(); old != nullptr; old = old->replaced.get()) {
          if (of({.kind = SiteKind::entry, .entry = old}).members > 0) found.push_back(old);
        }
      }
    }
    return found;
  }

  void add_lets() {
    for (const Block::Entry* entry : entries()) {
      const ast::Entry& code = *entry->code;
      if (code.kind == EntryKind::let || (code.kind == EntryKind::setting && entry->name() == "accrued"))
        add_site("let", entry->name(), code.span, {.kind = SiteKind::entry, .entry = entry});
    }
  }

  void add_branches() {
    std::vector<const ast::If*> choices;
    const auto note = [&](const ast::If* choice) {
      if (choice != nullptr && std::ranges::count(choices, choice) == 0) choices.push_back(choice);
    };
    for (const Block::Entry* entry : entries()) {
      for (const ast::Expr* formula : {entry->code->condition.get(), entry->code->formula.get()}) {
        if (formula != nullptr)
          ast::for_each_expression(*formula, [&](const ast::Expr& expr) { note(expr.as<ast::If>()); });
      }
    }
    // Then those in the script's functions that the blocks call.
    const auto own = static_cast<std::ptrdiff_t>(choices.size());
    for (const Reach::Site& site : probes_.sites) {
      if (site.choice != nullptr && site.choice->condition->span.in_user_script()) note(site.choice);
    }
    std::ranges::sort(choices.begin() + own, choices.end(), {}, [](const ast::If* choice) {
      return std::pair(choice->condition->span.source->name, choice->condition->span.begin);
    });
    for (const ast::If* choice : choices) {
      const std::string test = choice->condition->span.on_one_line();
      add_site("branch", "if " + test, choice->condition->span, {.kind = SiteKind::then, .choice = choice});
      // `else if` has rows of its own.
      if (choice->otherwise->as<ast::If>() == nullptr)
        add_site("branch", "unless " + test, choice->otherwise->span, {.kind = SiteKind::otherwise, .choice = choice});
    }
  }

  /// What the valuation itself takes from a column, if anything, and for whom.
  [[nodiscard]] std::pair<std::string, double> standard_use(const std::string& name) const {
    const Members& members = *model_.inputs.members;
    const double everyone = lives([](std::size_t /*member*/) { return true; });
    if (contains({"age", "status", "count"}, name)) return {"read for every member", everyone};
    if (name == "id") return {"names the member", everyone};
    const auto filled = [&](bool only_actives) {
      const List& column = *members.column(name);
      return lives([&](std::size_t i) { return (!only_actives || is_active(i)) && !column.at(i).is(Kind::blank); });
    };
    if (name == "birth_date") return {"goes with `age`", filled(false)};
    if (name == "hire_date") return {"goes with `service`", filled(true)};
    if (name == "service" && model_.method.since_entry) return {"dates the entry age look-back", filled(true)};
    if (name == "salary") return {"gives the payroll", filled(true)};
    if (name == "assets" && model_.method.spreads_from_today()) return {"the member's own assets", filled(false)};
    const auto is_it = [&](const auto& known) {
      return name == fmt::format("salary_{}", *members.valuation_year + known.first);
    };
    if (std::ranges::any_of(model_.program->known_pay, is_it)) return {"past pay", filled(true)};
    return {"never read", 0};
  }

  void add_columns() {
    const Rows& rows = *model_.inputs.members->rows;
    for (std::size_t i = 0; i < rows.shown(); ++i) {
      const std::string& name = rows.names()[i];
      if (name == "on") continue;
      Tally tally = of({.kind = SiteKind::column, .column = name});
      const auto [use, members] = standard_use(name);
      const bool is_standard = members > tally.members || (tally.members == 0 && !tally.in_look_back);
      tally.members = std::max(tally.members, members);
      add("column", name, {}, tally, tally.is_paid_for && !is_standard, is_standard ? use : "");
    }
  }

  Probes probes_;
  const Model& model_;
  Tallies tallies_;
  const Block& plan_;
  const Block& basis_;
  std::vector<Value> rows_;
};

}  // namespace

bool Question::is_like(const ValuationInputs& other) const {
  const auto are_at_one_place = [](const Block& a, const Block& b) {
    return a.span.source == b.span.source && a.span.begin == b.span.begin;
  };
  const bool is_librarys =
      !other.basis->span.in_user_script() && std::ranges::any_of(other.basis->entries, &Block::Entry::is_change);
  return are_at_one_place(*inputs.plan, *other.plan) && (is_librarys || are_at_one_place(*inputs.basis, *other.basis));
}

Value coverage(const ValuationInputs& inputs) { return CoverageRows(inputs).rows(); }

}  // namespace accrue
