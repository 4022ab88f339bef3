// The experience study: how many left, against how many were expected to.

#include <fmt/format.h>

#include "runtime/interpreter.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/experience/expected_rates.hpp"
#include "stdlib/experience/study_doubts.hpp"
#include "stdlib/experience/study_rows.hpp"

namespace accrue {
namespace {

StudyScope study_scope_in(const Arguments& given) {
  StudyScope scope{.cause = exit_named(given.of_kind("cause", Kind::text)),
                   .status = as_name(given.text("status")),
                   .rows_at = given.span("rows"),
                   .cause_at = given.span("cause")};
  if (scope.cause.empty()) throw given.not_a("cause", R"(a cause of exit, such as "death")");
  if (given.has("from")) scope.from = given.of_kind("from", Kind::date).date();
  if (given.has("to")) scope.to = given.of_kind("to", Kind::date).date();
  if (scope.from && scope.to && *scope.to < *scope.from) {
    throw Error(given.span("to"),
                fmt::format("the study ends on {}, before it starts on {}", scope.to->iso(), scope.from->iso()));
  }
  for (std::size_t i = 0; given.has("causes") && i < given.list("causes").size(); ++i)
    scope.causes.push_back(exit_named(given.list("causes").at(i)));
  return scope;
}

ObservedLives study_lives_in(const Arguments& given, const StudyScope& scope) {
  const List& rows = given.list("rows");
  if (rows.size() == 0) throw Error(scope.rows_at, "there are no lives to study");
  if (given["rows"].as<Rows>() == nullptr && rows.at(0).is(Kind::list)) return lives_in_censuses(rows, scope);
  if (given.has("status")) {
    throw Error(given.span("status"), "`status` picks the members of yearly censuses",
                "From a row for each life, pick them with `where`.");
  }
  return lives_in_rows(given["rows"], scope);
}

/// A cause that is spelt in two ways would lose exits without a sign.
void check_study_causes(const ObservedLives& lives, const StudyScope& scope, const Words& of_basis, Session& session) {
  const Words& known = scope.causes.empty() ? lives.exits : scope.causes;
  if (!contains(known, scope.cause)) {
    const std::string hint = known.empty() ? "" : suggestion(scope.cause, known, "The causes are");
    if (!scope.causes.empty()) throw Error(scope.cause_at, fmt::format("`causes` lacks `{}`", scope.cause), hint);
    throw Error(scope.cause_at, fmt::format("no life has the `exit` {}", scope.cause),
                std::string(trimmed(hint + " If nobody left that way, list every cause in `causes:`.")));
  }
  if (!scope.causes.empty()) return;
  for (const std::string& exit : lives.exits) {
    if (exit == scope.cause || contains(of_basis, exit)) continue;
    if (of_basis.empty() && !may_mean_cause(exit, scope.cause)) continue;
    session.warn(Error(scope.rows_at,
                       fmt::format("the `exit` {} is {}, and is not counted as {}", exit,
                                   of_basis.empty() ? "much like the cause" : "no cause of the basis", scope.cause),
                       "If that is right, list every cause in `causes:`. If not, correct it with `codes:` as the file "
                       "is read."));
  }
}

Value experience_study(const Arguments& given) {
  Session& session = given.interpreter().session;
  StudyScope scope = study_scope_in(given);
  const double confidence = given.number("confidence");
  if (confidence <= 0 || confidence >= 1) throw given.not_a("confidence", "above 0 and below 100%");
  if (given.number("full_credibility") <= 0) throw given.not_a("full_credibility", "a number of exits above 0");
  const std::string weight = given.has("weight") ? given.text("weight") : "";
  if (given.has("weight") && weight.empty()) throw given.not_a("weight", "the name of a column");
  ObservedLives lives = study_lives_in(given, scope);

  const StudyReport report{
      .keys = given.has("by") ? study_keys(given["by"], lives, given.span("by")) : std::vector<StudyKey>(),
      .is_weighted = !weight.empty(),
      .confidence = confidence,
      .full_credibility = given.number("full_credibility"),
      .warn = [&](const Error& warning) { session.warn(warning); },
      .at = given.has("by") ? given.span("by") : given.call};
  LifeClasses classes(lives.size());
  StudyClocks clocks;
  for (const StudyKey& key : report.keys) key.divide(classes, clocks);
  clocks.rates_by_service = !clocks.age && (clocks.service || (!lives.births && lives.hires));

  std::optional<ExpectedRates> expected;
  const bool has_basis = given.has("expected") && given["expected"].as<Block>() != nullptr;
  if (given.has("plan") && !has_basis) throw Error(given.span("plan"), "`plan` is for a basis in `expected:` to read");
  if (given.has("expected")) {
    expected.emplace(has_basis ? Value(block_in(given, "expected", ast::BlockKind::basis)) : given["expected"],
                     given.has("plan") ? block_in(given, "plan", ast::BlockKind::plan) : nullptr, lives, scope,
                     given.interpreter(), given.span("expected"));
    for (const std::string& name : expected->columns)
      classes.refine(*coded_column(lives.column(name, given.span("expected"))));
    clocks.age |= expected->clocks.age;
    clocks.service |= expected->clocks.service;
    clocks.year |= expected->clocks.year;
    scope.other_kinds = expected->other_kinds;
    if (!scope.other_kinds.empty()) lives = study_lives_in(given, scope);
  }
  check_study_causes(lives, scope, expected ? expected->causes : Words(), session);

  const std::vector<ExposureCell> cells = exposure_cells(lives, classes, clocks, weight, scope.rows_at);
  if (cells.empty()) {
    throw Error(given.call, fmt::format("there is no exposure: no life was there between {} and {}", lives.from.iso(),
                                        lives.to.iso()));
  }
  for (const Error& doubt : doubts_about_lives(lives, weight, scope.rows_at)) session.warn(doubt);
  return study_rows(cells, expected ? expected->of(cells) : std::vector<double>(), report);
}

}  // namespace

void add_experience(const Topic& topic) {
  topic.add(
      {.signature = "experience(rows[]; cause, from?, to?, by[]?, expected?, weight?, confidence = 0.95, "
                    "full_credibility = 1082, causes[]?, status = \"active\", plan?)",
       .meaning = "An experience study: the exposure, exits and crude rate for one `cause` of leaving, between the "
                  "dates `from` and `to`. Give it a row for each life, with the columns `birth_date hire_date "
                  "exit_date exit`. Or give a list of yearly censuses, and it follows the members of one `status`. "
                  "`by` groups the results by \"age\", \"service\", \"year\", any column, bands such as {age: 5}, or a "
                  "list of those. The result has the `by` columns, then `exposure actual rate`. To compare actual with "
                  "expected, give `expected` a basis, a table, or tables by sex as {M: …, F: …}. That adds the columns "
                  "`expected ratio ratio_low ratio_high credibility`. To study by amounts, name their column as "
                  "`weight`, and the counts of lives appear as `lives_exposure lives_actual`. `causes` lists every "
                  "cause of leaving that the data may contain. Give `plan` if the basis reads `plan.NAME`.",
       .formula = "rate = actual / exposure, where one who leaves by the cause is exposed to the end of that year of "
                  "age or service",
       .example =
           "experience([{birth_date: 1960-01-01, hire_date: 1990-01-01, exit_date: 2024-05-01, exit: \"death\"}],"
           "\n  cause: \"death\", from: 2022-01-01, to: 2025-12-31, by: \"age\")",
       .body = experience_study,
       .in_formulas = InFormulas::never});
}

}  // namespace accrue
