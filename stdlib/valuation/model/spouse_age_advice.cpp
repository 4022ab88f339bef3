#include "stdlib/valuation/model/spouse_age_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "runtime/session.hpp"

namespace accrue {
namespace {

using formula::Op;

/// The branches of a spouse's age that do not change with time.
void add_still_ages(const formula::Program& program, Node node, std::vector<Node>& found) {
  const formula::Operation& operation = program[node];
  if (operation.op == Op::select) {
    for (const std::size_t branch : {1, 2}) add_still_ages(program, operation.operands[branch], found);
  } else if (operation.op == Op::require || (formula::is_extreme(operation.op) && program.changes_with_time(node))) {
    for (const Node part : operation.operands) {
      if (operation.op == Op::require || program[part].op != Op::constant) add_still_ages(program, part, found);
    }
  } else if (!program.changes_with_time(node) && operation.op != Op::fail && !is_at_exit(operation) &&
             !(operation.op == Op::constant && operation.number == 0)) {
    found.push_back(node);
  }
}

}  // namespace

void advise_on_spouse_ages(const Model& model, const Block::Entry& clause) {
  formula::Program& program = *model.program;
  const bool has_one_exit = clause.names.size() == 1 && clause.name() == "retirement" &&
                            model.inputs.basis->setting("retirement_rate") == nullptr;
  for (const formula::Argument& age : std::exchange(program.to_review, {})) {
    std::vector<Node> still;
    add_still_ages(program, age.node, still);
    Words columns;
    for (const formula::Input& input : program.inputs) {
      const auto reads_it = [&](Node node) { return program.reads_any(node, {&input.node, 1}); };
      if (input.name != "sex" && std::ranges::any_of(still, reads_it)) columns.push_back(input.name);
    }
    // With one age at exit, the spouse's age then may be given outright, or worked out from the gap between the two.
    const auto tells_of_exit = [](const std::string& name) { return name.find("retire") != std::string::npos; };
    const bool may_be_at_exit = columns.empty() || std::ranges::any_of(columns, tells_of_exit) ||
                                (contains(columns, "age") && program.reads_any(age.node, {&model.retirement_age, 1}));
    if (still.empty() || (has_one_exit && may_be_at_exit)) continue;
    // `+ time` would do too, but `gain_loss` runs `time` on from the earlier census.
    const auto input = std::ranges::find(program.inputs, still.front(), &formula::Input::node);
    const std::string mended = input != program.inputs.end()
                                   ? fmt::format("write member.{} + age - member.age", input->name)
                                   : "add the years since: `+ age - member.age`";
    model.inputs.interpreter->session.advise(
        {age.span, "the spouse has this age whenever the member leaves, and grows no older until then",
         columns.empty() ? "Give it from the member's age at the exit, as in age - 3."
                         : fmt::format("If it is today's age, {}.", mended)});
  }
}

}  // namespace accrue
