// Reads the options that `pension` and `annuity` share.
#pragma once

#include "runtime/function.hpp"
#include "stdlib/actuarial/longevity.hpp"
#include "stdlib/actuarial/stream.hpp"

namespace accrue {

class Session;

constexpr std::string_view pension_options =
    R"(from?, until?, term?, certain = 0, per_year = 1, arrears = false, growth = 0, survivor?, spouse_age?, )"
    R"(spouse_mortality?, reduces_on = "member_death", refund?, to = "member", early_death?, mortality?, approximation?, )"
    R"(started?, pop_up?, increase_on = "anniversary")";
using actuarial::longest_term;
/// Stands among a pension's options when a function of its payments may read the spouse's age.
constexpr std::string_view reads_spouse_age = "reads p.spouse_age";

/// What is done to every table of a valuation: the basis's `mortality_factor`, and then any scenario of longevity.
struct MortalityChange {
  double factor = 1;
  std::shared_ptr<const actuarial::MortalityShock> shock = {};

  [[nodiscard]] actuarial::Person shocked(actuarial::Person person) const {
    return shock ? shock->applied(std::move(person)) : std::move(person);
  }
};

/// When a payment falls due, and on what assumptions. In a plan, the values are formulas.
struct ExitContext {
  Value time;
  Value age;
  std::optional<int> valuation_year;
  Value table;  ///< Anything but a table means that the basis has none.
  Value discounting;
  MortalityChange mortality = {};
  Value discount = 1.0;   ///< The value of 1 paid at the exit.
  Value spouse_age = {};  ///< This and the next are blank unless the basis gives them.
  Value spouse_table = {};
  Value year = {};             ///< The calendar year, where it is an argument and may differ by member.
  Session* session = nullptr;  ///< For advice, if it may be given from this thread.
  bool has_basis = false;
  Span spouse_age_at = {};
  Value deferred_table = {};  ///< Blank unless the basis gives one.
  Value today = {};           ///< The valuation date, or a blank.
};

/// Whether `to:` is "spouse", or may be for some members.
bool pays_spouse_alone(const Arguments& given);
int per_year_in(const Arguments& given);
/// Checks the options that say how a pension is paid. They must be fixed values.
actuarial::PensionTerms terms_in(const Arguments& given);
/// The completed months from the date `started` to `today`, in years.
double years_since_start(const Value& started, const Value& today, const Span& at);
/// One unit of a `lump_sum` that waits for the age `from`.
actuarial::Stream deferred_sum(const Arguments& given, const ExitContext& context);

/// One member's exit. The values are as in `ExitContext`, but fixed.
struct FixedExit {
  double time, age;
  std::optional<int> valuation_year;
  const MortalityChange& mortality;
  const Value &table, &discounting, &spouse_age, &spouse_table, &deferred_table;
  const Value& since_start;  ///< `years_since_start`, or a blank.
};

/// A pension's fixed options, read once for all the exits that share them. The spouse's age and the date that it
/// started come with each exit.
class PensionOptions final : public Object {
 public:
  explicit PensionOptions(Arguments options);
  [[nodiscard]] std::string noun() const override { return "a pension's options"; }

  /// One unit of the pension.
  [[nodiscard]] actuarial::Stream stream(const FixedExit& exit) const;

 private:
  [[nodiscard]] double spouse_age_at(const FixedExit& exit) const;
  void count_from_start(const FixedExit& exit, actuarial::PensionTerms& terms) const;

  Arguments given_;
  actuarial::PensionTerms terms_;
  std::optional<double> from_, until_;
  bool reads_spouse_age_, gives_spouse_age_, pays_spouse_;
  const actuarial::LifeTable* own_ = nullptr;
  const actuarial::LifeTable* spouses_ = nullptr;
};

}  // namespace accrue
