// Natural scripts that mean something else: each draws a warning, whose fix as printed gives the meant figure.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <string>
#include <vector>

#include "tests/unit/script.hpp"

namespace accrue {
namespace {

/// No interest and certain death at 80, so that each meant figure is a plain sum.
constexpr std::string_view trap_terms = R"(
let to_80 = table({0..79: 0, 80..120: 1})
let to_70 = table({0..69: 0, 70..120: 1})
basis b { interest = 0; retirement_age = 65; pensioner_mortality = to_80 }
let quitting = b with { decrement termination = 10% }
let pv(terms, assumed, who) = value(terms, assumed, who, method: projected_unit).pv_benefits
let retiree(id, form) = person(id: id, age: 70, status: "retired", benefit: 100, form: form)
let near = person(age: 63, service: 4, on: 2026-01-01)
)";

struct Trap {
  std::string script;   ///< Its last line is the figure.
  std::string warning;  ///< A part of it.
  std::string slip;     ///< A part of the script.
  std::string fix;      ///< What the warning prints.
  double meant;
  std::string mended = "{}";  ///< What replaces the slip, with the fix in it.
};

void check_trap(const Trap& trap) {
  CAPTURE(trap.script);
  Script wrong;
  const double given = wrong.number(std::string(trap_terms) + trap.script);
  const std::string warnings = fmt::format("{}", fmt::join(wrong.warnings, "\n"));
  CAPTURE(warnings);
  CHECK(warnings.find(trap.warning) != std::string::npos);
  CHECK(warnings.find(trap.fix) != std::string::npos);
  CHECK(given != doctest::Approx(trap.meant));

  std::string script = trap.script;
  REQUIRE(script.find(trap.slip) != std::string::npos);
  script.replace(script.find(trap.slip), trap.slip.size(), fmt::format(fmt::runtime(trap.mended), trap.fix));
  Script right;
  CHECK(right.number(std::string(trap_terms) + script) == doctest::Approx(trap.meant).epsilon(1e-12));
  CHECK(fmt::format("{}", fmt::join(right.warnings, "\n")) == "");
}

void check_no_warning(const std::string& script) {
  CAPTURE(script);
  Script sound;
  sound.eval(std::string(trap_terms) + script);
  CHECK(fmt::format("{}", fmt::join(sound.warnings, "\n")) == "");
}

}  // namespace

TEST_CASE("a member whom no clause pays is named") {
  const std::string forms = R"(plan p { for retired when member.form == "SLA" pay pension(member.benefit); }
pv(p, b, [retiree(1, "SLA"), retiree(2, "sla"), retiree(3, "sla")]))";
  check_trap({forms, "no clause pays 2 members with the status `retired`", "; }",
              R"(for retired when member.form == "sla" pay pension(member.benefit))", 3 * 1100, "; {} }}"});
  check_trap({R"(plan p { for retired when age < 70 pay pension(100); for retired when age > 70 pay pension(100); }
pv(p, b, retiree(7, "")))",
              "member 7: `age` is 70", "; }", "for retired when member.age == 70 pay", 1100, "; {} pension(100) }}"});
  check_trap({R"(plan p { on retirement when member.tier == 1 and service >= 5 pay lump_sum(10); }
pv(p, b, [near with {tier: 1}, near with {tier: 3}]))",
              "no clause can pay 1 active member on retirement", "; }", "on retirement when member.tier == 3 pay", 17,
              "; {} lump_sum(7) }}"});

  check_no_warning(
      R"(plan p { for retired when member.form == "SLA" pay pension(100); for retired when member.form == "paid" pay 0 }
expect pv(p, b, [retiree(1, "SLA"), retiree(2, "paid")]) == 1100)");
  check_no_warning("plan p { on retirement when service >= 30 pay lump_sum(10) }; expect pv(p, b, near) == 0");
  check_no_warning(R"(plan p { for retired when member.form == "SLA" pay pension(100) }
pv(p, b, [retiree(1, "SLA"), retiree(2, "gone") with {count: 0}]))");
}

