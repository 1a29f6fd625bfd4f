#include "smartphox/trace/colour_table.h"

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/trace/colour_layout.h"

namespace smartphox {
namespace {

struct SignalChannel {
  std::string name;  // For messages.
  Series values;     // Empty if the table lacks the channel. A lost sample is missing.
};
using SignalChannels = std::array<SignalChannel, 3>;

constexpr double kCameraTop = 255.5;
// Where a sensor's full scale is put: well below the levels at which a camera saturates.
constexpr double kSensorTop = 200;

// Some data sets store a channel upside down, so that its pulse looks like an oximeter's.
void UndoNegation(SignalChannel& channel, std::vector<std::string>& warnings) {
  const Series known = Present(channel.values);
  if (!(Max(known) <= 0 && Median(known) < 0)) return;
  for (double& value : channel.values) value = std::abs(value);
  warnings.push_back(channel.name + " is negated, and its sign was changed");
}

// A device writes 0, -1 or the highest of its numbers for a sample that it lost. That shows as a
// short run with a leap on either side, which no pulse makes. Returns how many there were.
size_t BlankLostSamples(Series& values, double rate_hz) {
  constexpr double kLongestRunS = 1;
  const auto is_mark = [](double value) {
    return value == 0 || value == -1 ||
           (value > 1000 && std::exp2(std::round(std::log2(value))) == value + 1);
  };
  if (std::ranges::none_of(values, is_mark)) return 0;
  Series kept = Present(values);
  std::erase_if(kept, is_mark);
  const double leap =
      std::max(4 * Quantile(Absolute(Differences(kept)), 0.9), std::abs(Median(kept)) / 2);
  size_t lost = 0;
  for (size_t begin = 0, end = 1; begin < values.size(); begin = end++) {
    if (!is_mark(values[begin])) continue;
    while (end < values.size() && values[end] == values[begin]) ++end;
    const auto leaps = [&](size_t beside) {
      return beside >= values.size() ||
             std::abs(values[beside] - values[begin]) > std::max(leap, 1e-9);
    };
    // The recording's time counts from its first sample, so only a moment may go there.
    if (kept.size() < values.size() / 2 || !leaps(begin - 1) || !leaps(end) ||
        end - begin > std::max(1.0, (begin == 0 ? 0.1 : 1) * kLongestRunS * rate_hz))
      continue;
    std::fill(values.begin() + begin, values.begin() + end, kMissing);
    lost += end - begin;
  }
  return lost;
}

// The usual standard deviation within a beat or two.
double UsualSwing(const Series& known, double rate_hz) {
  const auto block = static_cast<ptrdiff_t>(std::fmin(std::fmax(1.5 * rate_hz, 2), 1e4));
  Series swings;
  for (ptrdiff_t begin = 0; begin < std::ssize(known); begin += block)
    swings.push_back(PopulationSd(Slice(known, begin, begin + block)));
  return Median(swings);
}

// Converters have 10 to 24 bits. The steps are wide, so that one device's recordings seldom fall on
// both sides of one.
double SensorFullScale(double highest) {
  return std::exp2(6 * std::ceil(std::log2(std::max(highest, kTiny)) / 6));
}

double FullScaleOf(double highest, SignalSource source) {
  constexpr double kHighestVolts = 8;
  if (source == SignalSource::kCamera && highest <= kCameraTop) return AreShares(highest) ? 1 : 255;
  if (source == SignalSource::kUnknown && highest > kHighestVolts && highest <= kCameraTop)
    return 255;
  return SensorFullScale(highest);
}

// Light is never negative, and blood changes it by a few percent at most.
bool LacksLevel(const Series& values, double factor, SignalSource source, double rate_hz) {
  const Series known = Present(values);
  if (Min(known) < 0 && Quantile(known, 0.02) < 0) return true;
  return source != SignalSource::kCamera &&
         UsualSwing(known, rate_hz) * factor > 0.04 * (30 + Median(known) * factor) &&
         ColumnSample{
             .rate_hz = rate_hz,
             .values = Series(known.begin(),
                              known.begin() + std::min<ptrdiff_t>(std::ssize(known), 200'000))}
             .Pulses();
}

// Only one channel is kept, since a ratio of made-up levels would be made up too.
void GiveLevel(SignalChannels& channels, SignalChannel& wave, double rate_hz, Capture& capture) {
  constexpr double kLevel = 128;
  constexpr double kSwing = 0.5;  // As of a camera's pulse.
  const Series known = Present(wave.values);
  const double middle = Median(known);
  const double swing = std::max({UsualSwing(known, rate_hz), 0.01 * PopulationSd(known), kTiny});
  for (double& value : wave.values)
    value = std::clamp(kLevel + kSwing * (value - middle) / swing, 10.0, kSensorTop);
  for (SignalChannel& other : channels) {
    if (&other != &wave) other.values.clear();
  }
  capture.scale = LevelScale::kNone;
  capture.warnings.push_back(wave.name +
                             " was filtered or stretched and has lost its level, so it gives "
                             "rates, but no ratio and no true perfusion index");
}

// A camera's values stay as they are. A sensor's are multiplied by one factor, which keeps each
// channel's relative pulse and so their ratio. The factor follows from the device's full scale,
// and not from this recording's level, so that the recordings of one device stay comparable. A wave
// that was filtered or stretched has lost its level, and is given one. `full_scale` may be missing.
// Notes the scale and any warnings in `capture`.
void BringToScale(SignalChannels& channels, SignalSource source, double full_scale, double rate_hz,
                  Capture& capture) {
  double highest = 0;  // But for strays.
  for (SignalChannel& channel : channels) {
    if (std::ranges::any_of(channel.values, [](double value) { return std::abs(value) > 1e30; }))
      Fail("{} has a value that is no measurement", channel.name);
    UndoNegation(channel, capture.warnings);
    if (const size_t lost = BlankLostSamples(channel.values, rate_hz); lost > 0)
      capture.warnings.push_back(
          fmt::format("{} has {}, such as a lone 0", channel.name, Counted(lost, "lost sample")));
    highest = std::fmax(highest, Quantile(Present(channel.values), 0.99));
  }
  for (SignalChannel& channel : channels) {  // A conversion from YUV can leave black just below 0.
    if (source != SignalSource::kCamera || highest < 50 || !(Min(Present(channel.values)) > -2))
      continue;
    for (double& value : channel.values) value = std::max(value, 0.0);
  }
  if (highest > 1.002 * full_scale)
    Fail("reaches {:g}, which is above the --full-scale of {:g}", highest, full_scale);
  if (IsMissing(full_scale)) full_scale = FullScaleOf(highest, source);
  const bool is_camera =
      source != SignalSource::kInfraredSensor &&
      (full_scale == 255 || (full_scale == 1 && source == SignalSource::kCamera));
  const double factor = (is_camera ? 255 : kSensorTop) / full_scale;
  const auto lacks_level = [&](const SignalChannel& channel) {
    return LacksLevel(channel.values, factor, source, rate_hz);
  };
  if (auto* wave = std::ranges::find_if(channels, lacks_level); wave != channels.end()) {
    GiveLevel(channels, *wave, rate_hz, capture);
    return;
  }
  for (SignalChannel& channel : channels) {
    size_t strays = 0;
    for (double& value : channel.values) {
      value *= factor;
      if (value < 0 || value > kCameraTop)
        std::tie(value, strays) = std::tuple(kMissing, strays + 1);
    }
    if (strays == 0) continue;
    capture.warnings.push_back(fmt::format(
        "{} has {} outside its scale of 0 to {:.10g}; if that is not its scale, give --full-scale",
        channel.name, Counted(strays, "sample"), full_scale));
  }
  capture.scale = is_camera ? LevelScale::kCamera : LevelScale::kSensor;
  capture.full_scale = full_scale;
}

// Where the scale is no camera's, its ends say nothing. A channel that the table lacks stays black.
void RuleOutClippingAndDarkness(const SignalChannels& channels, Trace& trace) {
  trace.clipped_percent.assign(trace.rgb.size(), 0);
  for (size_t i = 0; i < trace.rgb.size(); ++i)
    trace.black_percent.push_back(channels[i % 3].values.empty() ? 100 : 0);
}

// Keeps the frames that have all their colours, and the first of any that share a time.
Trace Assemble(const Series& t, const SignalChannels& channels, Capture capture) {
  Trace trace{.capture = std::move(capture)};
  trace.t.reserve(t.size());
  trace.rgb.reserve(3 * t.size());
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
