#include "smartphox/io/times/time_zone.h"

#include <date/tz.h>

#include <algorithm>
#include <chrono>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/date.h"

namespace smartphox {
namespace {

constexpr double kHourS = 3600;
constexpr double kLeastChangeS = 1800;  // Lord Howe Island's.

// The offsets under which a zone's clocks show this time: none in the hour that is skipped, and two
// in the hour that is repeated, the earlier first.
std::vector<int> OffsetsShowing(const std::string& zone, double wall_clock_s) {
  std::vector<int> offsets;
  for (const double days : {-1, 1}) {
    const int offset_s = UtcOffsetIn(zone, wall_clock_s + days * kSecondsPerDay);
    if (UtcOffsetIn(zone, wall_clock_s - offset_s) == offset_s &&
        (offsets.empty() || offsets[0] != offset_s))
      offsets.push_back(offset_s);
  }
  return offsets;
}

// `t` runs from the oldest row. Returns the zone's offset at that row, if anything was changed.
std::optional<int> UndoInZone(Series& t, double start_s, const std::string& zone) {
  std::optional<int> first_offset_s;
  std::optional<int> last_offset_s;
  double shift_s = 0;
  for (size_t row = 1; row < t.size(); ++row) {
    const double before_s = t[row - 1] + shift_s;
    const double step_s = t[row] - before_s;
    if (step_s < 0 || step_s >= kLeastChangeS) {
      const std::vector<int> from = OffsetsShowing(zone, start_s + before_s);
      const std::vector<int> to = OffsetsShowing(zone, start_s + t[row]);
      if (!from.empty() && !to.empty()) {
        const int from_s = last_offset_s == from.back() ? from.back() : from.front();
        const int to_s = step_s < 0 || from_s == to.back() ? to.back() : to.front();
        if (to_s != from_s) {
          first_offset_s = first_offset_s.value_or(from_s);
          last_offset_s = to_s;
          shift_s += to_s - from_s;
        }
      }
    }
    t[row] -= shift_s;
  }
  return first_offset_s;
}

std::optional<ClockJump> FindJump(const Series& t, double usual_s) {
  if (usual_s > kHourS / 6) return std::nullopt;
  for (size_t row = 1; row < t.size(); ++row) {
    const double excess_s = t[row] - t[row - 1] - usual_s;
    if (std::abs(std::abs(excess_s) - kHourS) <= std::max(2.0, usual_s))
      return ClockJump{row, excess_s < 0};
  }
  return std::nullopt;
}

}  // namespace

// The date library ignores the rule that ends a zone's file. In "slim" files, as conda-forge has,
// that rule holds all recent summer time. The standard library knows it, from GCC 14.
#if __cpp_lib_chrono >= 201907L
using std::chrono::locate_zone;
#else
using date::locate_zone;
#endif

int UtcOffsetIn(const std::string& zone, double utc_s) {
  if (const auto offset = ParseUtcOffset(zone)) return *offset;
  try {
    const date::sys_seconds instant{std::chrono::seconds(static_cast<int64_t>(utc_s))};
    return static_cast<int>(locate_zone(zone)->get_info(instant).offset.count());
  } catch (const std::runtime_error&) {
    FailUsage("--time-zone {} is neither an offset like +02:00 nor a zone like Europe/Paris",
              Quoted(zone));
  }
}

std::optional<ClockJump> UndoClockChanges(Series& elapsed_s, StartTime& start,
                                          const std::string& zone) {
  if (start.utc_offset_s || elapsed_s.size() < 2) return std::nullopt;
  const Series steps = Differences(elapsed_s);
  const bool newest_first =
      steps.size() > 1 &&
      std::ranges::count_if(steps, [](double step_s) { return step_s < 0; }) >
          std::ranges::count_if(steps, [](double step_s) { return step_s > 0; });
  if (newest_first) std::ranges::reverse(elapsed_s);
  if (!zone.empty() && start.has_date) {
    const double oldest_s = elapsed_s.front();
    const double newest_s = elapsed_s.back();
    start.utc_offset_s = UndoInZone(elapsed_s, start.wall_clock_s, zone);
    if (start.utc_offset_s) start.other_reading_s.reset();
    if (start.utc_offset_s && newest_first) {  // The start is the first row's, so the newest.
      *start.utc_offset_s += static_cast<int>(std::lround(newest_s - elapsed_s.back()));
      const double span_s = elapsed_s.back() - oldest_s;
      for (double& time_s : elapsed_s) time_s -= oldest_s + span_s;
    }
  }
  std::optional<ClockJump> jump = FindJump(elapsed_s, Quantile(Absolute(steps), 0.4));
  if (newest_first) std::ranges::reverse(elapsed_s);
  if (!jump) return jump;
  if (newest_first) jump->row = elapsed_s.size() - jump->row;
  jump->message = fmt::format(
      "the time jumps {} by exactly an hour, as at a change of the clocks; {}",
      jump->back ? "back" : "forward",
      !start.has_date
          ? "if it is one, add a column of dates and give --time-zone, or split the file there"
      : zone.empty() ? "if it is one, give a log's zone with --time-zone, such as Europe/Paris, or "
                       "write the times with their offsets from UTC"
                     : fmt::format("but {} has none then; give the zone by its place, such as "
                                   "Europe/Paris, or split the file there",
                                   zone));
  return jump;
}

}  // namespace smartphox