TEST_CASE("a code that the census spells another way is pointed out") {
  check_trap(
      {R"(plan p { for retired pay pension(if member.form == "Joint" then 200 else 100) }; pv(p, b, retiree(1, "joint")))",
       R"(`form` is "joint" for 1 member)", R"("Joint")", R"("joint")", 2200});
  check_trap(
      {R"(plan p { on retirement pay lump_sum(if sex == "Female" then 2 else 1) }; pv(p, b, near with {sex: "F"}))",
       R"(which is not "Female")", R"("Female")", R"("F")", 2});
  check_no_warning(
      R"(plan p { for retired pay pension(if member.form == "Tier 1" then 2 else 1) }; pv(p, b, retiree(1, "Tier 2")))");
}

TEST_CASE("a `with` that changes nothing is pointed out") {
  check_trap(
      {"let each = 10\nplan p { on retirement pay lump_sum(each * service); }\npv(p with { let each = 15 }, b, near)",
       "this does not change the `each` that the plan reads", "; }", "let each = each", 90, "; {} }}"});
  check_trap(
      {"plan p(each) { on retirement pay lump_sum(each * service); }\n"
       "pv(p(10) with { let each = 15; on termination pay lump_sum(0 * each) }, b with { decrement termination = 0 }, "
       "near)",
       "this does not change the `each`", "; }", "let each = each", 90, "; {} }}"});
  check_trap(
      {"plan p { let multiplier = 10; on retirement pay lump_sum(multiplier * service) }\n"
       "pv(p with { let multipler = 15 }, b, near)",
       "nothing reads `multipler`, so this change has no effect", "multipler", "multiplier", 90});
  check_trap(
      {"plan p { accrued = 10 * service; on retirement pay lump_sum(10 * service) }\n"
       "pv(p with { accrued = 15 * service }, b, near)",
       "nothing reads `accrued`", "lump_sum(10 * service)", "accrued", 90, "lump_sum({})"});
  check_trap(
      {"plan p { for retired pay pension(100) }\npv(p with { for retiree pay pension(110) }, b, retiree(1, \"\"))",
       "no member has the status `retiree`", "retiree pay", "retired", 1210, "{} pay"});

  check_no_warning(
      "plan p { on retirement pay lump_sum(1) }\n"
      "pv(p with { let ready = age >= 64 }, b with { retirement_rate = if plan.ready then 1 else 0 }, near)");
  check_no_warning(
      "plan p { let a = 1; on retirement pay lump_sum(a) }\npv(p with { let c = 2; let a = a * c }, b, near)");
}

TEST_CASE("a `with` that ends a clause unasked is pointed out") {
  const std::string two = R"(plan p { let vested = service >= 5; on retirement pay 0
  on termination when vested pay lump_sum(100); on termination when not vested pay lump_sum(10) }
)";
  // One quits with 4.5 years at 10%, and with 5.5 at 9%.
  check_trap({two + "pv(p with { on termination when vested pay lump_sum(200) }, quitting, near)",
              "this ends another clause for `termination`", "with { on termination when vested pay",
              "replace on termination when vested pay", 1 + 18, "with {{ {}"});
  check_trap({two + "pv(p with { on termination when age > 64 pay lump_sum(1000) }, quitting, near)",
              "this ends 2 other clauses", "on termination when age > 64 pay", "also on termination when age > 64 pay",
              1 + 9 + 90});
  check_trap(
      {"plan p { on retirement pay lump_sum(100); on retirement when age >= 65 pay lump_sum(5) }\n"
       "pv(p with { on retirement pay lump_sum(110) }, b, near)",
       "this ends another clause", "with { on retirement pay", "replace on retirement pay", 115, "with {{ {}"});

  check_no_warning(two + "pv(p with { on termination pay lump_sum(200) }, quitting, near)");
  check_no_warning(two +
                   "pv(p with { on termination when vested pay lump_sum(200); on termination when not vested pay 0 }, "
                   "quitting, near)");
  check_no_warning(
      "plan p { on termination when service >= 5 pay lump_sum(1) }\n"
      "pv(p with { on termination when service >= 10 pay lump_sum(1) }, quitting, near)");
}

