#include "smartphox/video/extract.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/trace/bursts.h"
#include "smartphox/video/frame_decoder.h"
#include "smartphox/video/metadata.h"
#include "smartphox/video/picture.h"
#include "smartphox/video/picture_adapter.h"
#include "smartphox/video/trace_builder.h"

namespace smartphox {
namespace {

// The sizes of a video's frames, as stored. A browser's recorder changes size with the load.
class FrameSizes {
 public:
  // Only a video that was written as a stream may change shape; another was joined from two.
  FrameSizes(Orientation orientation, bool is_stream)
      : orientation_(orientation), is_stream_(is_stream) {}

  void Add(PixelSize size, double time_s);
  bool empty() const { return counts_.empty(); }
  bool changed() const { return changes_ > 0; }
  PixelSize Commonest() const;
  std::string Warning() const;

 private:
  Orientation orientation_;
  bool is_stream_;
  std::map<std::pair<int, int>, size_t> counts_;
  PixelSize last_;
  size_t changes_ = 0;
  std::string first_change_;
};

void FrameSizes::Add(PixelSize size, double time_s) {
  if (!empty() && size != last_) {
    const std::string change = fmt::format("its size changes from {} to {} at {:.2f} s",
                                           FormatPixelSize(orientation_.Turn(last_)),
                                           FormatPixelSize(orientation_.Turn(size)), time_s);
    const double stretch = 1.0 * size.width * last_.height / size.height / last_.width;
    if (!is_stream_ && std::abs(stretch - 1) > 0.03) Fail("{}; cut the video there", change);
    if (changes_++ == 0) first_change_ = change;
  }
  last_ = size;
  ++counts_[{size.width, size.height}];
}

PixelSize FrameSizes::Commonest() const {
  const auto most = std::ranges::max_element(
      counts_, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); });
  return {most->first.first, most->first.second};
}

std::string FrameSizes::Warning() const {
  return fmt::format(
      "{}{}; cells are laid out for {} and cover the same parts of every frame, but levels may "
      "jump there; record at a fixed size",
      first_change_, changes_ > 1 ? ", and " + Counted(changes_ - 1, "time") + " more" : "",
      FormatPixelSize(orientation_.Turn(Commonest())));
}

void RequireWithinLimits(PixelSize size, double duration_s) {
  if (std::max(size.width, size.height) > limits::kFrameSidePx) {
    Fail("its frames are {}, and the limit is {} px a side", FormatPixelSize(size),
         limits::kFrameSidePx);
  }
  RequireDurationWithinLimit(duration_s);
}

// What an attempt to decode a file has learnt for the next.
struct Notes {
  DecodeNotes decoding;
  std::optional<PixelSize> stored;  // The size of most frames, where they differ.
};

// One attempt to decode a file.
class Extraction {
 public:
  Extraction(const Path& video, const ExtractOptions& options, Notes& notes)
      : options_(options),
        notes_(notes),
        file_(video),
        stream_(file_.MainVideo()),
        orientation_(ReadOrientation(stream_, capture_)),
        progress_(video.filename().string(), ExpectedFrames()) {
    if (file_.cut_off() && !options.allow_truncated) {
      Fail(
          "is truncated: it is shorter than its header says; copy it again, or keep the frames "
          "that are there with --allow-truncated");
    }
    RequireWithinLimits({stream_.codecpar->width, stream_.codecpar->height}, IndexedSeconds());
    capture_.codec = avcodec_get_name(stream_.codecpar->codec_id);
    // Some containers give only the rate of the whole file.
    for (const int64_t bit_rate : {file_.format().bit_rate, stream_.codecpar->bit_rate}) {
      if (bit_rate > 0) capture_.bit_rate = static_cast<double>(bit_rate);
    }
    ReadTags(file_.format(), capture_);
    if (!file_.HasTimes()) notes.decoding.untimed_fps = RateOfUntimed(options.rate, capture_);
  }

  // Nothing if it takes another attempt.
  std::optional<Trace> Run(int threads) {
    const FrameSink sink = [&](const AVFrame& frame, double time_s) {
      Take(frame, time_s);
      return true;
    };
    if (!DecodeFrames(file_, stream_, threads, notes_.decoding, sink)) return std::nullopt;
    if (sizes_.empty()) Fail("has no frame that can be decoded");
    if (!builder_) {
      notes_.stored = sizes_.Commonest();
      return std::nullopt;
    }
    Trace trace = std::move(builder_->trace());
    OrderTimes(trace);
    trace.Validate();
    if (key_frames_s_.size() > 1)
      capture_.key_frame_interval_s = Median(Differences(key_frames_s_));
    AddWarnings(trace.duration_s());
    Append(capture_.warnings, trace.capture.warnings);
    capture_.rough_times = trace.capture.rough_times;
    trace.capture = capture_;
    ApplySpeedMarks(ReadSpeedMarks(file_, stream_), trace);
    ApplyGivenRate(options_.rate, trace);
    return trace;
  }

 private:
  // The duration in a header is not relied on: one that was written first may say anything.
  double IndexedSeconds() const {
    const int count = avformat_index_get_entries_count(&stream_);
    if (count == 0) return 0;
    const auto stamp = [&](int entry) {
      return static_cast<double>(avformat_index_get_entry(&stream_, entry)->timestamp);
    };
    return (stamp(count - 1) - std::max(0.0, stamp(0))) * av_q2d(stream_.time_base);
  }

  size_t ExpectedFrames() const {
    double frames = avformat_index_get_entries_count(&stream_);
    const double declared_s = static_cast<double>(file_.format().duration) / AV_TIME_BASE;
    if (file_.Is("matroska") && stream_.avg_frame_rate.den > 0 &&
        declared_s < limits::kRecordingSeconds)
      frames = declared_s * av_q2d(stream_.avg_frame_rate);
    return static_cast<size_t>(std::clamp(frames, 0.0, 1e6));
  }

