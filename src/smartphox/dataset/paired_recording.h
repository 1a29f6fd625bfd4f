#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/alignment/session.h"
#include "smartphox/calibration/apply.h"
#include "smartphox/calibration/vital_methods.h"
#include "smartphox/dataset/reach.h"

namespace smartphox {

struct MethodFeatures {
  Features features;
  std::string lacks;  // Why there are none.
  Reach reach;        // Only of a user's method, in a few recordings.
};

// All that is kept of a study's row once its trace is gone.
struct PairedRecording {
  StudyRow row;
  size_t subject = 0;
  double duration_s = 0;
  PairedLog reference;
  std::vector<std::map<const Method*, MethodFeatures>> variants;
  Conditions conditions;
  std::map<const Method*, Rate> rates;  // Only of the quantities that its log has.
  std::optional<MapPicture> picture;
  Features signals;  // PlainSignals, if its log has SpO2.
  CaptureSettings settings;
  std::optional<PixelSize> cell;               // If not the default.
  std::optional<std::string> extract_options;  // As in Session.
  std::string description;
  std::string log_description;
  std::string recording_sha256;
  std::string source_sha256;  // As in Session.
  std::string reference_sha256;
  std::vector<std::string> warnings;
  bool archived = false;  // As in Session.

  // For the methods paragraph. Each is empty where the files do not tell.
  std::string phone_model;
  std::string oximeter;
  PixelSize frame;
  CellGrid grid;

  // For the audit.
  Series camera_bpm;               // Per second.
  std::array<double, 3> levels{};  // The median of each channel.
  std::vector<float> frame_sums;   // Of the three channels.
  std::vector<float> readings;     // SpO2 and pulse in one number, per second.

  // The part that is used.
  double StartS() const { return std::fmax(row.start_s, 0); }
  double EndS() const { return std::fmin(row.end_s, duration_s); }
  bool IsTrimmed() const { return !IsMissing(row.start_s) || !IsMissing(row.end_s); }
  double UsedS() const { return EndS() - StartS(); }
  bool Fits(double centre_s, double window_s) const;
  // How many of its seconds have a reading.
  size_t PairedSeconds() const;
  // Whether half of the shorter lies within the other, if this one starts `later_s` later.
  bool SharesTimeWith(const PairedRecording& other, double later_s) const;
  // The same columns of one log; and the same part of them.
  bool SharesLogWith(const PairedRecording& other) const;
  bool SharesReadingsWith(const PairedRecording& other) const;
};

}  // namespace smartphox