TEST_CASE("`replace` needs one clause to pick, and a plan to change") {
  Script script;
  script.eval(
      "plan p { on death pay lump_sum(1); on death pay lump_sum(2); on retirement when age > 60 pay lump_sum(3) }");
  CHECK(script.error("p with { replace on death pay 0 }").find("cannot pick one") != std::string::npos);
  CHECK(script.error("p with { replace on retirement pay 0 }").find("`on retirement when age > 60`") !=
        std::string::npos);
  CHECK(script.error("plan q { also on death pay 0 }").find("so they go after `with`") != std::string::npos);
  CHECK(script.number("let replace = 2; let also = 3; plan r { let n = replace * also }; r.n") == 6);
}

TEST_CASE("a cause that `with` adds and nothing pays is pointed out") {
  const std::string paid =
      "plan p { on retirement, termination pay lump_sum(100) }\n"
      "basis c { interest = 0; retirement_age = 65; decrement termination = 10% }\n";
  check_trap({paid + "pv(p, c with { decrement withdrawal = 3% }, near)", "this adds the cause `withdrawal`",
              "decrement withdrawal = 3%", "decrement termination = 3%", 100});
  check_no_warning(paid +
                   "plan q { on retirement pay lump_sum(1); on death pay 0 }; pv(q, c with { decrement death = 1% }, "
                   "near) + pv(q, c, near)");
}

TEST_CASE("a new table or spouse's age that misses a payment is pointed out") {
  check_trap(
      {"plan p { for retired pay pension(100, mortality: table(\"SULT\")) }\n"
       "pv(p, b with { pensioner_mortality = to_70 }, retiree(1, \"\"))",
       "the new `pensioner_mortality` does not reach it", ", mortality: table(\"SULT\")", "leave out `mortality:`", 100,
       ""});
  check_trap(
      {"plan p { on retirement pay pension(100, to: \"spouse\", spouse_age: age - 3) }\n"
       "pv(p, b with { spouse_age = age + 5; spouse_mortality = to_80 }, near)",
       "the new `spouse_age` does not reach it", ", spouse_age: age - 3", "leave out `spouse_age:`", 1100, ""});
  check_no_warning(
      "plan p { for disabled pay pension(100, mortality: to_70) }\n"
      "pv(p, b with { pensioner_mortality = table(\"SULT\") }, retiree(1, \"\") with {status: \"disabled\"})");
}

TEST_CASE("an age or a service that disagrees with its date is pointed out") {
  const std::string dated = R"(plan p { for retired pay pension(100); on retirement pay lump_sum(service) }
let rows = census([{id: 1, status: "retired", birth_date: 1964-01-01}], on: 2026-01-01)
let ann = person(birth_date: 1963-01-01, hire_date: 2020-01-01, on: 2026-01-01)
)";
  check_trap({dated + "pv(p, b, [r with {birth_date: 1950-01-01} for r in rows] |> (m => [r for r in m]))",
              "valued at age 62, but is 76", "[r for", "[r with {age: round(years_between(r.birth_date, r.on))} for",
              500});
  check_trap({dated + "pv(p, b, [r for r in [ann with {hire_date: 2016-01-01}]])", "valued with 6 years, but has 10",
              "[r for", "[r with {service: years_between(r.hire_date, r.on)} for", 12});
  check_no_warning(
      dated +
      R"(pv(p, b, census([{id: 1, status: "retired", birth_date: 1964-03-01}], on: 2026-01-01, ages: "last")))");
  check_no_warning(dated + "pv(p, b, ann with {hire_date: 2019-03-01})");
  check_no_warning(
      dated +
      "value(p, b, ann with {service: 2.5}, method: projected_unit)  # as meant\npv(p, b, ann with {service: 2.5})");
}

