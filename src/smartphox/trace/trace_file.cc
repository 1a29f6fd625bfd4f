#include "smartphox/trace/trace_file.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/files/output.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/trace/retime.h"

namespace smartphox {
namespace {

constexpr std::string_view kFormat = "smartphox-trace";
constexpr int kVersion = 1;
constexpr std::array<std::string_view, 3> kScaleNames = {"camera", "sensor", "none"};

template <typename T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json ToJson(const Capture& capture) {
  return {{"width", capture.frame.width},
          {"height", capture.frame.height},
          {"rotation_degrees", capture.rotation_degrees},
          {"mirrored", capture.mirrored},
          {"codec", capture.codec},
          {"pixel_format", capture.pixel_format},
          {"matrix", capture.matrix},
          {"matrix_guessed", capture.matrix_guessed},
          {"range", capture.range},
          {"range_guessed", capture.range_guessed},
          {"transfer", capture.transfer},
          {"phone_model", TextOrNull(capture.phone_model)},
          {"creation_unix_s", OrNull(capture.creation_utc_s)},
          {"creation_utc_offset_s", OrNull(capture.creation_utc_offset_s)},
          {"creation_is_end", capture.creation_is_end},
          {"key_frame_interval_s", capture.key_frame_interval_s},
          {"bit_rate", capture.bit_rate},
          {"speed", TextOrNull(capture.speed)},
          {"given_fps", capture.given_fps},
          {"false_time", TextOrNull(capture.false_time)},
          {"synthetic", capture.synthetic},
          {"warnings", capture.warnings},
          {"damaged", capture.damaged},
          {"rough_times", capture.rough_times},
          {"speed_warning", capture.speed_warning},
          {"columns", TextOrNull(capture.columns)},
          {"scale", kScaleNames.at(static_cast<size_t>(capture.scale))},
          {"full_scale", capture.full_scale}};
}

// A number within +/- `limit`. Converting a huge one to an integer would be undefined.
double Bounded(const Json& json, double limit) {
  const double value = json.get<double>();
  if (std::abs(value) > limit) Fail("is damaged: {:g} is out of range in its 'meta'", value);
  return value;
}

int BoundedInt(const Json& json, int limit) { return static_cast<int>(Bounded(json, limit)); }

PixelSize ReadSize(const Json& json) {
  return {BoundedInt(json.at("width"), limits::kFrameSidePx),
          BoundedInt(json.at("height"), limits::kFrameSidePx)};
}

void ReadState(const Json& json, Capture& capture) {
  capture.damaged = json.value("damaged", false);
  capture.rough_times = json.value("rough_times", false);
  capture.speed_warning = json.value("speed_warning", "");
  // Up to release 1.2, only these sentences told of it.
  for (const std::string& warning : capture.warnings) {
    capture.damaged = capture.damaged || warning.starts_with("damaged in");
    capture.rough_times = capture.rough_times || Contains(warning, "restored only roughly");
    for (const char* start :
         {"slow motion:", "time-lapse:", "retimed:", "untimed:", "tagged as filmed"}) {
      if (warning.starts_with(start)) capture.speed_warning = warning;
    }
  }
  // Release 1.0 only warned of slow motion.
  if (!json.contains("speed") && capture.speed_warning.starts_with("slow motion:"))
    MarkFalseTime("slow motion", capture);
}

void ReadSpeed(const Json& json, Capture& capture) {
  if (!json.contains("speed")) return;
  if (const Json& speed = json.at("speed"); !speed.is_null()) capture.speed = speed;
  if (const Json& why = json.at("false_time"); !why.is_null()) capture.false_time = why;
  capture.given_fps = NumberOrMissing(json.at("given_fps"));
}

void ReadScale(const Json& json, Capture& capture) {
  if (!json.contains("scale")) return;  // Earlier releases read only a camera's.
  const auto* name = std::ranges::find(kScaleNames, json.at("scale").get<std::string>());
  if (name == kScaleNames.end()) Fail("is damaged: its 'meta' has an unknown scale");
  capture.scale = static_cast<LevelScale>(name - kScaleNames.begin());
  capture.full_scale = json.at("full_scale");
  if (const Json& columns = json.at("columns"); !columns.is_null()) capture.columns = columns;
}

Capture ReadCapture(const Json& json) {
  Capture capture{.frame = ReadSize(json),
                  .rotation_degrees = BoundedInt(json.at("rotation_degrees"), 360),
                  .mirrored = json.at("mirrored"),
                  .codec = json.at("codec"),
                  .pixel_format = json.at("pixel_format"),
                  .matrix = json.at("matrix"),
                  .range = json.at("range"),
                  .transfer = json.at("transfer"),
                  .matrix_guessed = json.at("matrix_guessed"),
                  .range_guessed = json.at("range_guessed"),
                  .creation_is_end = json.at("creation_is_end"),
                  .key_frame_interval_s = NumberOrMissing(json.at("key_frame_interval_s")),
                  .synthetic = json.at("synthetic"),
                  .warnings = json.at("warnings")};
  if (const Json& model = json.at("phone_model"); !model.is_null()) capture.phone_model = model;
  if (const Json& time = json.at("creation_unix_s"); !time.is_null())
    capture.creation_utc_s = Bounded(time, 1e12);
  if (const Json& zone = json.at("creation_utc_offset_s"); !zone.is_null()) {
    capture.creation_utc_offset_s = BoundedInt(zone, 24 * 3600);
  }
  capture.bit_rate = NumberOrMissing(json.value("bit_rate", Json()));
  ReadState(json, capture);
  ReadSpeed(json, capture);
  ReadScale(json, capture);
  return capture;
}

Shape ShapeOf(ArrayLayout layout, const Trace& trace) {
  if (layout == ArrayLayout::kPerFrame) return {trace.frames()};
  if (layout == ArrayLayout::kPerChannel) return {trace.frames(), 3};
  return {trace.frames(), static_cast<size_t>(trace.grid.rows),
          static_cast<size_t>(trace.grid.columns), 3};
}

Json ReadMeta(const NpzReader& archive) {
  return WithContext("its array 'meta'", [&] { return ParseJson(archive.Open("meta").Text()); });
}

void ReadGrid(const Shape& shape, CellGrid& grid) {
  if (shape.size() != 4) Fail("must have the shape frames x rows x columns x 3");
  constexpr size_t kMost = limits::kCellsPerFrame;
  if (shape[1] > kMost || shape[2] > kMost || shape[1] * shape[2] > kMost) {
    Fail("has more than the limit of {} cells a frame", kMost);
  }
  grid.rows = static_cast<int>(shape[1]);
  grid.columns = static_cast<int>(shape[2]);
}

void ReadArrays(const NpzReader& archive, Trace& trace) {
  WithContext("its array 't'", [&] {
    NpyReader times = archive.Open("t");
    if (times.shape().size() != 1) Fail("must have one dimension");
    RequireFramesWithinLimit(times.shape()[0]);
    trace.t = times.Values<double>();
  });
  const double start_s = trace.t.empty() ? 0 : trace.t[0];
  for (double& time_s : trace.t) time_s -= start_s;
  ForEachArray(
      trace, [&]<typename T>(const std::string& name, std::vector<T>& values, ArrayLayout layout) {
        if (name != "rgb" && !archive.Has(name)) return;
        WithContext("its array '" + name + "'", [&] {
          NpyReader array = archive.Open(name);
          if (name == "cells") ReadGrid(array.shape(), trace.grid);
          const Shape expected = ShapeOf(layout, trace);
          if (array.shape() != expected) {
            Fail("has the shape ({}) where ({}) belongs", fmt::join(array.shape(), ", "),
                 fmt::join(expected, ", "));
          }
          values = array.template Values<T>();
        });
      });
}

}  // namespace

void WriteTrace(const Path& path, const Trace& trace, const TraceOrigin& origin,
                const Provenance& provenance) {
  Json meta = StartDocument(kFormat, kVersion, provenance);
  meta["source"] = {{"file_name", origin.file_name},
                    {"stamp", origin.stamp},
                    {"sha256", origin.sha256},
                    {"settings", origin.settings},
                    {"decoding", origin.decoding}};
  meta["cell"] = {{"width", trace.grid.cell.width}, {"height", trace.grid.cell.height}};
  meta["capture"] = ToJson(trace.capture);
  NpzWriter archive;
  archive.Add("t", trace.t, {trace.frames()});
  ForEachArray(trace, [&](const char* name, const auto& values, ArrayLayout layout) {
    if (!values.empty()) archive.Add(name, values, ShapeOf(layout, trace));
  });
  archive.AddText("meta", FormatJson(meta));
  archive.Write(path);
}

Trace ReadTrace(const Path& path) {
  return WithContext(path.string(), [&] {
    const NpzReader archive(path);
    Trace trace;
    if (archive.Has("meta")) {
      const Json meta = ReadMeta(archive);
      RequireFormat(meta, kFormat, kVersion);
      ReadFields([&] {
        trace.capture = ReadCapture(meta.at("capture"));
        trace.grid.cell = ReadSize(meta.at("cell"));
      });
    }
    ReadArrays(archive, trace);
    trace.Validate();
    if (!archive.Has("meta") && trace.FrameStep() > 1)
      Fail("its frames are {:g} s apart; 't' must be in seconds", trace.FrameStep());
    return trace;
  });
}

std::optional<TraceOrigin> ReadTraceOrigin(const Path& path) {
  std::optional<NpzReader> archive;
  if (!FaultOf([&] { archive.emplace(path); }).empty()) return std::nullopt;
  Json meta;
  FaultOf([&] { meta = ReadMeta(*archive); });
  return WithContext(path.string(), [&] {
    if (!meta.is_object() || meta.value("format", Json()) != kFormat)
      Fail("is an .npz that SmartPhOx did not write; move it, or choose another folder for traces");
    RequireFormat(meta, kFormat, kVersion);
    return ReadFields([&] {
      const Json& source = meta.at("source");
      return TraceOrigin{source.at("file_name"), source.at("stamp"), source.at("sha256"),
                         source.at("settings"),
                         BoundedInt(source.value("decoding", Json(1)), 1000)};
    });
  });
}

void RequireReplaceableByTrace(const Path& path) {
  // One that starts as an archive does, and cannot be opened, was cut off.
  if (!ReadTraceOrigin(path)) Outputs().CheckAll({{path, "PK"}});
}

std::string FormatColourCsv(const Trace& trace) {
  CsvWriter csv({"t", "R", "G", "B"});
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    csv.Number(trace.t[frame]);
    for (int channel = 0; channel < 3; ++channel) csv.Number(trace.Colour(frame, channel));
    csv.EndRow();
  }
  return csv.str();
}

}  // namespace smartphox
