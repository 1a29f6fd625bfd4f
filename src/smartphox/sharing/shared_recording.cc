#include "smartphox/sharing/shared_recording.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/trace/bursts.h"
#include "smartphox/trace/capture_check.h"

namespace smartphox {
namespace {

// A slower log keeps its own records, since a row for each second would look frozen.
constexpr double kSlowestResampledS = 10;

std::string Exactly(double value) { return IsMissing(value) ? "" : fmt::format("{}", value); }

SharedLog ShareIntervals(const Session& session) {
  CsvWriter csv({"RR (ms)"});
  for (const double interval_ms : session.reference.intervals_ms)
    csv.Text(IsMissing(interval_ms) ? "0" : Exactly(interval_ms)).EndRow();
  return {csv.str(), -session.trace.t.front()};
}

// On the recording's clock.
Series TimesToShare(const Session& session) {
  const OximeterLog& log = session.log;
  const double step_s = log.Step();
  const double margin_s = std::max<double>(kSharedMarginS, 2 * step_s);
  const double from_s = std::floor(session.trace.t.front() - margin_s);
  const double to_s = std::ceil(session.trace.duration_s() + margin_s);
  Series times;
  if (step_s <= kSlowestResampledS) {
    while (from_s + times.size() <= to_s) times.push_back(from_s + times.size());
    return times;
  }
  for (const double log_s : log.t) {
    const double time_s = log_s - session.reference.alignment.offset_s;
    if (time_s >= from_s && time_s <= to_s) times.push_back(time_s);
  }
  return times;
}

SharedLog ShareReadings(const Session& session) {
  const OximeterLog& log = session.log;
  const LogSampler sampler(log);
  const double offset_s = session.reference.alignment.offset_s;
  std::string text = "Time (s)";
  std::vector<const Series*> columns;
  for (const auto& [name, values] :
       {std::pair{",SpO2", &log.spo2}, {",Pulse", &log.pulse}, {",Breathing", &log.breathing}}) {
    if (Present(*values).empty()) continue;
    text += name;
    columns.push_back(values);
  }
  Series times = TimesToShare(session);
  const auto has_reading = [&](double time_s) {
    return std::ranges::any_of(columns, [&](const Series* values) {
      return !IsMissing(sampler.At(*values, time_s + offset_s));
    });
  };
  times.erase(std::find_if(times.rbegin(), times.rend(), has_reading).base(), times.end());
  times.erase(times.begin(), std::ranges::find_if(times, has_reading));
  if (times.empty()) Fail("its log has no reading beside it");
  for (const double time_s : times) {
    text += fmt::format("\n{:.10g}", time_s - times[0]);
    for (const Series* values : columns)
      text += "," + Exactly(sampler.At(*values, time_s + offset_s));
  }
  return {text + "\n", -times[0]};
}

bool AreSameReadings(SeriesView a, SeriesView b) {
  return std::ranges::equal(
      a, b, [](double x, double y) { return x == y || (IsMissing(x) && IsMissing(y)); });
}

bool PairsAsBefore(const SharedLog& shared, const Session& session) {
  const OximeterLog log = ParseLog(shared.csv, {});
  const PairedLog& paired = session.reference;
  if (!paired.intervals_ms.empty()) return AreSameReadings(log.intervals_ms, paired.intervals_ms);
  const auto first = static_cast<size_t>(std::ceil(session.trace.t.front()));
  const auto is_same = [&](const Series& values, SeriesView before) {
    const Series now = SampleLog(log, values, shared.offset_s, before.size());
    return first >= now.size() ||
           AreSameReadings(SeriesView(now).subspan(first), before.subspan(first));
  };
  return is_same(log.spo2, paired.spo2) && is_same(log.pulse, paired.pulse) &&
         is_same(log.breathing, paired.breathing);
}

}  // namespace

SharedLog ShareLog(const Session& session) {
  SharedLog shared =
      session.reference.intervals_ms.empty() ? ShareReadings(session) : ShareIntervals(session);
  bool is_same = false;
  const std::string fault = FaultOf([&] { is_same = PairsAsBefore(shared, session); });
  if (!is_same) {
    Fail("the readings beside it would not be read back as they are{}; exclude the row",
         fault.empty() ? "" : " (" + fault + ")");
  }
  return shared;
}

Trace ShareTrace(Trace trace) {
  Capture& capture = trace.capture;
  capture.creation_utc_s.reset();
  capture.creation_utc_offset_s.reset();
  capture.creation_is_end = false;
  capture.columns.clear();
  // Those that a measurement depends on stay. The others may quote a table's headers and sheets.
  std::erase_if(capture.warnings, [&](const std::string& warning) {
    const Capture alone{.warnings = {warning}};
    return warning != capture.false_time && !HasRoughTimes(alone) && !WasDamaged(alone);
  });
  if (trace.t.front() == 0) return trace;
  trace.t.insert(trace.t.begin(), 0);
  ForEachArray(trace, [&]<typename T>(const char*, std::vector<T>& values, ArrayLayout layout) {
    if (values.empty()) return;
    const std::vector<T> first(values.begin(), values.begin() + ValuesPerFrame(layout, trace.grid));
    values.insert(values.begin(), first.begin(), first.end());
  });
  return trace;
}

}  // namespace smartphox