TEST_CASE("the exit's age or year in a function of the payment is pointed out") {
  check_trap({"plan p { on retirement pay pension(q => (if age < 70 then 10 else 1) + 0 * q.years) }; pv(p, b, near)",
              "this is the age at the exit", "age <", "q.age", 50 + 11, "{} <"});
  check_trap(
      {"plan p { let cost(q) = year - 2028 + 0 * q.age; on retirement pay pension(q => cost(q)) }; pv(p, b, near)",
       "this is the year at the exit", "year -", "q.year", 15 * 16 / 2.0, "{} -"});
  check_trap(
      {"plan p { on retirement pay pension(1, growth: compound_increase(q => if age < 67 then 50% + 0 * q.age else 0)) "
       "}\n"
       "pv(p, b, near)",
       "this is the age at the exit", "age <", "q.age", 1 + 15 * 1.5, "{} <"});
  for (const char* amount : {"q.year - year", "age + q.years", "if q.years < 70 - age then 1 else 0",
                             "at_exit(age) * q.years", "(age + service) * q.years", "total(age) * q.years"})
    check_no_warning(fmt::format("plan p {{ on retirement pay pension(q => {}) }}; pv(p, b, near)", amount));
}

TEST_CASE("a spouse who grows no older is pointed out") {
  const std::string wed = "let wed = near with {spouse_age: 60}; let c = b with { spouse_mortality = to_80 }\n";
  check_trap(
      {wed + "plan p { on retirement pay pension(1, to: \"spouse\", spouse_age: member.spouse_age) }; pv(p, c, wed)",
       "grows no older", "member.spouse_age", "member.spouse_age + age - member.age", 19});
  check_trap(
      {wed +
           "plan p { on retirement pay lump_sum(annuity(to_70, age, 0, to: \"spouse\", spouse_age: member.spouse_age,\n"
           "spouse_mortality: to_80)) }; pv(p, c, wed)",
       "grows no older", "member.spouse_age", "member.spouse_age + age - member.age", 19});
  check_no_warning(wed + "plan p { on retirement pay pension(1, to: \"spouse\", spouse_age: 62) }; pv(p, c, wed)");
  check_no_warning(wed +
                   "plan p { for retired pay pension(1, to: \"spouse\", spouse_age: member.spouse_age) }\n"
                   "pv(p, c, wed with {status: \"retired\"})");
}

TEST_CASE("a test that the years step over is pointed out") {
  const std::string by_age = "plan p { on retirement pay lump_sum(age) }\n";
  check_trap(
      {by_age +
           "pv(p, b with { timing = {retirement: \"middle\"}; retirement_rate = if service == 4 then 1 else 0 }, near)",
       "`service` is never exactly 4", "service == 4", "floor(service) == 4", 63.5});
  check_trap({by_age + "pv(p, b with { retirement_rate = if service == 5 then 1 else 0 }, near with {service: 4.25})",
              "`service` is never exactly 5", "service == 5", "floor(service) == 5", 64});
  check_trap({by_age + "pv(p, b with { retirement_rate = if age + service == 68 then 1 else 0 }, near)",
              "is never exactly 68", "age + service == 68", "age + service >= 68 and age + service < 68 + 2", 64});
  check_no_warning(by_age + "pv(p, b with { retirement_rate = if service == 5 or age == 64 then 1 else 0 }, near)");
  check_no_warning(
      "plan p { on termination pay lump_sum(if service == 0 then 0 else 1 / service) }; pv(p, quitting, near)");
}

TEST_CASE("quitting when one could retire is pointed out") {
  // Service reaches 5 in the middle of the first year, when half retire. The other half then have a second chance.
  const std::string script =
      R"(plan p { let ready = service >= 5; on retirement pay lump_sum(100); on termination pay 0 }
let c = b with { timing = {retirement: "middle"}; retirement_rate = if plan.ready then 50% else 0
                 decrement termination = if plan.ready then 0 else 10% }
pv(p, c, near with {service: 4.5}))";
  check_trap(
      {script, "when they could already retire", "if plan.ready then 0", "at_exit(plan.ready)", 100, "if {} then 0"});
}

