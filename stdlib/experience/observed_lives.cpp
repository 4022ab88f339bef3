#include "stdlib/experience/observed_lives.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "lang/limits.hpp"
#include "runtime/text_list.hpp"
#include "stdlib/valuation/terms/members.hpp"

namespace accrue {
namespace {

std::string day_text(double days) { return Date{static_cast<int>(days)}.iso(); }

double day_in(const std::shared_ptr<const PlainList>& dates, std::size_t life) {
  return dates ? dates->numbers[life] : std::nan("");
}

bool ids_plainly_differ(const Value& ids) {
  if (const auto* texts = ids.as<TextList>()) return texts->repeats().empty();
  if (const auto* plain = ids.as<PlainList>())
    return std::ranges::adjacent_find(plain->numbers, std::not_fn(std::less())) == plain->numbers.end();
  return ids.as<RowNumbers>() != nullptr;
}

/// One who is hired again has a row for each spell, but no day may count twice.
void find_overlaps(const ObservedLives& lives, const Span& at, LifeFaults& faults) {
  if (!lives.has("id")) return;
  const Value ids = lives.column("id", at);
  if (ids_plainly_differ(ids)) return;
  const auto coded = coded_column(ids);
  std::vector<std::tuple<std::uint32_t, int, std::size_t>> spells;
  for (std::size_t i = 0; i < lives.size(); ++i) {
    if (lives.first_days[i] <= lives.last_days[i] && !coded->dictionary[coded->codes[i]].is(Kind::blank))
      spells.emplace_back(coded->codes[i], lives.first_days[i], i);
  }
  std::ranges::sort(spells);
  for (std::size_t k = 1; k < spells.size(); ++k) {
    const std::size_t life = std::get<2>(spells[k]);
    const std::size_t earlier = std::get<2>(spells[k - 1]);
    if (coded->codes[life] != coded->codes[earlier] || lives.first_days[life] > lives.last_days[earlier]) continue;
    faults.add(
        [&] { return fmt::format("{}: two rows both cover {}", lives.name(life), day_text(lives.first_days[life])); });
  }
}

/// A life's dates, with NaN for those that it lacks.
struct LifeDates {
  double birth, hire, entry, exit;
};

/// Empty if the dates are sound.
std::string fault_in_dates(const LifeDates& dates, const std::string& cause) {
  const auto before = [](const char* name, double day, const char* other, double other_day) {
    return fmt::format("`{}` {} is before `{}` {}", name, day_text(day), other, day_text(other_day));
  };
  if (cause.empty() != std::isnan(dates.exit)) {
    return cause.empty() ? fmt::format("`exit_date` is {}, but `exit` gives no cause", day_text(dates.exit))
                         : fmt::format("`exit` is {}, but `exit_date` is blank", cause);
  }
  if (dates.exit < dates.hire) return before("exit_date", dates.exit, "hire_date", dates.hire);
  if (dates.exit < dates.entry) return before("exit_date", dates.exit, "entry_date", dates.entry);
  if (dates.exit < dates.birth) return before("exit_date", dates.exit, "birth_date", dates.birth);
  if (dates.hire < dates.birth) return before("hire_date", dates.hire, "birth_date", dates.birth);
  if (dates.entry < dates.birth) return before("entry_date", dates.entry, "birth_date", dates.birth);
  return {};
}

}  // namespace

bool ObservedLives::has(const std::string& name) const {
  return std::ranges::all_of(parts, [&](const auto& rows) { return contains(rows->names(), name); });
}

Value ObservedLives::column(const std::string& name, const Span& at) const {
  for (const auto& rows : parts) {
    if (contains(rows->names(), name)) continue;
    throw Error(at, fmt::format("{} no column `{}`", parts.size() > 1 ? "a census has" : "the rows have", name),
                suggestion(name, rows->names(), "The columns are"));
  }
  if (parts.size() == 1) return *parts.front()->field(name, at);
  std::vector<Value> lists;
  for (const auto& rows : parts) lists.push_back(*rows->field(name, at));
  return std::make_shared<ComputedList>(size(), [lists](std::size_t life) {
    auto part = lists.begin();
    for (; life >= part->list().size(); ++part) life -= part->list().size();
    return part->list().at(life);
  });
}

std::shared_ptr<const PlainList> ObservedLives::plain(const std::string& name, Kind kind, const Span& at) const {
  const Value given = column(name, at);
  if (auto ready = given.share<PlainList>(); ready && ready->item_kind == kind) return ready;
  std::vector<double> numbers(given.list().size(), std::nan(""));
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const Value cell = given.list().at(i);
    if (cell.is(Kind::blank) || (cell.is(Kind::text) && cell.text().empty())) continue;
    if (!cell.is(kind)) throw wrong_kind(at, fmt::format("the `{}` of {}", name, this->name(i)), noun(kind), cell);
    numbers[i] = cell.number();
  }
  return std::make_shared<PlainList>(std::move(numbers), kind);
}

