#include "stdlib/valuation/terms/streams.hpp"

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"
#include "stdlib/valuation/terms/shared_factors.hpp"
#include "stdlib/valuation/terms/spouse_advice.hpp"

namespace accrue {
namespace {

using actuarial::Stream;

Value stream_value(Stream stream) { return std::make_shared<StreamValue>(std::move(stream)); }

/// A member with no survivor's share and no pop-up needs no spouse's age, so a census may leave it blank.
Value if_married(const Arguments& options, const Value& value, const Span& at) {
  if (!options.has("survivor") || options.has("reduces_on") || value.is(Kind::blank)) return value;
  Value share = options["survivor"];
  if (options.has("pop_up")) {
    const auto number = [&](const char* name) {
      return as_kind(options[name], Kind::number, "`" + std::string(name) + "`", options.span(name));
    };
    share = extreme(true, number("survivor"), operate(Operator::subtract, number("pop_up"), 1.0, at), at);
  }
  if (share.is(Kind::number)) return share.number() == 0 && value.is(Kind::formula) ? 0.0 : value;
  return share.is(Kind::formula)
             ? choose(operate(Operator::greater, share, 0.0, options.span("survivor")), value, 0.0, at)
             : value;
}

std::optional<int> year_or(const Value& year, std::optional<int> valuation_year) {
  return year.is(Kind::blank) ? valuation_year : static_cast<int>(year.number());
}

/// Takes an option's value out, and gives it.
Value taken(Arguments& options, std::string_view name, Value in_its_place) {
  const auto found = std::ranges::find(options.given, name, &Arguments::Given::name);
  return found == options.given.end() ? Value() : std::exchange(found->value, std::move(in_its_place));
}

/// Members whose pensions started in the same month can then share a stream.
Value since_start(Arguments& options, const ExitContext& context) {
  if (!options.has("started")) return {};
  const Span at = options.span("started");
  const Value years = lift({taken(options, "started", {}), context.today}, at, [at](std::span<const Value> dates) {
    return Value(years_since_start(dates[0], dates[1], at));
  });
  return as_kind(years, Kind::number, "`started`", at);
}

/// A payment's own table replaces the basis's.
Value deferred_table_for(const Arguments& given, const ExitContext& context) {
  return given.has("from") && !given.has("mortality") ? context.deferred_table : Value();
}

Value read_options_of(const Arguments& pension) {
  return pension.per_member({}, [](const Arguments& own, std::span<const Value> /*more*/) -> Value {
    return std::make_shared<PensionOptions>(own);
  });
}

/// `use(stream)` for each member and exit. `exit` has the values that `FixedExit` is made of.
template <class Use>
Value with_stream(const Value& options, std::vector<Value> exit, const ExitContext& context, const Span& at, Use use) {
  exit.push_back(options);
  return lift_by_reference(exit, at,
                           [use, at, year = context.valuation_year,
                            mortality = context.mortality](std::span<const Value* const> parts) -> Value {
                             const FixedExit fixed{parts[0]->number(), parts[1]->number(), year_or(*parts[2], year),
                                                   mortality,          *parts[3],          *parts[4],
                                                   *parts[5],          *parts[6],          *parts[7],
                                                   *parts[8]};
                             const auto& shape = static_cast<const PensionOptions&>(*parts.back()->object());
                             return placed_at(at, [&] { return Value(use(shape.stream(fixed))); });
                           });
}

bool differs_by_member(const Value& rate) {
  if (!rate.is(Kind::formula) || type_of(rate) != Kind::number) return false;
  formula::Program& program = *program_of(rate);
  return program.varies_by_member(node_of(program, rate, {}));
}

Stream on_early_death(Stream benefit, const Stream& pension, Stream::Form form) {
  if (!pension.member) throw Error("a pension to the spouse has no `early_death`");
  benefit.form = form;
  benefit.member = pension.member;
  if (form == Stream::Form::sum_on_early_death || std::isnan(benefit.calendar.spouse_age))
    benefit.calendar = pension.calendar;
  benefit.deferred_to = pension.terms.start;
  if (form == Stream::Form::sum_on_early_death) benefit.spouse.reset();
  return benefit;
}

}  // namespace

PaymentLeg unit_pension(Arguments options, const ExitContext& context) {
  const Arguments given = options;
  for (Arguments::Given& option : options.given) {
    if (option.name.starts_with("spouse_")) option.value = if_married(options, option.value, option.span);
  }
  const auto from_basis = [&](const char* name, const Value& value) {
    const bool is_needed =
        !given.has(name) && (given.has("survivor") || pays_spouse_alone(given) || given.has(reads_spouse_age));
    return is_needed ? if_married(options, value, given.call) : Value();
  };
  const bool has_table = !given.has("survivor") && given.has("mortality");
  const Value spouse_table = has_table ? Value() : from_basis("spouse_mortality", context.spouse_table);
  const bool lacks_spouse_table = !given.has("spouse_mortality") && spouse_table.is(Kind::blank);
  const bool needs_basis = !given.has("mortality") || (given.has("survivor") && lacks_spouse_table);
  if (context.session != nullptr && lacks_spouse_table)
    advise_on_spouse(*context.session, given, context.table, context.has_basis);
  const std::vector<Value> exit{
      context.time,
      context.age,
      context.year,
      needs_basis ? context.table : Value(),
      context.discounting,
      given.has("spouse_age") ? taken(options, "spouse_age", {}) : from_basis("spouse_age", context.spouse_age),
      spouse_table,
      given["to"].is(Kind::text) && pays_spouse_alone(given) ? Value() : deferred_table_for(given, context),
      since_start(options, context)};
  if (given.has("spouse_age")) {
    keep_spouse_age_for_review(context.age, given["spouse_age"], given.span("spouse_age"));
  } else if (given.has("survivor") || pays_spouse_alone(given) || given.has(reads_spouse_age)) {
    keep_spouse_age_for_review(context.age, context.spouse_age, context.spouse_age_at);
  }
  const Value read = read_options_of(options);
  PaymentLeg leg{1.0, with_stream(read, exit, context, given.call, stream_value)};
  if (differs_by_member(options["growth"])) {
    const Value growth = yearly_rate(taken(options, "growth", 0.0), "growth", given.span("growth"));
    leg.factor = rising_factor(with_stream(read_options_of(options), exit, context, given.call, level_values_of),
                               growth, given.call);
  } else {
    const Value factor =
        with_stream(read, exit, context, given.call, [](const Stream& stream) { return stream.value(); });
    leg.factor = as_kind(factor, Kind::number, "a factor", given.call);
  }
  return leg;
}

Value deferred_sum_for(const Arguments& given, const ExitContext& context) {
  Arguments options = given;
  std::erase_if(options.given, [](const Arguments::Given& option) {
    return !contains({"from", "mortality"}, option.name);
  });
  const Value waiting = deferred_table_for(given, context);
  const Value table = given.has("mortality") || !waiting.is(Kind::blank) ? Value() : context.table;
  return options.per_member({context.time, context.age, table, context.discounting, context.year, waiting},
                            [year = context.valuation_year, mortality = context.mortality](
                                const Arguments& own, std::span<const Value> more) {
                              ExitContext fixed{more[0], more[1], year_or(more[4], year), more[2], more[3], mortality};
                              fixed.deferred_table = more[5];
                              return stream_value(deferred_sum(own, fixed));
                            });
}

Value sum_on_early_death(const Value& pension, const Span& at) {
  return lift({pension}, at, [](std::span<const Value> outer) {
    return stream_value(on_early_death(stream_of(outer[0]), stream_of(outer[0]), Stream::Form::sum_on_early_death));
  });
}

Value pension_on_early_death(const Value& spouses_pension, const Value& pension, const Span& at) {
  return lift({spouses_pension, pension}, at, [](std::span<const Value> streams) {
    if (!stream_of(streams[0]).terms.to_spouse)
      throw Error("an `early_death` pension must go to the spouse", R"(Add to: "spouse".)");
    if (stream_of(streams[0]).terms.elapsed != 0) throw Error("an `early_death` pension cannot have `started`");
    return stream_value(
        on_early_death(stream_of(streams[0]), stream_of(streams[1]), Stream::Form::pension_on_early_death));
  });
}

PaymentLeg refund_of(const Value& pension, const Value& units, const Value& sum, const Span& at) {
  const Value checked = require_between(sum, 0, actuarial::forever, "`refund`", at, [at](double found) {
    return Error(at, "`refund` must not be negative, but it is " + describe(found));
  });
  const bool is_nil = checked.is(Kind::number) && checked.number() == 0;
  const Value ratio = is_nil ? 1.0
                             : choose(following_amounts(operate(Operator::greater, checked, 0.0, at)),
                                      operate(Operator::divide, units, checked, at), 1.0, at);
  const Value stream = lift({pension, ratio}, at, [](std::span<const Value> parts) {
    return stream_value(stream_of(parts[0]).refund(parts[1].number()));
  });
  return {.amount = sum, .stream = stream, .factor = refund_factor(pension, ratio, at), .part = "refund"};
}

}  // namespace accrue
