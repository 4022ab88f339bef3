#include "stdlib/valuation/model/clauses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/earning.hpp"
#include "stdlib/valuation/model/outcomes.hpp"
#include "stdlib/valuation/model/spouse_age_advice.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {
namespace {

using EntryKind = ast::Entry::Kind;

class ClauseReader {
 public:
  ClauseReader(Model& model, BlockReader& plan, const ExitContext& context)
      : model_(model), program_(*model.program), plan_(plan), context_(context) {}

  void read_exits() {
    Words names;
    for (const Cause& cause : model_.causes) names.push_back(cause.name);
    for (const Block::Entry* entry : plan_.block.all(EntryKind::on)) {
      for (const ast::Identifier& name : entry->names) {
        const auto place = static_cast<std::size_t>(std::find(names.begin(), names.end(), name.text) - names.begin());
        if (place == names.size()) {
          if (pays_nothing(*entry) && !entry->is_change && nearest(name.text, names).empty()) continue;
          throw Error(
              name.span, fmt::format("the basis has no cause of exit `{}`", name.text),
              suggestion(name.text, names, fmt::format("Add `decrement {} = ...` to it. Its causes are", name.text)));
        }
        add(model_.causes[place], *entry, place);
      }
    }
  }

  void read_statuses() {
    const Members& members = *model_.inputs.members;
    const std::vector<Value>& statuses = members.statuses->dictionary;
    std::vector<bool> is_used(statuses.size());
    for (const std::uint32_t code : members.statuses->codes) is_used[code] = true;
    Words known{"active"};
    std::vector<bool> is_unknown(statuses.size());
    for (std::size_t code = 0; code < statuses.size(); ++code) {
      if (!is_used[code] || statuses[code].text() == "active") continue;
      Cause cause{statuses[code].text()};
      is_unknown[code] = true;
      for (const Block::Entry* entry : plan_.block.all(EntryKind::status)) {
        for (const ast::Identifier& name : entry->names) {
          if (!contains(known, name.text)) known.push_back(name.text);
          if (as_name(name.text) != as_name(cause.name)) continue;
          add(cause, *entry, model_.causes.size());
          is_unknown[code] = false;
        }
      }
      model_.cause_of_status[code] = model_.causes.size();
      model_.causes.push_back(std::move(cause));
    }
    if (std::find(is_unknown.begin(), is_unknown.end(), true) != is_unknown.end()) refuse(is_unknown, known);
  }

 private:
  void refuse(const std::vector<bool>& is_unknown, const Words& known) const {
    const Members& members = *model_.inputs.members;
    MemberFaults faults;
    std::string first;
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (!is_unknown[members.statuses->codes[i]]) continue;
      const std::string status = members.statuses->at(i).text();
      if (first.empty()) first = as_name(status);
      faults.add(i, fmt::format("the plan has no clause for the status \"{}\"", status));
    }
    try {
      faults.throw_if_any(members);
    } catch (Error& error) {
      error.hint = suggestion(first, known);
      if (error.hint.empty()) error.hint = fmt::format("Add one, as in `for {} pay pension(member.benefit)`.", first);
      if (const std::string codes = codes_for(is_unknown, known); !codes.empty()) {
        error.hint = fmt::format(
            "If these are codes, tell `census` what each means, as in codes: {{status: {{{}}}}}. "
            "The plan knows {}. Any other status needs a clause, such as `for retired pay pension(member.benefit)`.",
            codes, listed(known));
      }
      throw;
    }
  }

  /// Each unknown status with a guess at its meaning, if all are short enough to be codes.
  [[nodiscard]] std::string codes_for(const std::vector<bool>& is_unknown, const Words& known) const {
    constexpr std::size_t longest_code = 3;
    constexpr std::ptrdiff_t most_codes = 12;
    if (std::ranges::count(is_unknown, true) > most_codes) return "";
    std::string codes;
    for (std::size_t i = 0; i < is_unknown.size(); ++i) {
      if (!is_unknown[i]) continue;
      const std::string code = model_.inputs.members->statuses->dictionary[i].text();
      if (code.size() > longest_code) return "";
      const auto fits = [&](const std::string& status) { return status.starts_with(code); };
      const bool is_plain = std::ranges::count_if(known, fits) == 1;
      codes += fmt::format(R"({}"{}": "{}")", codes.empty() ? "" : ", ", code,
                           is_plain ? *std::ranges::find_if(known, fits) : "...");
    }
    return codes;
  }