std::string ObservedLives::name(std::size_t life) const {
  const auto cell = [&](const char* field) { return has(field) ? column(field, {}).list().at(life) : Value(); };
  const Value id = cell("id");
  if (id.is(Kind::blank)) return fmt::format("life {} of the rows", life + 1);
  const std::string label = "id " + (id.is(Kind::number) ? fmt::format("{}", id.number()) : to_text(id));
  const Value source = cell("source");
  return source.is(Kind::text) ? fmt::format("{} ({})", label, source.text()) : label;
}

void LifeFaults::throw_if_any(const Span& at, const std::string& hint) const {
  if (count_ == 0) return;
  if (count_ == 1) throw Error(at, lines_.front(), hint);
  Error error(at, fmt::format("{} lives cannot be studied", count_), hint);
  error.notes = lines_;
  error.count_the_rest(count_, "row");
  throw Error(std::move(error));
}

std::shared_ptr<const CodedList> coded_column(const Value& list) {
  if (auto ready = list.share<CodedList>()) return ready;
  const List& items = list.list();
  std::vector<Value> dictionary;
  std::vector<std::uint32_t> codes(items.size());
  std::unordered_map<double, std::uint32_t> numbers;
  std::unordered_map<std::string, std::uint32_t> others;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const Value item = items.at(i);
    const auto next = static_cast<std::uint32_t>(dictionary.size());
    if (item.is(Kind::number)) {
      codes[i] = numbers.try_emplace(item.number(), next).first->second;
    } else {
      const std::string key = item.is(Kind::text) ? '"' + item.text()
                                                  : fmt::format("{} {} {}", static_cast<int>(item.kind()),
                                                                item.number(), fmt::ptr(item.object()));
      codes[i] = others.try_emplace(key, next).first->second;
    }
    if (codes[i] == next) dictionary.push_back(item);
  }
  return std::make_shared<CodedList>(std::move(dictionary), std::move(codes));
}

std::string exit_named(const Value& cell) {
  const std::string name = cell.is(Kind::blank) ? "" : as_name(trimmed(to_text(cell)));
  return name == "active" ? "" : name;
}

ObservedLives lives_in_rows(const Value& rows, const StudyScope& scope) {
  const Span& at = scope.rows_at;
  ObservedLives lives{.parts = {as_rows(rows)}};
  if (!lives.parts.front()) throw wrong_kind(at, "`rows`", "a row for each life, or a list of censuses", rows);
  if (!scope.from || !scope.to) {
    throw Error(at, "a study of a row for each life needs `from:` and `to:`",
                "Give its first and last days, as in from: 2021-01-01, to: 2025-12-31.");
  }
  lives.from = *scope.from;
  lives.to = *scope.to;
  const auto dates = [&](const char* name) { return lives.has(name) ? lives.plain(name, Kind::date, at) : nullptr; };
  const auto exits = coded_column(lives.column("exit", at));
  const auto exit_days = lives.plain("exit_date", Kind::date, at);
  const auto entries = dates("entry_date");
  lives.births = dates("birth_date");
  // Without a day on which each life came in, all would seem to have been there from the first.
  lives.hires = entries ? dates("hire_date") : lives.plain("hire_date", Kind::date, at);

  Words causes;
  std::vector<ObservedLives::Ending> endings;
  for (const Value& cell : exits->dictionary) {
    causes.push_back(exit_named(cell));
    endings.push_back(ObservedLives::ending_by(causes.back(), scope));
  }
  const std::size_t count = exits->size();
  lives.endings.resize(count);
  lives.first_days.resize(count, 1);
  lives.last_days.resize(count, 0);
  std::vector<std::uint8_t> is_met(causes.size());
  LifeFaults faults;
  for (std::size_t i = 0; i < count; ++i) {
    const LifeDates own{day_in(lives.births, i), day_in(lives.hires, i), day_in(entries, i), exit_days->numbers[i]};
    const std::uint32_t code = exits->codes[i];
    const double start = entries ? std::fmax(own.hire, own.entry) : own.hire;
    std::string fault = fault_in_dates(own, causes[code]);
    if (std::isnan(start)) fault = lives.hires ? "`hire_date` is blank" : "`entry_date` is blank";
    if (!std::exchange(is_met[code], 1) && !causes[code].empty() && !contains(lives.exits, causes[code]))
      lives.exits.push_back(causes[code]);
    if (!scope.causes.empty() && !causes[code].empty() && !contains(scope.causes, causes[code]))
      fault = fmt::format("`exit` is {}, which is not {}", causes[code], listed(scope.causes, "or"));
    if (!fault.empty()) {
      faults.add([&] { return fmt::format("{}: {}", lives.name(i), fault); });
      continue;
    }
    const bool has_left = own.exit <= lives.to.days;
    lives.first_days[i] = std::max(static_cast<int>(start), lives.from.days);
    lives.last_days[i] = has_left ? static_cast<int>(own.exit) : lives.to.days;
    if (has_left) lives.endings[i] = endings[code];
    if (lives.first_days[i] > lives.last_days[i]) continue;
    if (lives.last_days[i] - (std::isnan(own.birth) ? own.hire : own.birth) > 365.25 * limits::oldest_member)
      faults.add([&] { return fmt::format("{}: its dates make it over {}", lives.name(i), limits::oldest_member); });
  }
  find_overlaps(lives, at, faults);
  faults.throw_if_any(at);
  return lives;
}

}  // namespace accrue