TEST_CASE("a year of hire that drifts is pointed out") {
  const auto closed = [](const std::string& hired) {
    return fmt::format("plan p {{ on termination when {} < 2022 pay lump_sum(100) }}\n", hired);
  };
  check_trap({closed("year - service") + "pv(p, quitting, near)", "not always the member's year of hire",
              "year - service", "year_of(hire_date)", 0});
  check_trap({closed("year - member.service") + "pv(p, quitting, near with {service: 5})", "year of hire",
              "year - member.service", "year_of(hire_date)", 19});
  // Each joins at 64, and a year later retires and is replaced. Those of 2026 and 2027 are paid.
  check_trap(
      {"plan p { on retirement when 2026 - member.service < 2028 pay lump_sum(100) }\n"
       "let hire = person(age: 64, on: 2026-01-01)\n"
       "sum(forecast(p, b, hire, method: projected_unit, years: 8, entrants: hire).years.benefits)",
       "entrants join in later years", "2026 - member.service", "year_of(hire_date)", 100});
  check_no_warning(closed("2026 - member.service") + "pv(p, quitting, near)");
}

TEST_CASE("a part of service that exceeds the whole in the look-back is pointed out") {
  // Hired at 62, the member quits at 10% at the end of each year with 1, 2 and 3 years, of which the first 2 are old.
  const std::string script = R"(plan p { on termination pay lump_sum(100 * member.old / service) }
let c = quitting with { timing = "end" }
value(p, c, person(age: 64, service: 2, old: 2), method: entry_age_level).normal_cost)";
  check_trap({script, "`member.old` is more than `service`", "member.old /", "min(member.old, service)",
              (10 + 9 + 8.1 * 2 / 3) / (1 + 0.9 + 0.81), "{} /"});
  check_no_warning(
      "plan p { on termination pay lump_sum(max(0, service - member.old)) }\n"
      "value(p, quitting, near with {old: 2}, method: entry_age_level)");
}

TEST_CASE("two clauses that pay one benefit twice are pointed out") {
  check_trap(
      {"plan p { accrued = 10 * service; on retirement when age >= 60 pay pension(90% * accrued)\n"
       "on retirement when service >= 6 pay pension(accrued) }; pv(p, b, near)",
       "this clause and another both pay on `retirement`", "age >= 60", "and not (service >= 6)", 60 * 16,
       "age >= 60 {}"});
  check_no_warning(
      "plan p { accrued = 10 * service; on retirement pay pension(accrued)\n"
      "on retirement when service >= 6 pay pension(10% * accrued) + pension(accrued, until: 70) }; pv(p, b, near)");
}

TEST_CASE("a pension that was meant to drop at an age is pointed out") {
  const std::string at_66 = "let who = retiree(1, \"\") with {age: 66, extra: 50}\n";
  const double meant = 4 * 150 + 11 * 100;
  for (const char* clauses :
       {"for retired pay pension(if age < 70 then 100 + member.extra else 100 + 0 * member.extra)",
        "for retired when age < 70 pay pension(150); for retired when age >= 70 pay pension(100)",
        "let claim = if age >= 70 then 100 else 150; for retired pay pension(p => claim + 0 * p.years)"}) {
    check_trap({fmt::format("{}plan p {{ {} }}; pv(p, b, who)", at_66, clauses), "the higher pension is paid for life",
                clauses, "pension(p => if p.age < 70 then", meant, "for retired pay {} 150 else 100)"});
  }
  const std::string early = "let c = b with { retirement_rate = 50% }\n";
  for (const char* factor : {"if age < 64 then 1 - 5% * (64 - age) else 1",
                             "if age <= 63 then 1 else 1 + 5% * (age - 63)", "if at_exit(age < 64) then 2 else 1"})
    check_no_warning(
        fmt::format("{}plan p {{ on retirement pay pension(100 * ({})) }}; pv(p, c, near)", early, factor));
}

