#include "stdlib/builtins/result_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "lang/walk.hpp"

namespace accrue {
namespace {

/// tests/unit/result_fields_test.cpp holds these to what the questions give.
std::vector<ResultFields> known_results() {
  const auto result = [](std::string_view path, std::string_view names, bool has_others = false, Words unlisted = {}) {
    return ResultFields{path, split(names, ' '), has_others, std::move(unlisted)};
  };
  constexpr std::string_view estimate = "value error_bound standard_error";
  return {result("value",
                 "pv_benefits pv_salary pv_contributions liability normal_cost normal_cost_rate payroll duration "
                 "by_member by_benefit by_status cash_flows",
                 false, {"contributions", "by_group", "by_label", "vested_liability"}),
          result("value.by_group",
                 "count pv_benefits pv_salary pv_contributions liability normal_cost normal_cost_rate payroll duration "
                 "contributions",
                 true),
          result("value.by_member", "id pv_benefits pv_salary liability normal_cost", true),
          result("value.by_benefit", "benefit pv_benefits liability normal_cost"),
          result("value.by_status", "status count pv_benefits pv_salary liability normal_cost"),
          result("value.cash_flows", "year benefits earned present_value"),
          result("coverage", "kind name line members pv_benefits note"),
          result("career", "age service salary accrued normal_cost normal_cost_rate liability"),
          result("explain", "probability present_value", true),
          result("service_table", "age lives total", true),
          result("loss",
                 "mean variance sd skewness by_member distribution chance_variance longevity_variance longevity_share "
                 "estimated_share by_scenario"),
          result("loss.by_scenario", "mean sd probability"),
          result("loss.by_member", "id mean variance sd variance_share", true),
          result("quantile", estimate),
          result("chance_above", estimate),
          result("tail_mean", estimate),
          result("histogram", "loss probability"),
          result("gain_loss",
                 "opening_liability normal_cost interest benefits_paid pay pensioner_deaths new_entrants "
                 "data_changes closing_liability parts",
                 true),
          result("gain_loss.parts", "source amount"),
          result("forecast",
                 "years funding current_members trajectories trials chance_below_threshold chance_of_running_out bases "
                 "contribution_rate employer_rate normal_cost_rate funding_period ever_paid_off paid_from"),
          result("forecast.years",
                 "year actives pensioners payroll benefits normal_cost contribution liability assets "
                 "unfunded funded_ratio"),
          result("forecast.funding",
                 "year smoothed_assets amortization member_contributions contribution_rate "
                 "investment_gain employer_rate funding_period"),
          result("forecast.current_members",
                 "year actives payroll member_contributions benefits payment_time pv_benefits entrants_cost"),
          result("commutation", "age lives deaths D N S C M R")};
}

/// Works out which result an expression is, or is a list of. Null stands for "cannot tell".
class ResultTracker {
 public:
  explicit ResultTracker(Findings& findings) : findings_(findings) {}

  const ResultFields* follow(const ast::Expr& expr) {
    const std::size_t outer = locals_.size();
    const ResultFields* found = std::visit([&](const auto& node) { return visit(node, expr); }, expr.node);
    locals_.resize(outer);
    return found;
  }

 private:
  const ResultFields* follow_parts(const ast::Expr& expr) {
    ast::for_each_part(expr, [&](const ast::Expr& part) { follow(part); });
    return nullptr;
  }

  template <class Node>
  const ResultFields* visit(const Node& /*node*/, const ast::Expr& expr) {
    return follow_parts(expr);
  }

  const ResultFields* visit(const ast::Name& name, const ast::Expr& /*expr*/) {
    if (is_global(name)) return name.symbol->signature == nullptr ? defined_as(*name.symbol) : nullptr;
    if (name.block_first || name.home != ast::Name::Home::local) return nullptr;
    const auto found =
        std::find_if(locals_.rbegin(), locals_.rend(), [&](const auto& one) { return one.first == name.text; });
    return found != locals_.rend() ? found->second : nullptr;
  }

  const ResultFields* visit(const ast::Call& call, const ast::Expr& /*expr*/) {
    follow(*call.callee);
    std::vector<const ResultFields*> given;
    for (const ast::ExprPtr& argument : call.arguments) given.push_back(follow(*argument));
    const auto* name = call.callee->as<ast::Name>();
    if (name == nullptr || !is_global(*name) || name->symbol->signature == nullptr) return nullptr;
    if (name->symbol->definition != nullptr) return defined_as(*name->symbol);
    const bool keeps_rows = contains({"where", "sorted"}, name->text) && !given.empty() && call.labels[0].name.empty();
    return keeps_rows ? given[0] : result_fields(name->text);
  }

