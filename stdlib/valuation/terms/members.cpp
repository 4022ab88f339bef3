#include "stdlib/valuation/terms/members.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>
#include <utility>

#include "lang/limits.hpp"

namespace accrue {
namespace {

Value as_plain(const List& list) {
  std::vector<double> numbers(list.size(), std::nan(""));
  Kind kind = Kind::blank;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const Value item = list.at(i);
    if (item.is(Kind::blank)) continue;
    if (!item.is_plain() || (kind != Kind::blank && kind != item.kind())) return {};
    kind = item.kind();
    numbers[i] = item.number();
  }
  // A column of blanks has no type yet, and a coded one takes whichever a formula asks for.
  return kind == Kind::blank ? Value() : std::make_shared<PlainList>(std::move(numbers), kind);
}

Value as_coded(const List& list) {
  std::vector<Value> dictionary;
  std::vector<std::uint32_t> codes;
  std::unordered_map<std::string, std::uint32_t> known;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Value item = list.at(i);
    const std::string key = item.is(Kind::text)
                                ? '"' + item.text()
                                : fmt::format("{} {} {}", noun(item.kind()), item.number(), fmt::ptr(item.object()));
    const auto [place, is_new] = known.try_emplace(key, dictionary.size());
    if (is_new) dictionary.push_back(item);
    codes.push_back(place->second);
  }
  return std::make_shared<CodedList>(std::move(dictionary), std::move(codes));
}

}  // namespace

void refuse_unchecked(const Value& members, const Span& at) {
  const auto* raw = members.as<UncheckedRows>();
  if (raw == nullptr) return;
  throw Error(at, fmt::format("{} is a frame, which has not been checked as a census", raw->name),
              "Give it to `census` first, as in census(FRAME, on: 2026-01-01).");
}

Members::Members(const Value& members, const Span& at)
    : rows(as_rows(members.is(Kind::record) ? make_list({members}) : members)), span(at) {
  refuse_unchecked(members, at);
  if (members.is(Kind::list) && members.list().size() == 0) throw Error(at, "there are no members");
  if (!rows || !contains(rows->names(), "age")) {
    Error error = wrong_kind(at, "the members", "a person, a list of them, or a census", members);
    error.hint = R"(Write person(age: 45, service: 10, salary: 60_000), or census("members.csv").)";
    if (members.is(Kind::text) || members.is(Kind::number))
      error.hint += " To pick one by id, write find(members, ID).";
    throw Error(std::move(error));
  }
  ages = numbers("age");
  services = numbers("service");
  counts = numbers("count");
  read_statuses();
  read_date();
  check();
}

const List* Members::column(const std::string& name) const {
  if (!contains(rows->names(), name)) return nullptr;
  Value& known = columns_[name];
  if (known.is(Kind::blank)) {
    const Value given = *rows->field(name);
    const auto* plain = given.as<PlainList>();
    const auto is_given = [](double number) { return !std::isnan(number); };
    const bool typed = plain != nullptr && std::any_of(plain->numbers.begin(), plain->numbers.end(), is_given);
    known = typed || given.as<CodedList>() != nullptr ? given : as_plain(given.list());
    if (known.is(Kind::blank)) known = as_coded(given.list());
  }
  return &known.list();
}

const PlainList* Members::numbers(const std::string& name) const {
  const List* list = column(name);
  if (list == nullptr) return nullptr;
  const auto* plain = dynamic_cast<const PlainList*>(list);
  if (plain != nullptr && plain->item_kind == Kind::number) return plain;
  std::vector<double> found(size(), std::nan(""));
  for (std::size_t i = 0; i < size(); ++i) {
    const Value item = list->at(i);
    if (item.is(Kind::blank)) continue;
    if (!item.is(Kind::number))
      throw wrong_kind(span, fmt::format("the `{}` of {}", name, this->name(i)), "a number", item);
    found[i] = item.number();
  }
  replaced_.push_back(std::exchange(columns_[name], std::make_shared<PlainList>(std::move(found))));
  return columns_[name].as<PlainList>();
}

std::string Members::name(std::size_t member) const {
  const auto cell = [&](const char* field) {
    const std::optional<Value> list = rows->field(field);
    const Value item = list ? list->list().at(member) : Value();
    return item.is(Kind::blank) ? std::string() : to_text(item);
  };
  const std::string id = cell("id");
  const std::string source = cell("source");
  if (id.empty()) return size() == 1 ? "the member" : fmt::format("member {} of the list", member + 1);
  return source.empty() ? "member " + id : fmt::format("member {} ({})", id, source);
}

void Members::read_statuses() {
  if (column("status") == nullptr) {
    columns_["status"] =
        std::make_shared<CodedList>(std::vector{Value::of_text("active")}, std::vector<std::uint32_t>(size()));
  }
  statuses = columns_["status"].as<CodedList>();
  if (statuses == nullptr) throw wrong_kind(span, "a member's `status`", "text", column("status")->at(0));
}

