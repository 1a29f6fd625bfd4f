#include "smartphox/reference/oximeter_log.h"

#include <algorithm>
#include <utility>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/date.h"

namespace smartphox {
namespace {

struct Quantity {
  const char* name;
  double lowest, highest;
};

double Accept(std::optional<double> value, const Quantity& quantity, const std::string& fault,
              OximeterLog& log) {
  if (!value) return kMissing;
  const bool plausible = *value >= quantity.lowest && *value <= quantity.highest;
  if (plausible && fault.empty()) return *value;
  const bool is_mark = IsMissing(*value) || IsNoReadingMark(*value);
  ++log.dropped[fmt::format("{} ({})", quantity.name,
                            !fault.empty() ? fault
                            : is_mark      ? "no reading"
                                           : "out of range")];
  return kMissing;
}

// Records that repeat one reading, as a fast logger's do until the oximeter gives the next.
struct HeldReading {
  double value;
  size_t first, last;
};

// A jump is impossible if it is over `least_jump` and one more for each second that it took, and
// lone if it is held for a moment while the two readings on either side agree. The first and the
// last reading have only one side, and so have to jump twice as far.
size_t DropJumpsOf(const Series& t, double least_jump, Series& values) {
  constexpr double kLongestS = 1.5;
  std::vector<HeldReading> held;
  for (size_t i = 0; i < values.size(); ++i) {
    if (IsMissing(values[i])) continue;
    if (held.empty() || held.back().value != values[i]) held.push_back({values[i], i, i});
    held.back().last = i;
  }
  size_t dropped = 0;
  for (size_t k = 0; k < held.size(); ++k) {
    const auto [value, first, last] = held[k];
    const HeldReading* before = k > 0 ? &held[k - 1] : nullptr;
    const HeldReading* after = k + 1 < held.size() ? &held[k + 1] : nullptr;
    if (t[last] - t[first] > kLongestS || (before == nullptr && after == nullptr)) continue;
    const double one = (before != nullptr ? before : after)->value;
    const double other = (after != nullptr ? after : before)->value;
    const double jump = std::min(std::abs(value - one), std::abs(value - other));
    const double took_s = std::max(before != nullptr ? t[first] - t[before->last] : 0,
                                   after != nullptr ? t[after->first] - t[last] : 0);
    if (jump <= (before != nullptr && after != nullptr ? 1 : 2) * least_jump + std::abs(took_s))
      continue;
    Series around =
        Present(Slice(values, static_cast<ptrdiff_t>(first) - 2, static_cast<ptrdiff_t>(first)));
    Append(around, Present(Slice(values, static_cast<ptrdiff_t>(last) + 1,
                                 static_cast<ptrdiff_t>(last) + 3)));
    Append(around, {one, other});
    if (values.size() < 3 || Max(around) - Min(around) > jump / 3) continue;
    for (size_t i = first; i <= last; ++i)
      dropped += IsMissing(std::exchange(values[i], kMissing)) ? 0 : 1;
  }
  return dropped;
}

}  // namespace

double OximeterLog::Step() const {
  Series steps = Differences(t);
  std::erase_if(steps, [](double step_s) { return step_s <= 0; });
  return steps.empty() ? 1 : Median(steps);
}

std::string OximeterLog::Describe() const {
  if (single_reading) return format + "; " + columns;
  // A fast logger's times are rounded, so its rate shows only over many records.
  const double rate_hz = Step() < 0.5 && t.back() > 0 ? (size() - 1) / t.back() : 1 / Step();
  std::vector<std::string> reasons;
  for (const auto& [reason, count] : dropped)
    reasons.push_back(fmt::format("{} {}", count, reason));
  return fmt::format("{}; {}; starts {}; {} at {:.3g} Hz; dropped {}{}{}", format, columns,
                     start ? start->Describe() : "at an unknown time", Counted(size(), "record"),
                     rate_hz, reasons.empty() ? "none" : Join(reasons, ", "),
                     notes.empty() ? "" : "; ", Join(notes, "; "));
}

void RequireSpanWithinLimit(double span_s) {
  if (span_s > limits::kLogSeconds)
    Fail("spans {:.4g} days, and the limit is {:g}", span_s / kSecondsPerDay,
         limits::kLogSeconds / kSecondsPerDay);
}

void AddRecord(const LogRecord& record, OximeterLog& log) {
  log.t.push_back(record.time_s);
  const auto fault = [&](const std::string& own) -> const std::string& {
    return record.fault.empty() ? own : record.fault;
  };
  log.spo2.push_back(Accept(record.spo2, {"SpO2", 10, 100}, fault(record.spo2_fault), log));
  log.pulse.push_back(Accept(record.pulse, {"pulse", 15, 254}, fault(record.pulse_fault), log));
  log.breathing.push_back(
      Accept(record.breathing, {"breathing", 1, 120}, fault(record.breathing_fault), log));
  log.perfusion.push_back(record.fault.empty() && record.perfusion > 0 && record.perfusion < 100
                              ? *record.perfusion
                              : kMissing);
  log.waveform.push_back(record.fault.empty() ? record.waveform.value_or(kMissing) : kMissing);
}

void DropLoneJumps(OximeterLog& log) {
  if (const size_t count = DropJumpsOf(log.t, 15, log.spo2); count > 0)
    log.dropped["SpO2 (a lone jump)"] += count;
  if (!log.intervals_ms.empty()) return;  // One beat may well come early.
  if (const size_t count = DropJumpsOf(log.t, 75, log.pulse); count > 0)
    log.dropped["pulse (a lone jump)"] += count;
}

OximeterLog SingleReadingLog(double spo2, double pulse, double duration_s) {
  const auto taken = [](double value) {
    return IsMissing(value) ? std::nullopt : std::optional(value);
  };
  OximeterLog log{.format = "one reading for the whole clip",
                  .columns = fmt::format("SpO2 {}, pulse {}", Fixed(spo2, 1), Fixed(pulse, 1)),
                  .single_reading = true};
  while (log.size() < duration_s + 1) {
    AddRecord(
        {.time_s = static_cast<double>(log.size()), .spo2 = taken(spo2), .pulse = taken(pulse)},
        log);
  }
  return log;
}

LogSampler::LogSampler(const OximeterLog& log) : t_(log.t), step_s_(log.Step()) {
  const auto back = std::is_sorted_until(t_.begin(), t_.end());
  if (back != t_.end()) {
    Fail(
        "its time goes back at record {}, so it cannot be paired; if the clocks changed, give "
        "--time-zone, and else split the file there",
        back - t_.begin() + 1);
  }
}

double LogSampler::At(const Series& values, double time_s) const {
  constexpr double kLongestGapS = 5;
  constexpr double kRoundingS = 1e-7;  // A tie must not depend on where the times count from.
  const size_t after = std::lower_bound(t_.begin(), t_.end(), time_s - kRoundingS) - t_.begin();
  const double ahead_s = after < t_.size() ? t_[after] - time_s : HUGE_VAL;
  const double behind_s = after > 0 ? time_s - t_[after - 1] : HUGE_VAL;
  const bool in_gap = ahead_s + behind_s > std::max(kLongestGapS, 1.5 * step_s_) + kRoundingS;
  if (in_gap && std::min(ahead_s, behind_s) > std::min(step_s_, 1.0) / 2 + kRoundingS)
    return kMissing;
  return values[behind_s <= ahead_s + kRoundingS ? after - 1 : after];
}

}  // namespace smartphox
