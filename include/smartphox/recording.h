#pragma once

// Recordings, oximeter logs, and what is read from them before any calibration.

#include <memory>

#include "smartphox/basics.h"

namespace smartphox {

struct Trace;

// A trace: all that is kept of a video. It never changes, and its copies share their arrays.
// Colours run from 0 to 255.
class SMARTPHOX_PUBLIC Recording {
 public:
  // From your own arrays. The times are shifted to start at 0.
  Recording(std::vector<double> t_s, std::vector<double> rgb, std::vector<float> cells = {},
            int cell_rows = 0, int cell_columns = 0);
  explicit Recording(std::shared_ptr<const Trace> trace) : trace_(std::move(trace)) {}

  const std::vector<double>& t() const;     // Each frame's time in seconds.
  const std::vector<double>& rgb() const;   // frames x 3.
  const std::vector<float>& cells() const;  // frames x rows x columns x 3; empty for colour means.
  int cell_rows() const;
  int cell_columns() const;
  // How many whole seconds there are, from 0. Results "by second" have one element for each.
  std::size_t seconds() const;

  const Trace& trace() const { return *trace_; }  // For the library's own use.

 private:
  std::shared_ptr<const Trace> trace_;
};

// A video, a trace or colour means. It takes the settings for recordings and tables, such as "fps".
// Reading a video replaces libav's log callback for the whole process.
SMARTPHOX_PUBLIC Recording LoadRecording(const std::filesystem::path& path,
                                         const Options& options = {});

// A recording to a trace's file and back, with nothing changed or checked again.
SMARTPHOX_PUBLIC void StoreRecording(const Recording& recording, const std::filesystem::path& file);
SMARTPHOX_PUBLIC Recording RestoreRecording(const std::filesystem::path& file);

// An oximeter's readings, with an element for each time.
struct Readings {
  std::vector<double> t;
  std::vector<double> spo2;
  std::vector<double> pulse;
  std::vector<double> breathing;
  std::string json;  // All that smartphox-align --json prints.
};

// A log in any known format, timed from its first record. It takes smartphox-align's settings.
SMARTPHOX_PUBLIC Readings LoadLog(const std::filesystem::path& log, const Options& options = {});

struct AlignedReadings {
  Readings readings;         // At each whole second of the recording.
  double offset_s = 0;       // Log time minus recording time.
  std::string offset_check;  // By the pulse: "confirmed", "contradicted" or "unchecked".
  bool keep_take = false;    // Or else film it again,
  std::string because = {};  // for this reason.
};

// As smartphox-align, whose setting "offset" is "auto" unless given.
SMARTPHOX_PUBLIC AlignedReadings AlignLog(const std::filesystem::path& log,
                                          const std::filesystem::path& recording,
                                          const Options& options = {});
SMARTPHOX_PUBLIC AlignedReadings AlignLog(const std::filesystem::path& log,
                                          const Recording& recording, const Options& options = {});

// These three give a row for each second, of NaN where there is no answer. They take the settings
// for features, such as "window".

// The RR Map of Kateu 2022: the ratio of ratios of each cell, row by row.
SMARTPHOX_PUBLIC Matrix RatioMap(const Recording& recording, const Options& options = {});
// 1 for each cell of the Meta-ROI and 0 for the others, laid out as the RR Map.
SMARTPHOX_PUBLIC Matrix MetaRoiCells(const Recording& recording, const Options& options = {});
// What a built-in method, such as "multichannel", estimates from.
SMARTPHOX_PUBLIC Matrix BuiltInFeatures(const Recording& recording, const std::string& method,
                                        const Options& options = {});

// A name for each column of BuiltInFeatures.
SMARTPHOX_PUBLIC std::vector<std::string> FeatureNames(const std::string& method);

}  // namespace smartphox
