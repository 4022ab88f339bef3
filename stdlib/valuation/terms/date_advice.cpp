#include "stdlib/valuation/terms/date_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/limits.hpp"

namespace accrue {
namespace {

/// The years from each member's date in one column to the valuation date.
class YearsSince {
 public:
  YearsSince(const Members& members, const std::string& name)
      : dates_(dynamic_cast<const PlainList*>(members.column(name))), today_(*members.valuation_date) {}

  [[nodiscard]] bool are_known() const { return dates_ != nullptr && dates_->item_kind == Kind::date; }
  /// Within `error` of the exact figure, and many times as quick. NaN for a blank.
  [[nodiscard]] double roughly(std::size_t member) const {
    return (today_.days - dates_->numbers[member]) * (1 / 365.2425);
  }
  [[nodiscard]] double exactly(std::size_t member) const { return years_between(date(member), today_); }
  [[nodiscard]] bool has_blanks() const {
    return std::ranges::any_of(dates_->numbers, [](double days) { return std::isnan(days); });
  }
  [[nodiscard]] Date date(std::size_t member) const { return {static_cast<int>(dates_->numbers[member])}; }

  static constexpr double error = 0.01;

 private:
  const PlainList* dates_;
  Date today_;
};

Error disagreement(const Members& members, const MemberList& odd, const Span& at, const std::string& message,
                   const std::function<std::string(std::size_t)>& detail, const std::string& hint) {
  Error warning(
      at, fmt::format("{} {}", odd.size() == 1 ? "1 member has" : counted(odd.size(), "member") + " have", message),
      hint);
  list_members(warning, members, odd, detail);
  return warning;
}

void advise_on_ages(Session& session, const Members& members, const Span& at) {
  const YearsSince birth(members, "birth_date");
  if (!birth.are_known()) return;
  const std::vector<double>& ages = members.ages->numbers;
  // `rounding` is a half for the nearest birthday, and 0 for the last.
  const auto is_off = [&](std::size_t i, double rounding) {
    // An exact age may be written to one decimal.
    if (members.has_exact_ages && ages[i] != std::floor(ages[i]))
      return std::abs(birth.roughly(i) - ages[i]) > 0.1 + YearsSince::error;
    const double from_middle = std::abs(birth.roughly(i) + rounding - ages[i] - 0.5);
    if (!(from_middle > 0.5 - YearsSince::error)) return false;
    return from_middle > 0.5 + YearsSince::error || std::floor(birth.exactly(i) + rounding) != ages[i];
  };
  const auto misfits = [&](double rounding) {
    MemberList found;
    for (std::uint32_t i = 0; i < ages.size(); ++i) {
      if (is_off(i, rounding)) found.push_back(i);
    }
    return found;
  };
  // The members are held to whichever rule more of them follow.
  MemberList odd = misfits(0.5);
  if (odd.empty()) return;
  MemberList by_last = misfits(0);
  const double rounding = by_last.size() < odd.size() ? 0 : 0.5;
  if (rounding == 0) odd = std::move(by_last);
  if (odd.empty()) return;
  const auto detail = [&](std::size_t i) {
    const double meant = ages[i] == std::floor(ages[i]) ? std::floor(birth.exactly(i) + rounding) : birth.exactly(i);
    return fmt::format("valued at age {:.4g}, but is {:.4g} if born on {}", ages[i], meant, birth.date(i).iso());
  };
  session.advise_once(disagreement(
      members, odd, at, "an `age` that disagrees with `birth_date`", detail,
      fmt::format("Work out the ages again: [r with {{age: {}(years_between(r.birth_date, r.on))}} for r in MEMBERS].",
                  rounding == 0 ? "floor" : "round")));
}

void advise_on_services(Session& session, const Members& members, const Span& at) {
  const YearsSince hire(members, "hire_date");
  if (!hire.are_known() || members.services == nullptr) return;
  const std::vector<double>& services = members.services->numbers;
  MemberList odd;
  for (std::uint32_t i = 0; i < services.size(); ++i) {
    // A census may give whole years, or count by months or pay periods.
    constexpr double slack = 0.25;
    const double gap = std::abs(hire.roughly(i) - services[i]);
    if (!(gap > slack) || (services[i] == std::floor(services[i]) && gap < 1 + YearsSince::error)) continue;
    if (members.statuses->at(i).text() == "active") odd.push_back(i);
  }
  if (odd.empty()) return;
  const auto detail = [&](std::size_t i) {
    return fmt::format("valued with {:.4g} years, but has {:.4g} if hired on {}", services[i], hire.exactly(i),
                       hire.date(i).iso());
  };
  const auto shown = std::span(members.rows->names()).first(members.rows->shown());
  const char* kept = std::ranges::count(shown, "credited_service") == 0 ? "credited_service" : "service_on_file";
  const char* since_hire =
      hire.has_blanks() ? R"(if kind(r.hire_date) == "blank" then r.service else years_between(r.hire_date, r.on))"
                        : "years_between(r.hire_date, r.on)";
  Error warning = disagreement(
      members, odd, at, "a `service` that disagrees with `hire_date`", detail,
      fmt::format("To count from the hire date: [r with {{service: {0}}} for r in MEMBERS]. "
                  "If the difference comes of part-time work, breaks or bought service, keep both: "
                  "[r with {{{1}: r.service, service: {0}}} for r in MEMBERS]. "
                  "Then base the benefit on credited(1, opening: member.{1}), with a part-timer's share in place of 1. "
                  "If `service` is right as it stands, end this line with `# as meant`.",
                  since_hire, kept));
  warning.notes.emplace_back(
      "Averages of pay and the entry age look-back take a member to have been hired `service` years ago.");
  session.advise_once(warning);
}

/// A member's pay in the part year of hire, beside that of the next year.
struct PayAtHire {
  int year;
  double worked, pay, next_pay;