void Members::read_date() {
  const std::optional<Value> dates = rows->field("on");
  if (!dates) return;
  const Value first = dates->list().at(0);
  const std::size_t different = dates->as<RepeatedList>() != nullptr ? 1 : size();
  for (std::size_t i = 0; i < different; ++i) {
    const Value date = dates->list().at(i);
    if (!date.is(Kind::date) && !date.is(Kind::blank)) throw wrong_kind(span, "a member's `on`", "a date", date);
    if (date.kind() != first.kind() || date.number() != first.number()) {
      throw Error(span, fmt::format("{} has another valuation date than {}", name(i), name(0)),
                  "Give every member the same `on:`.");
    }
  }
  if (!first.is(Kind::date)) return;
  valuation_date = first.date();
  valuation_year = valuation_date->year();
}

void Members::date_after(const Members& earlier, int years) {
  valuation_date =
      earlier.valuation_date ? std::optional(earlier.valuation_date->plus_months(12 * years)) : std::nullopt;
  valuation_year = valuation_date ? std::optional(valuation_date->year()) : std::nullopt;
}

void Members::check() {
  MemberFaults faults;
  const auto each = [&](const PlainList* list, const char* name, bool required, const auto& is_sound,
                        const std::string& cause) {
    const std::span<const double> column = list != nullptr ? std::span(list->numbers) : std::span<const double>();
    for (std::size_t i = 0; i < column.size(); ++i) {
      const double number = column[i];
      if (std::isnan(number) ? !required : is_sound(number, i)) [[likely]]
        continue;
      faults.add(i, fmt::format("`{}` {}", name, std::isnan(number) ? "is blank" : cause));
    }
  };
  const auto is_age = [&](double age, std::size_t member) {
    if (age < 0 || age > limits::oldest_member) return false;
    if (age == static_cast<int>(age)) return true;
    has_exact_ages = true;
    const Value& status = statuses->dictionary[statuses->codes[member]];
    return !status.is(Kind::text) || status.text() != "active";
  };
  const auto not_negative = [](double number, std::size_t /*member*/) { return number >= 0; };
  const auto since_birth = [&](double service, std::size_t i) { return service >= 0 && !(service > ages->numbers[i]); };
  each(ages, "age", true, is_age, fmt::format("is not a whole number from 0 to {}", limits::oldest_member));
  each(services, "service", false, since_birth, "is negative, or more than `age`");
  each(numbers("salary"), "salary", false, not_negative, "is negative");
  each(counts, "count", true, not_negative, "is negative");
  const auto is_text = [](const Value& status) { return status.is(Kind::text); };
  if (!std::all_of(statuses->dictionary.begin(), statuses->dictionary.end(), is_text)) {
    for (std::size_t i = 0; i < size(); ++i) {
      if (!is_text(statuses->at(i))) faults.add(i, "`status` is blank");
    }
  }
  faults.throw_if_any(*this);
}

void list_members(Error& warning, const Members& members, const MemberList& some,
                  const std::function<std::string(std::size_t)>& detail) {
  for (std::size_t i = 0; i < std::min(some.size(), Error::most_listed); ++i) {
    const std::string words = detail(some[i]);
    warning.notes.push_back(members.name(some[i]) + (words.empty() ? "" : ": " + words));
  }
  warning.count_the_rest(some.size(), "member");
}

std::string as_name(std::string_view words) {
  std::string name = lower_case(words);
  std::replace_if(
      name.begin(), name.end(), [](char letter) { return letter == ' ' || letter == '-'; }, '_');
  return name;
}

void MemberFaults::add(std::size_t member, const std::string& cause) {
  const auto place = static_cast<std::size_t>(std::find(causes_.begin(), causes_.end(), cause) - causes_.begin());
  if (place == causes_.size()) causes_.push_back(cause);
  found_.emplace_back(member, place);
}

void MemberFaults::merge(const MemberFaults& other) {
  for (const auto& [member, place] : other.found_) add(member, other.causes_[place]);
}

void MemberFaults::throw_if_any(const Members& members) const {
  if (found_.empty()) return;
  auto sorted = found_;
  std::sort(sorted.begin(), sorted.end());
  Words lines;
  std::size_t count = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const auto& [member, place] = sorted[i];
    const bool same_member = i > 0 && sorted[i - 1].first == member;
    count += same_member ? 0 : 1;
    if (count > Error::most_listed) continue;
    if (same_member) {
      lines.back() += "; " + causes_[place];
    } else {
      lines.push_back(fmt::format("{}: {}", members.name(member), causes_[place]));
    }
  }
  const std::string nameless = "the member: ";
  if (count == 1)
    throw Error(members.span, lines.front().substr(lines.front().starts_with(nameless) ? nameless.size() : 0));
  Error error(members.span, fmt::format("{} cannot be valued", counted(count, "member")));
  error.notes = std::move(lines);
  error.count_the_rest(count, "member");
  throw Error(std::move(error));
}

}  // namespace accrue
