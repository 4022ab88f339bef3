#include "stdlib/valuation/engine/cohorts.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <unordered_map>

#include "lang/limits.hpp"
#include "runtime/large_pages.hpp"
#include "stdlib/valuation/engine/doubts.hpp"
#include "stdlib/valuation/engine/within_year.hpp"
#include "stdlib/valuation/model/text_columns.hpp"

namespace accrue {
namespace {

/// Divides members into classes, and then those into finer ones.
class Classes {
 public:
  explicit Classes(std::size_t members) : of_member(large_vector<std::uint32_t>(members)) {}

  /// `code` gives each member a number below `codes`.
  template <class Code>
  void refine(std::size_t codes, const Code& code) {
    constexpr std::size_t largest_table = 1 << 20;
    constexpr std::uint32_t unseen = 0;
    const bool direct = keys.size() * codes <= std::min(largest_table, 1000 * of_member.size());
    std::vector<std::uint32_t> table(direct ? keys.size() * codes : 0, unseen);
    std::unordered_map<std::uint64_t, std::uint32_t> map;
    keys.clear();
    last_codes = codes;
    for (std::size_t i = 0; i < of_member.size(); ++i) {
      const std::uint64_t key = of_member[i] * codes + code(i);
      std::uint32_t& known = direct ? table[key] : map[key];
      if (known == unseen) {
        keys.push_back(key);
        known = static_cast<std::uint32_t>(keys.size());
      }
      of_member[i] = known - 1;
    }
  }

  std::vector<std::uint32_t> of_member;
  std::vector<std::uint64_t> keys{0};  ///< For each class: the class it came from times `codes`, plus its code.
  std::size_t last_codes = 1;
};

constexpr std::size_t ages = limits::oldest_member + 1;
/// One for each half year of service, and one for a blank.
constexpr std::size_t service_bands = 2 * ages + 1;

Classes classify(const Model& model) {
  const Members& members = *model.inputs.members;
  const CodedList& statuses = *members.statuses;
  Classes classes(members.size());
  classes.refine(statuses.dictionary.size() * ages, [&](std::size_t i) {
    return statuses.codes[i] * ages + static_cast<std::size_t>(members.ages->numbers[i]);
  });
  if (members.has_exact_ages) {
    std::unordered_map<double, std::size_t> exact;
    for (const double age : members.ages->numbers) exact.try_emplace(age, exact.size());
    classes.refine(exact.size(), [&](std::size_t i) { return exact[members.ages->numbers[i]]; });
  }
  for (std::size_t input = 0; input < model.input_columns.size(); ++input) {
    const auto* coded = dynamic_cast<const CodedList*>(model.input_columns[input]);
    if (coded == nullptr || model.program->varies_by_member(model.program->inputs[input].node)) continue;
    const std::vector<std::uint32_t> alike = text_classes(*model.program, input, *coded);
    classes.refine(alike.size(), [&](std::size_t i) { return alike[coded->codes[i]]; });
  }
  const auto service = [&](std::size_t i) {
    return members.services == nullptr || std::isnan(members.services->numbers[i]) ? ages
                                                                                   : members.services->numbers[i];
  };
  if (model.timing != Timing::continuous) {
    classes.refine(service_bands, [&](std::size_t i) { return static_cast<std::size_t>(2 * service(i)); });
    return classes;
  }
  // The year is split at the anniversary of hire, so a batch has one service. Those with the same anniversary
  // come together, to share the factors for its times.
  const auto by_anniversary = [&](std::size_t i) { return std::pair(anniversary_of(service(i)), service(i)); };
  std::map<std::pair<double, double>, std::size_t> codes;
  for (std::size_t i = 0; i < members.size(); ++i) codes.try_emplace(by_anniversary(i));
  std::size_t next = 0;
  for (auto& [key, code] : codes) code = next++;
  classes.refine(codes.size(), [&](std::size_t i) { return codes[by_anniversary(i)]; });
  return classes;
}

}  // namespace

Cohorts::Cohorts(const Model& model) : model(model), order(large_vector<std::uint32_t>(model.inputs.members->size())) {
  const Classes classes = classify(model);
  std::vector<std::size_t> places(classes.keys.size());
  for (const std::uint32_t of_member : classes.of_member) ++places[of_member];
  std::vector<std::size_t> sorted(places.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::sort(sorted.begin(), sorted.end(),
            [&](std::size_t a, std::size_t b) { return classes.keys[a] < classes.keys[b]; });

  // A task starts afresh on its cohort's factors, so it holds whole cohorts unless one is very large.
  const std::size_t least_task = order.size() / 512 + 1;
  const std::size_t largest_task = std::max<std::size_t>(32'768, order.size() / 32);
  std::size_t next = 0;
  std::size_t task_start = 0;
  std::optional<std::uint64_t> cohort;
  for (const std::size_t index : sorted) {
    bool starts_cohort = cohort != classes.keys[index] / classes.last_codes;
    cohort = classes.keys[index] / classes.last_codes;
    std::size_t left = std::exchange(places[index], next);
    for (std::size_t parts = (left + formula::batch_size - 1) / formula::batch_size; parts > 0; --parts) {
      if (next - task_start >= (starts_cohort ? least_task : largest_task)) {
        task_ends_.push_back(groups_.size());
        task_start = next;
      }
      groups_.push_back({next, left / parts, std::exchange(starts_cohort, false)});
      next += left / parts;
      left -= left / parts;
    }
  }
  task_ends_.push_back(groups_.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[places[classes.of_member[i]]++] = static_cast<std::uint32_t>(i);
  settle_doubts(*this);
}

void Cohorts::each_task(const std::function<void(std::size_t, Batch&)>& work) const {
  const std::size_t tasks = task_ends_.size();
  std::vector<std::exception_ptr> errors(tasks);
  std::vector<MemberFaults> blanks(tasks);
  std::atomic<std::size_t> first_failed = tasks;
  const auto run_task = [&](std::size_t task, Batch& batch) {
    // Earlier tasks still run, so that the error reported is always the same one.
    if (task > first_failed) return;
    const std::size_t begin = task == 0 ? 0 : task_ends_[task - 1];
    try {
      batch.start(std::span(groups_).subspan(begin, task_ends_[task] - begin), order);
      work(task, batch);
      blanks[task] = std::move(batch.blanks);
    } catch (...) {
      errors[task] = std::current_exception();
      for (std::size_t known = first_failed; task < known && !first_failed.compare_exchange_weak(known, task);)
        continue;
    }
  };

  // Tasks are taken in order, so that few results wait for an earlier one.
  std::atomic<std::size_t> next = 0;
  Progress progress("Valuing", order.size());
  const auto take_tasks = [&](int /*worker*/) {
    Batch batch(model);
    batch.progress = &progress;
    for (std::size_t task = next++; task < tasks; task = next++) run_task(task, batch);
  };
  tasks == 1 ? take_tasks(0) : tbb::parallel_for(0, tbb::this_task_arena::max_concurrency(), take_tasks);
  if (first_failed < tasks) std::rethrow_exception(errors[first_failed]);
  MemberFaults all;
  for (const MemberFaults& some : blanks) all.merge(some);
  all.throw_if_any(*model.inputs.members);
}

}  // namespace accrue