TEST_CASE("a payment on the wrong life, or of the wrong size, is pointed out") {
  const std::string wed = "let c = b with { spouse_age = age + 10; spouse_mortality = to_80 }\n";
  check_trap(
      {wed + "plan p { on death pay pension(1) }; pv(p, c with { decrement death = 1; timing = \"start\" }, near)",
       "the life of the member who has died", "(1)", "to: \"spouse\"", 8, "(1, {})"});
  check_trap({wed + "plan p { for widow pay pension(1, to: \"spouse\") }; pv(p, c, near with {status: \"widow\"})",
              "pays that person's spouse", ", to: \"spouse\"", "Leave out to: \"spouse\"", 18, ""});
  check_trap(
      {wed + "plan p { on retirement pay pension(q => if q.age < 77 then 1 else 0, to: \"spouse\") }; pv(p, c, near)",
       "`p.age` is the member's age", "q.age", ".spouse_age", 2, "q{}"});
  check_trap({"plan p { for retired pay pension(member.monthly) }; pv(p, b, retiree(1, \"\") with {monthly: 1})",
              "looks like a month's", "member.monthly", "12 * member.monthly", 12 * 11});
  check_trap({"plan p { on retirement pay lump_sum(50 - 10 * service) }; pv(p, b, near)", "below 0",
              "(50 - 10 * service)", "max(0, ", 0, "({}50 - 10 * service))"});
  check_trap(
      {"plan p { on retirement pay lump_sum(average(final_salary, last: 1)) }\n"
       "pv(p, b with { salary_growth = 10% }, near with {salary: 100})",
       "the pay of the year before", "final_salary", "salary", 110});
  check_trap({"plan p { on retirement pay pension(1, term: 70) }; pv(p, b, near)", "70 looks like an age", "term: 70",
              "until: 70", 5});
  check_trap({"plan p { on retirement pay pension(1, early_death: lump_sum(9)) }; pv(p, b, near)",
              "`early_death` pays nothing", ", early_death: lump_sum(9))", "pension(0, refund: ", 16 + 9, ") + {}9)"});
  check_trap(
      {"plan p { on retirement pay lump_sum(average(member.salary, last: 1)) }\n"
       "pv(p, b with { salary_growth = 10% }, near with {salary: 100})",
       "so pay never rises", "member.salary", "salary", 110});
  check_no_warning(
      "plan p { for retired pay pension(3% * 12 * member.monthly) }; pv(p, b, retiree(1, \"\") with {monthly: 1})");
  check_no_warning(
      "plan p { for retired when age < 72 pay pension(q => if q.age < 75 then 600 else 0) }; pv(p, b, retiree(1, "
      "\"\"))");
  check_no_warning("plan p { on retirement pay pension(100) + pension(-20, from: 70) }; pv(p, b, near)");
}

TEST_CASE("retiring with less than quitting would bring is pointed out") {
  check_trap(
      {"plan p { on retirement when service >= 10 pay pension(1); on termination when service < 10 pay lump_sum(100) "
       "}\n"
       "pv(p, quitting, near)",
       "some members retire with nothing", "on termination when service < 10 pay",
       "on termination, retirement when service < 10 pay", 100});
}

TEST_CASE("a table that leaves out some deaths or some lives is pointed out") {
  Script split;
  split.eval(std::string(trap_terms) + R"(plan p { on retirement pay pension(1) }
basis c { interest = 0; retirement_age = 65; decrement death = to_80; decrement duty_death = 1%; mortality_factor = 90% }
pv(p, c, near))");
  REQUIRE(split.warnings.size() == 2);
  CHECK(split.warnings[0].find("changes only `death`, and not `duty_death`") != std::string::npos);
  CHECK(split.warnings[1].find("Give the basis a `pensioner_mortality`") != std::string::npos);

  check_trap({R"(plan p { for retired pay pension(1, to: "spouse", spouse_age: 70) }
basis c { interest = 0; retirement_age = 65; pensioner_mortality = table("SULT"); spouse_mortality = table("SULT") }
pv(p, c with { pensioner_mortality = to_80; }, retiree(1, "")))",
              "spouses stay on the old table", "; }, retiree", "spouse_mortality", 11, "; {} = to_80 }}, retiree"});
}

TEST_CASE("a step in service inside a total, and a year that starts in December, are pointed out") {
  check_trap(
      {"plan p { on retirement pay lump_sum(total(if service < 5 then 4 else 3)) }; pv(p, b, near with {service: 4.5})",
       "the step comes late", "total(if service < 5 then 4 else 3)", "4 * min(service, 5) + 3 * max(0, service - 5)",
       24.5});
  check_trap({"plan p { on retirement pay lump_sum(year) }; pv(p, b, person(age: 63, on: 2025-12-31))",
              "nearly all are in 2026", "on: 2025-12-31", "on: 2026-01-01", 2028});
}

