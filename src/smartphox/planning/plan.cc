#include "smartphox/planning/plan.h"

#include "smartphox/core/limits.h"
#include "smartphox/core/random.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/json.h"
#include "smartphox/statistics/distributions.h"

namespace smartphox {
namespace {

constexpr int kOpeningRestS = 30;  // Kateu's.
constexpr int kLeastApartS = 60;   // Between the starts of two holds.
constexpr int kLeastTailS = 75;    // From the last one's start, so that its dip is filmed.
// Each of these is lengthened by up to this. With made-up dips of four shapes, waits of up to 90 s
// left a stopwatch with 0.87 of the constant's RMSE at worst, and these with 0.93.
constexpr int kMostWaitS = 150;

// The pilot's comparison of the two; or if `against` is empty, with the rival that does best.
ExpectedEffect ComparisonOf(const Json& report, const std::string& primary,
                            const std::string& against) {
  ExpectedEffect effect{.primary = primary, .synthetic = report.at("synthetic")};
  for (const Json& comparison : report.at("comparisons")) {
    const bool is_first = comparison.at("a") == primary;
    const std::string rival = comparison.at(is_first ? "b" : "a");
    if ((!is_first && comparison.at("b") != primary) || (!against.empty() && rival != against))
      continue;
    const double difference =
        (is_first ? 1 : -1) * NumberOrMissing(comparison.at("mae_difference"));
    if (IsMissing(difference) || difference < effect.difference) continue;
    effect.against = rival;
    effect.difference = difference;
    const size_t n = effect.pilot_subjects = comparison.at("subjects");
    const Json& interval = comparison.at("interval");
    const double width = NumberOrMissing(interval.at(1)) - NumberOrMissing(interval.at(0));
    effect.sd = width / 2 * std::sqrt(n) / StudentQuantile(n - 1.0, 0.975);
  }
  return effect;
}

ExpectedEffect EffectIn(const Json& report, std::string primary, std::string against) {
  if (report.at("verdict").value("status", Json()) == "void")
    Fail("its study is void, so its figures can size no other; mend its problems first");
  if (const Json planned = report.value("planned_comparison", Json()); planned.is_object()) {
    if (primary.empty()) primary = planned.at("a");
    if (against.empty() && planned.at("b") != primary) against = planned.at("b");
  }
  if (primary.empty()) primary = report.at("verdict").at("best_method");
  ExpectedEffect effect = ComparisonOf(report, primary, against);
  if (effect.against.empty()) {
    Fail("does not compare {} with {}; --primary and --against name two of its methods",
         Quoted(primary), against.empty() ? "another method" : Quoted(against));
  }
  if (!(effect.sd > 0)) {
    Fail("has no spread of the difference between {} and {}, in {}; give --difference and --sd",
         primary, effect.against, Counted(effect.pilot_subjects, "subject"));
  }
  return effect;
}

}  // namespace

ExpectedEffect EffectInPilot(const Path& report, const std::string& primary,
                             const std::string& against) {
  return WithContext(report.string(), [&] {
    const Json json = ParseJson(
        ReadFile(report, limits::kJsonBytes),
        {"format", "format_version", "synthetic", "verdict", "comparisons", "planned_comparison"});
    RequireFormat(json, "smartphox-report", 1);
    return ReadFields([&] { return EffectIn(json, primary, against); });
  });
}

std::vector<Schedule> DrawSchedules(size_t subjects, uint64_t seed) {
  std::vector<Schedule> schedules(subjects);
  for (size_t index = 0; index < subjects; ++index) {
    Random random(seed, index);
    const auto wait_s = [&] { return static_cast<int>(random.Index(kMostWaitS + 1)); };
    Schedule& schedule = schedules[index];
    schedule.subject = fmt::format("P{:02}", index + 1);
    int earliest_s = kOpeningRestS;
    for (int& start_s : schedule.hold_starts_s) {
      start_s = earliest_s + wait_s();
      earliest_s = start_s + kLeastApartS;
    }
    schedule.end_s = schedule.hold_starts_s.back() + kLeastTailS + wait_s();
  }
  return schedules;
}

}  // namespace smartphox