  /// Allows for a rise, and for pay periods that do not match the days worked.
  [[nodiscard]] bool looks_earned() const { return pay < next_pay * std::min(1.15 * worked + 0.05, 0.8); }
};

/// Nothing where the pay is unknown, or the year is too nearly whole to tell.
std::optional<PayAtHire> pay_at_hire(const Members& members, std::size_t member,
                                     const std::map<int, const PlainList*>& pay) {
  constexpr double most_worked = 0.8;
  const double service = members.services->numbers[member];
  const double worked = service - std::floor(service);
  if (!(worked > 0 && worked <= most_worked)) return std::nullopt;
  const int year = *members.valuation_year - static_cast<int>(std::ceil(service));
  const auto pay_in = [&](int when) {
    const auto found = pay.find(when);
    return found != pay.end() && found->second != nullptr ? found->second->numbers[member] : 0;
  };
  const PayAtHire found{year, worked, pay_in(year), pay_in(year + 1)};
  return found.pay > 0 && found.next_pay > 0 ? std::optional(found) : std::nullopt;
}

}  // namespace

void advise_on_pay_at_hire(Session& session, const Members& members, const Span& at) {
  if (!members.valuation_year || members.services == nullptr) return;
  std::map<int, const PlainList*> pay{{*members.valuation_year, members.numbers("salary")}};
  for (int year = *members.valuation_year - limits::oldest_member; year < *members.valuation_year; ++year) {
    if (const PlainList* column = members.numbers(fmt::format("salary_{}", year))) pay[year] = column;
  }
  const List* kinds = members.column("past_pay");
  const auto is_stated = [&](std::size_t i) {
    const Value kind = kinds != nullptr ? kinds->at(i) : Value();
    return kind.is(Kind::text) && contains({"rate", "earned"}, kind.text());
  };
  MemberList odd;
  std::size_t tested = 0;
  for (std::uint32_t i = 0; i < members.size(); ++i) {
    const std::optional<PayAtHire> found = pay_at_hire(members, i, pay);
    if (!found || is_stated(i)) continue;
    ++tested;
    if (found->looks_earned()) odd.push_back(i);
  }
  // A census follows one rule throughout, so a few such members among many have only had large rises.
  if (odd.empty() || 2 * odd.size() < tested) return;
  const auto detail = [&](std::size_t i) {
    const std::optional<PayAtHire> found = pay_at_hire(members, i, pay);
    return !found ? ""
                  : fmt::format("{} for {:.2g} of {}, then {}", number_text(found->pay), found->worked, found->year,
                                number_text(found->next_pay));
  };
  Error warning = disagreement(
      members, odd, at, "pay in the year of hire that looks like a part year's", detail,
      R"(If past pay is what was paid, give `census` or `person` past_pay: "earned". If not, give past_pay: "rate".)");
  warning.notes.emplace_back(
      "Past pay is taken as a yearly rate, so only the part of it for the time worked is counted.");
  session.advise_once(warning);
}

void advise_on_dates(Session& session, const Members& members, const Span& at) {
  if (!members.valuation_date) return;
  advise_on_ages(session, members, at);
  advise_on_services(session, members, at);
}

}  // namespace accrue