  Benefit benefit_of(const PaymentLeg& leg, const Span& at) {
    Benefit benefit{node_of(program_, leg.amount, at), no_node, node_of(program_, leg.factor, at),
                    model_.method.attribute, leg.part};
    if (benefit.attribute != no_node && !leg.attribute.is(Kind::blank)) {
      benefit.attribute = node_of(program_, read_whole(leg.attribute), at);
    }
    refuse_exit_in_history(benefit.attribute, at);
    if (const Node to_exit = before_exit_(benefit.attribute); to_exit != benefit.attribute)
      benefit.attribute_to_exit = to_exit;
    benefit.payment = leg.payment;
    benefit.written = leg.written.is(Kind::blank) ? benefit.amount : node_of(program_, leg.written, at);
    benefit.is_settled = leg.is_settled;
    benefit.label = leg.label;
    if (leg.stream.is(Kind::blank)) return benefit;
    for (const Arguments::Given& option : leg.payment->given.given) {
      if (contains({"mortality", "spouse_mortality", "spouse_age"}, option.name))
        benefit.own.push_back({option.name, node_of(program_, option.value, option.span), option.span});
    }
    model_.bends_per_year = std::min(12, std::lcm(model_.bends_per_year, leg.per_year));
    if (!leg.spouse_age.is(Kind::blank))
      model_.spouse_ages.insert(node_of(program_, as_kind(leg.spouse_age, Kind::number, "`spouse_age`", at), at));
    benefit.stream = node_of(program_, leg.stream, at);
    return benefit;
  }

  /// A history is summed once for all exits, so no part of it can follow one of them.
  void refuse_exit_in_history(Node attribute, const Span& at) const {
    const auto holds_exit = [&](const formula::Operation& operation) {
      return formula::reads_other_times(operation.op) &&
             std::ranges::any_of(operation.operands, [&](Node part) { return program_.reads(part, is_at_exit); });
    };
    if (attribute == no_node || !program_.reads(attribute, is_at_exit) || !program_.reads(attribute, holds_exit))
      return;
    throw Error(at, "the `attribute` of this payment has `at_exit` inside a formula that reads other years",
                "Move it outside, as in min(total(...), at_exit(cap)) or at_exit(average(...)).");
  }

  /// A truth is already held as 1 or 0.
  Node as_chance(Node node) {
    const std::array<Node, 2> whole{program_.constant(1.0), program_.constant(0.0)};
    const formula::Operation& operation = program_[node];
    const bool is_truth =
        operation.op == formula::Op::select && std::equal(whole.begin(), whole.end(), operation.operands.begin() + 1);
    return is_truth ? operation.operands[0] : node;
  }

  const Clause& clause_of(const Block::Entry& entry) {
    const auto [place, is_new] = clauses_.try_emplace(&entry, Clause{entry.code->span, &entry});
    if (!is_new) return place->second;
    const auto [applies, payment] = plan_.read_clause(entry);
    place->second.applies = node_of(program_, applies, entry.span());
    if (payment.is(Kind::blank)) return place->second;
    for (const Outcome& outcome :
         scale_chances(outcomes_of(payment, context_, &model_, entry.span(),
                                   model_.inputs.only_vested && entry.code->kind == EntryKind::on),
                       applies, entry.span())) {
      if (outcome.legs.empty()) continue;
      Alternative alternative{as_chance(node_of(program_, outcome.chance, entry.span()))};
      for (const PaymentLeg& leg : outcome.legs) alternative.benefits.push_back(benefit_of(leg, entry.span()));
      place->second.alternatives.push_back(std::move(alternative));
    }
    return place->second;
  }

  void add(Cause& cause, const Block::Entry& entry, std::size_t place) {
    cause.clauses.push_back(clause_of(entry));
    if (place < model_.first_status()) advise_on_spouse_ages(model_, entry);
  }

  /// Such a clause may name a cause that only a variant of the basis has.
  static bool pays_nothing(const Block::Entry& entry) {
    const auto* number = entry.code->formula->as<ast::Number>();
    return number != nullptr && number->value == 0;
  }

  Model& model_;
  formula::Program& program_;
  BlockReader& plan_;
  const ExitContext& context_;
  std::map<const Block::Entry*, Clause> clauses_;
  formula::Rewriter before_exit_ = seen_before_exit(program_);
};

}  // namespace

void read_clauses(Model& model, BlockReader& plan, const ExitContext& context) {
  ClauseReader reader(model, plan, context);
  reader.read_exits();
  reader.read_statuses();
}

}  // namespace accrue