  PixelRegion ShownPart(PixelSize size) const {
    return crop_ ? crop_->Within(size) : PixelRegion{.size = size};
  }

  void Start(PixelSize first, double time_s) {
    RequireWithinLimits(first, 0);
    start_s_ = time_s;
    stored_ = notes_.stored.value_or(first);
    const PixelSize shown = ShownPart(stored_).size;
    capture_.frame = orientation_.Turn(shown);
    const bool as_given = options_.cell && !options_.scale_cell;
    const PixelSize cell =
        as_given ? *options_.cell : ScaleCell(options_.cell.value_or(kDefaultCell), capture_.frame);
    const bool fits = cell.width <= capture_.frame.width && cell.height <= capture_.frame.height;
    if (!fits && !notes_.stored && !file_.CountsFrames()) return;  // Later frames may be larger.
    builder_.emplace(shown, orientation_, cell, options_.every_row);
    builder_->Reserve(ExpectedFrames() + 16);
  }

  void Take(const AVFrame& frame, double file_time_s) {
    const PixelSize size{frame.width, frame.height};
    if (sizes_.empty()) Start(size, file_time_s);
    const double time_s = file_time_s - start_s_;
    RequireWithinLimits(size, time_s);
    progress_.Advance();
    sizes_.Add(size, time_s);
    // The cells are laid out for the commonest size, so the rest of this attempt only counts.
    if (sizes_.changed() && !notes_.stored) builder_.reset();
    if (!builder_) return;
    if (time_s < builder_->trace().duration_s() - 1) {
      Fail("its time goes back by {:.1f} s at {:.2f} s; cut the video there",
           builder_->trace().duration_s() - time_s, builder_->trace().duration_s());
    }
    const ColourSpace colour =
        ChooseColourSpace(frame, ReadColourTags(frame, *stream_.codecpar), stored_, options_.matrix,
                          options_.range, capture_);
    builder_->Add(adapter_.View(frame, ShownPart(size), colour), time_s);
    if (IsKeyFrame(frame)) key_frames_s_.push_back(time_s);
  }

  // Frames come in the order shown, so where a file's stamps do not, they are at fault.
  void OrderTimes(Trace& trace) {
    Series& t = trace.t;
    size_t out_of_order = 0;
    for (size_t i = 1; i < t.size(); ++i) out_of_order += t[i] <= t[i - 1] ? 1 : 0;
    std::sort(t.begin(), t.end());
    if (!RestoreBurstTimes(trace) && out_of_order > 0) {
      trace.capture.warnings.push_back(Counted(out_of_order, "timestamp") +
                                       " did not advance; the times were put in order");
    }
    for (size_t i = t.size(); i-- > 0;) t[i] -= t[0];
    for (size_t i = 1; i < t.size(); ++i) t[i] = std::max(t[i], t[i - 1] + 1e-6);
  }

  void AddWarnings(double duration_s) {
    std::vector<std::string>& warnings = capture_.warnings;
    if (capture_.transfer != "sdr") {
      warnings.push_back(fmt::format(
          "HDR video ({}): its ratios do not compare with those of SDR video; turn HDR off",
          capture_.transfer == "hlg" ? "HLG" : "PQ"));
    }
    if (const Series& damage_s = notes_.decoding.damage_s; !damage_s.empty()) {
      capture_.damaged = true;
      warnings.push_back(fmt::format(
          "damaged in {}, first {}; frames up to the next key frame were left out",
          Counted(damage_s.size(), "place"),
          damage_s[0] < start_s_ ? "at its start, so its times count from the first good frame"
                                 : fmt::format("near {:.2f} s", damage_s[0] - start_s_)));
    }
    if (crop_ && !crop_->IsValid())
      warnings.emplace_back(
          "its container's cropping does not fit the picture, so all of the picture is used");
    if (notes_.decoding.unheard) {
      warnings.emplace_back(
          "another thread kept taking over libav's messages, so faults in the file may have gone "
          "unnoticed; read it while nothing else in the program sets libav's log callback");
    }
    if (sizes_.changed()) warnings.push_back(sizes_.Warning());
    if (file_.ended_early())
      warnings.push_back(fmt::format("damaged: nothing after {:.2f} s can be read", duration_s));
    if (file_.cut_off()) warnings.push_back(fmt::format("truncated after {:.2f} s", duration_s));
  }

  const ExtractOptions& options_;
  Notes& notes_;
  MediaFile file_;
  AVStream& stream_;
  Capture capture_;
  Orientation orientation_;
  Progress progress_;
  std::optional<Crop> crop_ = ReadCrop(file_, stream_);
  FrameSizes sizes_{orientation_, !file_.CountsFrames()};
  PictureAdapter adapter_;
  std::optional<TraceBuilder> builder_;
  PixelSize stored_;  // Before the crop.
  double start_s_ = 0;
  Series key_frames_s_;
};

}  // namespace

std::map<std::string, std::string> ExtractOptions::Settings() const {
  std::map<std::string, std::string> settings;
  if (cell) settings["cell"] = FormatPixelSize(*cell) + (scale_cell ? " at 1280x720" : "");
  if (matrix != "auto") settings["matrix"] = matrix;
  if (range != "auto") settings["range"] = range;
  if (every_row) settings["every-row"] = "true";
  return settings;
}

Trace ExtractTrace(const Path& video, const ExtractOptions& options, int threads) {
  return WithContext(video.string(), [&] {
    for (Notes notes;;) {
      if (auto trace = Extraction(video, options, notes).Run(threads)) return std::move(*trace);
    }
  });
}

}  // namespace smartphox