TEST_CASE("a branch that fails for nobody is no hindrance to the review") {
  check_no_warning(
      "plan p { on retirement pay if age < 60 then member.missing else lump_sum(1) }\n"
      "expect pv(p, b with { pensioner_mortality = to_70 }, near) == 1  # as meant");
}

TEST_CASE("an earned amount that is projected or cut again is pointed out") {
  // Pay to date is 100, and the member has 10 of 12 years.
  const auto owed = [](const std::string& amount, const char* method = "accrued_benefit") {
    return fmt::format(R"(plan p {{ accrued = 2 * service; on retirement pay lump_sum({}) }}
value(p, b with {{ salary_growth = 10% }}, near with {{service: 10, salary: 110, frozen: 6}}, method: {}).liability)",
                       amount, method);
  };
  check_trap({owed("accrued * final_salary"), "pay is that at the exit", "final_salary", "earned(final_salary)", 2000});
  check_trap({owed("earned(3) * service + 0"), "`service` is that at the exit", "service + 0", "earned(service)", 30});
  check_trap({owed("earned(service * (age - 60))"), "today's age", "age -", "at_exit(age)", 50, "{} -"});
  check_trap({owed("prorated(50%) * accrued"), "cut twice", "prorated", "earned", 10});
  check_trap({owed("topped_up(earned(member.frozen), accrued)"), "cut twice", "topped_up", "max", 20});
  check_trap({owed("earned(member.frozen)", "projected_unit"), "only a part of `member.frozen`", "projected_unit",
              "projected_benefit", 6});

  const std::string counted = "credited(1, opening: member.frozen)";
  check_trap({owed("earned(3) * " + counted), "`service` is that at the exit", counted, "earned(" + counted + ")", 18});
  check_trap({owed("earned(member.frozen + time)", "projected_benefit"), "`time` is that of the exit",
              "member.frozen + time", counted, 6});
  check_trap({"pv(plan { on retirement pay pension(1, certain: 120) }, b, near)", "looks like months", "certain: 120",
              "certain: 10", 16});

  check_no_warning(owed("prorated(2) * earned(final_salary) + topped_up(accrued, to: final_salary)"));
  check_no_warning(owed("accrued * at_exit(final_salary)"));
  check_no_warning(owed("accrued * final_salary", "projected_benefit"));
}

TEST_CASE("a method that follows the formula guesses nothing") {
  const auto check_refusal = [](const std::string& amount, const std::string& asked, const std::string& words) {
    const std::string error =
        Script().error(fmt::format("{}plan p {{ accrued = 2 * service; on retirement pay lump_sum({}) }}\n"
                                   "show value(p, b, near with {{salary: 1, frozen: 6}}, method: {}",
                                   trap_terms, amount, asked));
    CAPTURE(error);
    CHECK(error.find(words) != std::string::npos);
  };
  const std::vector<std::pair<std::string, std::string>> offers{
      {"accrued + member.frozen", "earned(member.frozen)"},
      {"max(accrued, member.frozen)", "earned(member.frozen)"},
      {"accrued - 1", "earned(1)"},
      {"500 * service", "earned(500 * service)"},
      {"max(accrued, 12)", "topped_up(accrued, to: 12)"},
      {"2 * final_salary", "prorated(2 * final_salary)"},
      {"0.5 * (accrued + 100)", "prorated(100)"},
      {"0) + pension(0, from: 70, early_death: p => lump_sum(max(accrued * p.years, 9))", "topped_up(accrued, to: 9)"},
      {"0) + drop(7, years: 2, interest: 0", "on retirement pay"},
      {"earned(credited(50))", "can be at most 4"},
      {"prorated(accrued)", "attribute: service"}};
  for (const auto& [amount, offer] : offers) {
    check_refusal(amount, "accrued_benefit)", offer);
    check_refusal(amount, "projected_benefit)", offer);
  }
  check_refusal("accrued", "accrued_benefit).vested_liability", "says what is vested");
  check_refusal("accrued, vested: true", "projected_benefit).vested_liability", "method: accrued_benefit");
}

}  // namespace accrue
