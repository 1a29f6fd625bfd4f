#include "smartphox/trace/colour_table.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npy.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/trace/colour_table/steps.h"

namespace smartphox {
namespace {

// Where the scale is no camera's, its ends say nothing. A channel that the table lacks stays black.
void RuleOutClippingAndDarkness(const SignalChannels& channels, Trace& trace) {
  trace.clipped_percent.assign(trace.rgb.size(), 0);
  for (size_t i = 0; i < trace.rgb.size(); ++i)
    trace.black_percent.push_back(channels[i % 3].values.empty() ? 100 : 0);
}

// Keeps the frames that have all their colours, and the first of any that share a time.
Trace Assemble(const Series& t, const SignalChannels& channels, Capture capture) {
  Trace trace{.capture = std::move(capture)};
  size_t blank = 0;
  size_t repeated = 0;
  double start_s = 0;
  for (size_t i = 0; i < t.size(); ++i) {
    std::array<double, 3> colour{};
    for (size_t c = 0; c < 3; ++c)
      colour[c] = channels[c].values.empty() ? 0 : channels[c].values[i];
    if (std::ranges::any_of(colour, IsMissing)) {
      ++blank;
    } else if (trace.frames() > 0 && t[i] - start_s == trace.t.back()) {
      ++repeated;
    } else {
      if (trace.frames() == 0) start_s = t[i];
      trace.t.push_back(t[i] - start_s);
      trace.rgb.insert(trace.rgb.end(), colour.begin(), colour.end());
    }
  }
  if (trace.capture.scale != LevelScale::kCamera) RuleOutClippingAndDarkness(channels, trace);
  std::vector<std::string>& warnings = trace.capture.warnings;
  if (blank > 0)
    warnings.push_back("left out " + Counted(blank, "frame") + " without all three colours");
  if (repeated > 0)
    warnings.push_back("left out " + Counted(repeated, "frame") + " with a repeated time");
  if (start_s > 0)
    warnings.push_back(
        fmt::format("its time counts from the first whole frame, {:g} s in", start_s));
  trace.Validate();
  return trace;
}

std::string DescribeScale(const Capture& capture) {
  if (capture.scale == LevelScale::kNone) return "without a level";
  return fmt::format("on a {}'s scale of 0 to {:.10g}",
                     capture.scale == LevelScale::kCamera ? "camera" : "sensor",
                     capture.full_scale);
}

// A garbled row keeps its place in time, and has no colours.
SignalChannels ReadChannels(const Table& table, const SignalColumns& found, bool newest_first,
                            const TableOptions& options, std::vector<std::string>& warnings) {
  std::vector<size_t> columns;
  for (const std::optional<size_t> column : found.channels) {
    if (column) columns.push_back(*column);
  }
  Table legible = table;
  legible.DropGarbledRows(columns, options);
  if (legible.rows() < table.rows())
    warnings.push_back(
        fmt::format("{} {}", Counted(table.rows() - legible.rows(), "row"), kGarbled));
  SignalChannels channels;
  for (size_t c = 0; c < 3; ++c) {
    if (!found.channels[c]) continue;
    const Series numbers = legible.Numbers(*found.channels[c]);
    if (Present(numbers).empty()) continue;
    channels[c] = {table.Describe(*found.channels[c]), Series(table.rows(), kMissing)};
    for (size_t row = 0, next = 0; next < numbers.size(); ++row) {
      if (table.Line(row) == legible.Line(next)) channels[c].values[row] = numbers[next++];
    }
    if (newest_first) std::ranges::reverse(channels[c].values);
  }
  if (std::ranges::all_of(channels, [](const SignalChannel& one) { return one.values.empty(); }))
    Fail("{} is empty", table.Describe(columns[0]));
  return channels;
}

void NoteChannels(const SignalChannels& channels, const std::string& time, size_t given,
                  Capture& capture) {
  std::vector<std::string> taken, lacking;
  if (!time.empty()) taken.push_back("time " + time);
  for (size_t c = 0; c < 3; ++c) {
    if (channels[c].values.empty()) {
      lacking.emplace_back(kChannelNames[c]);
    } else {
      taken.push_back(fmt::format("{} {}", kChannelNames[c], channels[c].name));
    }
  }
  capture.columns = Join(taken, ", ") + ", " + DescribeScale(capture);
  if (!lacking.empty() && given + lacking.size() != 3)
    capture.warnings.push_back(
        fmt::format("it has no {} channel; what it lacks is 0, unless --signal-columns names it",
                    Join(lacking, " or ")));
}

}  // namespace

Trace ParseColourTable(std::string_view bytes, double fps, const TableOptions& options,
                       const SignalOptions& signal) {
  Table table = Table::Parse(bytes, {IsSignalKey, true}, options);
  table.RequireFittingRows(options);
  Capture capture;
  RowTimes times = TimeRows(table, fps, options, capture.warnings);
  const SignalColumns found = FindSignalColumns(table, times, signal.columns, capture.warnings);
  if (!times.fault.empty()) throw Error(times.fault);
  const bool newest_first = times.t.back() < 0;
  if (newest_first) {
    std::ranges::reverse(times.t);
    for (size_t i = times.t.size(); i-- > 0;) times.t[i] -= times.t[0];
  }
  SignalChannels channels = ReadChannels(table, found, newest_first, options, capture.warnings);
  Append(capture.warnings, table.notes());
  if (!table.sheet().empty())
    capture.warnings.push_back("its sheet " + Quoted(table.sheet()) + " was read");
  BringToScale(channels, found.source, signal.full_scale, times.rate_hz, capture);
  NoteChannels(channels, times.are_own ? table.Describe(times.columns) : "", signal.columns.size(),
               capture);
  Trace trace = Assemble(times.t, channels, std::move(capture));
  if (const double rate = trace.MeanFps(); times.are_own && std::abs(rate / fps - 1) > 0.1) {
    trace.capture.warnings.push_back(
        fmt::format("its own times ({:.1f} fps) were used, not the {:g} fps given", rate, fps));
  }
  return trace;
}

Trace ParseColourArray(std::string_view bytes, double fps, const TableOptions& options,
                       const SignalOptions& signal) {
  NpyReader array = NpyReader::FromBytes(bytes);
  const Shape shape = array.shape();
  // Three colours may be too many cells for a table, and need no choosing.
  if (shape.size() != 2 || shape[1] != 3 || !signal.columns.empty())
    return ParseColourTable(bytes, fps, options, signal);
  RequireFramesWithinLimit(shape[0]);
  const Series rgb = array.Values<double>();
  SignalChannels channels;
  for (size_t c = 0; c < 3 && !rgb.empty(); ++c)
    channels[c] = {fmt::format("column {}", c + 1), EveryNth(SeriesView(rgb).subspan(c), 3)};
  const auto is_empty = [](const SignalChannel& one) { return Present(one.values).empty(); };
  if (ColumnSample{.values = Present(channels[0].values)}.Counts() ||
      (!rgb.empty() && std::ranges::any_of(channels, is_empty)))
    return ParseColourTable(bytes, fps, options, signal);
  const Series t = EvenTimes(shape[0], fps);
  Capture capture;
  BringToScale(channels, SignalSource::kCamera, signal.full_scale, fps, capture);
  NoteChannels(channels, "", 3, capture);
  return Assemble(t, channels, std::move(capture));
}

}  // namespace smartphox
