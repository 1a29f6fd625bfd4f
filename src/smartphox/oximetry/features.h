#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/dsp/butterworth.h"
#include "smartphox/quality/annotation.h"

namespace smartphox {

inline constexpr double kShortestWindowS = 2;
inline constexpr double kLongestWindowS = 40;
inline constexpr int kLeastDepth = 1;
inline constexpr int kMostDepth = 30;

struct FeatureOptions {
  double window_s = 10;  // SmartPhOx's w.
  int depth = 6;         // Its Z: how many windows in a row make an RR Map.
  Band band{0.7, 3.5};
  // The ratio of ratios is (AC / DC of the first) / (AC / DC of the second).
  int numerator = kGreen;
  int denominator = kRed;
  uint64_t seed = 1;
  // The Meta-ROI is chosen among the clusters that hold at least this share of the cells, 0 to 1.
  double least_cluster_share = 0;
  bool keep_clipped_cells = false;  // In the RR Map, as its paper does.
  bool keep_glitches = false;       // Unmended, as in the papers.
  bool check_pressure = true;       // For pho2. Off for a stored model that was fitted without it.

  Channels channels() const { return ChannelsOf(numerator, denominator); }
  // Reads "green/red" and "0.7-3.5".
  void SetChannels(const std::string& text);
  void SetBand(const std::string& text);
  std::string ChannelsText() const;
  std::string BandText() const;
  // How long the band-pass takes to forget the end of a signal.
  double RingingS() const { return 10 / std::fmin(band.low_hz, band.high_hz - band.low_hz); }
  // Throws for values that cannot work.
  void Validate() const;
};

// What a method reads from a recording: for each whole second, a row of numbers or the reason why
// there is none. Only the rows that were set take up room.
class Features {
 public:
  Features() = default;
  Features(size_t seconds, size_t width)
      : width_(width), seconds_(seconds), values_(width, kMissing) {}
  // Declined where `pattern` is, and with no row set.
  Features(const Features& pattern, size_t width);

  size_t seconds() const { return seconds_.size(); }
  size_t width() const { return width_; }
  bool Has(size_t second) const { return seconds_[second].reason == 0; }
  // Missing values if it was never set. Setting another row may move it.
  SeriesView Row(size_t second) const {
    return SeriesView(values_).subspan(seconds_[second].row * width_, width_);
  }
  const std::string& Reason(size_t second) const { return reasons_[seconds_[second].reason]; }
  // One feature per second, missing where the second was declined.
  Series Column(size_t column) const;
  // The commonest reason, the ends of the recording aside.
  std::string MainReason() const;

  void Set(size_t second, SeriesView row);
  void Set(size_t second, double value) { Set(second, SeriesView(&value, 1)); }
  // An empty reason takes the decline back.
  void Decline(size_t second, std::string_view reason);

  std::string note;  // What the user should know about how they were made.

 private:
  struct Second {
    uint32_t row = 0;
    uint32_t reason = 0;
  };

  size_t width_ = 0;
  std::vector<Second> seconds_;
  Series values_;                         // Row 0 is missing.
  std::vector<std::string> reasons_{""};  // Each once.
};

inline constexpr const char* kTooNearTheEnd = "the window does not fit in the recording";
inline constexpr const char* kNoPulsation = "a needed channel does not pulse";

}  // namespace smartphox
