// Follows members from each yearly census to the next.

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "runtime/arranging.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/experience/observed_lives.hpp"
#include "stdlib/valuation/terms/members.hpp"

namespace accrue {
namespace {

/// One census, as a study reads it.
class StudiedCensus {
 public:
  StudiedCensus(const Value& census, std::size_t place, const Span& at) : members(census, at) {
    const auto column = [&](const char* name) { return members.rows->field(name, at).value_or(Value()); };
    const Value dates = column("on");
    if (!members.valuation_year) {
      throw Error(at, fmt::format("census {} of the list has no date", place + 1),
                  "Give each its own, as in census(FILE, on: 2025-01-01).");
    }
    on = dates.list().at(0).date();
    ids_ = column("id");
    exits_ = column("exit");
    exit_dates_ = column("exit_date");
    // Row numbers that stand in for ids would match the wrong people.
    if (ids_.is(Kind::blank) || ids_.as<RowNumbers>() != nullptr)
      throw Error(at, fmt::format("the census of {} has no `id`, so its members cannot be matched", on.iso()));
    for (std::size_t row = 0; row < members.size(); ++row) {
      if (!row_of.emplace(id(row), row).second)
        throw Error(at, fmt::format("the census of {} has the id {} twice", on.iso(), id(row)));
    }
  }

  [[nodiscard]] std::string id(std::size_t row) const {
    const Value cell = ids_.list().at(row);
    return cell.is(Kind::number) ? fmt::format("{}", cell.number()) : to_text(cell);
  }
  [[nodiscard]] std::string status(std::size_t row) const { return as_name(members.statuses->at(row).text()); }
  [[nodiscard]] std::string exit(std::size_t row) const {
    const std::string cause = exits_.is(Kind::blank) ? "" : exit_named(exits_.list().at(row));
    return cause == "joined" ? "" : cause;
  }
  [[nodiscard]] Value exit_date(std::size_t row) const {
    const Value cell = exit_dates_.is(Kind::blank) ? Value() : exit_dates_.list().at(row);
    return cell.is(Kind::text) && cell.text().empty() ? Value() : cell;
  }

  Members members;
  Date on;
  std::unordered_map<std::string, std::size_t> row_of;

 private:
  Value ids_, exits_, exit_dates_;
};

void follow_year(const StudiedCensus& before, const StudiedCensus& after, const StudyScope& scope, ObservedLives& lives,
                 LifeFaults& faults) {
  const bool is_active = scope.status == "active";
  Positions kept;
  for (std::size_t row = 0; row < before.members.size(); ++row) {
    stop_if_interrupted();
    // A leaver stays in the next census, to show the cause. A new pensioner's row shows how the pension began.
    const std::string arrival = before.exit(row);
    if (before.status(row) != scope.status || arrival == "death" || (is_active && !arrival.empty())) continue;
    const auto fault = [&](const std::string& text) {
      faults.add([&] { return fmt::format("id {}, in the census of {}: {}", before.id(row), after.on.iso(), text); });
    };
    const auto found = after.row_of.find(before.id(row));
    if (found == after.row_of.end()) {
      fault("it is missing");
      continue;
    }
    const std::string cause = after.exit(found->second) == arrival ? "" : after.exit(found->second);
    const Value date = after.exit_date(found->second);
    const bool is_in_year = date.is(Kind::date) && date.date() >= before.on && date.date() <= after.on;
    if (cause.empty() && after.status(found->second) != scope.status) {
      fault(fmt::format("it is now {}, but has no `exit`", after.status(found->second)));
    } else if (cause.empty() && is_in_year && date.date() > before.on && date.date() < after.on) {
      fault(fmt::format("`exit_date` is {}, but `exit` gives no cause", describe(date)));
    } else if (!cause.empty() && !date.is(Kind::blank) && !is_in_year) {
      fault(fmt::format("`exit_date` is {}, which is not a date in the year from {}", describe(date), before.on.iso()));
    } else if (!cause.empty() && !scope.causes.empty() && !contains(scope.causes, cause)) {
      fault(fmt::format("`exit` is {}, which is not {}", cause, listed(scope.causes, "or")));
    }
    if (!cause.empty() && !contains(lives.exits, cause)) lives.exits.push_back(cause);
    using Ending = ObservedLives::Ending;
    const Ending ending = cause.empty() ? Ending::stayed : ObservedLives::ending_by(cause, scope);
    const double share =
        is_in_year ? std::min(1.0, (date.number() + 1 - before.on.days) / (after.on.days - before.on.days)) : 0.5;
    kept.push_back(static_cast<std::uint32_t>(row));
    lives.endings.push_back(ending);
    lives.year_shares.push_back(ending == Ending::other_cause ? share : 1);
    lives.census_years.push_back(before.on.year());
  }
  if (!kept.empty()) lives.parts.push_back(as_rows(picked(before.members.rows, std::move(kept))));
}

}  // namespace

ObservedLives lives_in_censuses(const List& censuses, const StudyScope& scope) {
  const Span& at = scope.rows_at;
  if (censuses.size() < 2) throw Error(at, "a study needs two censuses or more, a year apart");
  ObservedLives lives;
  LifeFaults faults;
  std::optional<Date> first;
  auto before = std::make_unique<StudiedCensus>(censuses.at(0), 0, at);
  for (std::size_t place = 1; place < censuses.size(); ++place) {
    auto after = std::make_unique<StudiedCensus>(censuses.at(place), place, at);
    if (std::abs(after->on.days - before->on.plus_months(12).days) > 1) {
      throw Error(at, fmt::format("the census of {} follows that of {}", after->on.iso(), before->on.iso()),
                  "List them in order, a year apart.");
    }
    if ((!scope.from || before->on.days + 1 >= scope.from->days) &&
        (!scope.to || after->on.days - 1 <= scope.to->days)) {
      first = first.value_or(before->on);
      lives.to = after->on;
      follow_year(*before, *after, scope, lives, faults);
    }
    before = std::move(after);
  }
  if (!first) throw Error(at, "there is no exposure: no whole year between two censuses is within `from` and `to`");
  lives.from = *first;
  faults.throw_if_any(at, "Keep each leaver in the next census, with the cause in a column `exit`.");
  if (lives.size() == 0) throw Error(at, fmt::format("there is no exposure: no member's status is {}", scope.status));
  return lives;
}

}  // namespace accrue