  const ResultFields* visit(const ast::Field& field, const ast::Expr& /*expr*/) {
    return field_of(follow(*field.target), field.name.text, field.name.span);
  }

  const ResultFields* visit(const ast::Index& index, const ast::Expr& /*expr*/) {
    const ResultFields* target = follow(*index.target);
    follow(*index.key);
    if (const auto* text = index.key->as<ast::Text>()) return field_of(target, text->value, index.key->span);
    return index.key->as<ast::Number>() != nullptr || index.key->as<ast::Range>() != nullptr ? target : nullptr;
  }

  const ResultFields* visit(const ast::If& choice, const ast::Expr& /*expr*/) {
    follow(*choice.condition);
    const ResultFields* then = follow(*choice.then);
    return follow(*choice.otherwise) == then ? then : nullptr;
  }

  const ResultFields* visit(const ast::List& list, const ast::Expr& /*expr*/) {
    std::vector<const ResultFields*> items;
    for (const ast::ExprPtr& item : list.items) items.push_back(follow(*item));
    return !items.empty() && std::ranges::count(items, items[0]) == std::ssize(items) ? items[0] : nullptr;
  }

  const ResultFields* visit(const ast::Comprehension& loop, const ast::Expr& /*expr*/) {
    for (const ast::Comprehension::Step& step : loop.steps) bind(step.name.text, *step.source);
    return follow(*loop.item);
  }

  const ResultFields* visit(const ast::Local& local, const ast::Expr& /*expr*/) {
    for (const ast::Definition& each : local.definitions) bind(each.name.text, *each.value);
    return follow(*local.body);
  }

  const ResultFields* visit(const ast::Function& function, const ast::Expr& expr) {
    hide_parameters(function);
    return follow_parts(expr);
  }

  static bool is_global(const ast::Name& name) { return name.home == ast::Name::Home::global && !name.block_first; }

  void bind(std::string_view name, const ast::Expr& value) {
    const ResultFields* found = follow(value);
    locals_.emplace_back(name, found);
  }

  void hide_parameters(const ast::Function& function) {
    for (const Parameter& parameter : function.signature.parameters) locals_.emplace_back(parameter.name, nullptr);
  }

  /// What a name holds, or what a function gives. `--set` may replace an input with any other record.
  const ResultFields* defined_as(const Symbol& symbol) {
    constexpr std::size_t deepest = 8;
    const ast::Statement* definition = symbol.definition;
    if (definition == nullptr || definition->kind != ast::Statement::Kind::let || depth_ == deepest) return nullptr;
    if (const auto [known, is_new] = symbols_.try_emplace(&symbol); !is_new) return known->second;
    auto outer = std::exchange(locals_, {});
    const auto* function = definition->value->as<ast::Function>();
    ++depth_;
    const ResultFields* found = follow(function != nullptr ? *function->body : *definition->value);
    --depth_;
    locals_ = std::move(outer);
    return symbols_[&symbol] = found;
  }

  const ResultFields* field_of(const ResultFields* result, const std::string& name, const Span& at) {
    if (result == nullptr) return nullptr;
    if (contains(result->names, name) || contains(result->unlisted, name))
      return result_fields(fmt::format("{}.{}", result->path, name));
    // Each definition's mistakes are reported at its own statement.
    if (depth_ > 0) return nullptr;
    const Words path = split(result->path, '.');
    const std::string owner =
        path.size() > 1 ? fmt::format("`{}`", path[1]) : fmt::format("the result of `{}`", path[0]);
    if (!result->has_others) {
      findings_.errors.emplace_back(at, fmt::format("{} has no field `{}`", owner, name),
                                    suggestion(name, result->names, "It has"));
    } else if (const std::string near = nearest(name, result->names);
               near.size() > 3 && near[0] == name[0] && std::abs(std::ssize(near) - std::ssize(name)) <= 1) {
      findings_.warnings.emplace_back(
          at, fmt::format("{} has no field `{}`, unless your plan, basis or census adds it", owner, name),
          fmt::format("Did you mean `{}`?", near));
    }
    return nullptr;
  }

  Findings& findings_;
  std::vector<std::pair<std::string_view, const ResultFields*>> locals_;
  std::map<const Symbol*, const ResultFields*> symbols_;
  std::size_t depth_ = 0;
};

}  // namespace

const ResultFields* result_fields(std::string_view path) {
  static const std::vector<ResultFields> all = known_results();
  const auto found = std::ranges::find(all, path, &ResultFields::path);
  return found != all.end() ? &*found : nullptr;
}

void find_mistyped_fields(const ast::Expr& expr, Findings& findings) { ResultTracker(findings).follow(expr); }

}  // namespace accrue
