// One row's trace and readings.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/sharing/shared_study.h"

namespace smartphox {
namespace {

SharedLog ShareIntervals(const Session& session) {
  CsvWriter csv({"RR (ms)"});
  for (const double interval_ms : session.reference.intervals_ms)
    csv.Text(IsMissing(interval_ms) ? "0" : AsCell(interval_ms)).EndRow();
  return {csv.str(), -session.trace.t.front()};
}

// The log's own records, since any others would pair differently at some lag.
SharedLog ShareReadings(const Session& session) {
  const OximeterLog& log = session.log;
  const double offset_s = session.reference.alignment.offset_s;
  // With one record more on either side, to which an instant at the margin may be nearest.
  const auto first_from = [&](double time_s) {
    return std::ranges::lower_bound(log.t, time_s + offset_s) - log.t.begin();
  };
  const ptrdiff_t begin =
      std::max<ptrdiff_t>(0, first_from(session.trace.t.front() - kSharedMarginS - 1) - 1);
  const ptrdiff_t end =
      std::min(std::ssize(log.t), first_from(session.trace.duration_s() + kSharedMarginS + 1) + 1);
  std::string text = "Time (s)";
  std::vector<const Series*> columns;
  for (const auto& [name, values] :
       {std::pair{",SpO2", &log.spo2}, {",Pulse", &log.pulse}, {",Breathing", &log.breathing}}) {
    if (Present(Slice(*values, begin, end)).empty()) continue;
    text += name;
    columns.push_back(values);
  }
  // A table may not be as fast as an EDF file, so a reading that only repeats may be passed over.
  const double least_step_s =
      log.Step() * limits::kFastestLogHz < 1 ? 2 / limits::kFastestLogHz : 0;
  std::string last;
  for (ptrdiff_t i = begin, written = begin; i < end; ++i) {
    std::string cells;
    for (const Series* values : columns) cells += "," + AsCell((*values)[i]);
    if (cells == last && log.t[i] - log.t[written] < least_step_s && i + 1 < end) continue;
    text += fmt::format("\n{:.15g}{}", std::round(1e9 * (log.t[i] - log.t[begin])) / 1e9, cells);
    std::tie(last, written) = std::tuple(cells, i);
  }
  return {text + "\n", std::round(1e9 * (offset_s - log.t[begin])) / 1e9};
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

std::string AsCell(double value) { return IsMissing(value) ? "" : fmt::format("{}", value + 0.0); }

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
  capture.warnings.clear();  // They may quote a table's headers and sheets.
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
