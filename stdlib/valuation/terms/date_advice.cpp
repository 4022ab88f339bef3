#include "stdlib/valuation/terms/date_advice.hpp"

#include <fmt/format.h>

#include <cmath>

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
  Error warning = disagreement(
      members, odd, at, "a `service` that disagrees with `hire_date`", detail,
      "To count from the hire date: [r with {service: years_between(r.hire_date, r.on)} for r in MEMBERS]. "
      "If the difference comes of breaks or bought service, end this line with `# as meant`.");
  warning.notes.emplace_back(
      "Averages of pay and the entry age look-back take a member to have been hired `service` years ago.");
  session.advise_once(warning);
}

}  // namespace

void advise_on_dates(Session& session, const Members& members, const Span& at) {
  if (!members.valuation_date) return;
  advise_on_ages(session, members, at);
  advise_on_services(session, members, at);
}

}  // namespace accrue
