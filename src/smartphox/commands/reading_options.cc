#include "smartphox/commands/reading_options.h"

#include "smartphox/core/limits.h"
#include "smartphox/io/times/time_zone.h"

namespace smartphox {

void AddJobsOption(OptionSet& set, int& jobs) {
  set.Number("-j,--jobs", jobs, 0, 4096, "Threads to use; 0 means every core");
}

void AddTableOptions(OptionSet& set, TableOptions& options) {
  set.Group("Tables");
  set.Flag("--skip-bad-rows", options.skip_bad_rows,
           "Leave out rows that are garbled or do not fit the header");
  set.Choice("--date-order", options.date_order, {"dmy", "mdy"}, "How to read 01/02/2024");
  set.Choice("--time-unit", options.time_unit, {"s", "ms", "min"},
             "Unit of a time column that states none, or of the last part of 1:30");
  set.Text("--sheet", "SHEET", options.sheet,
           "Name, or number from 1, of a workbook's sheet (default: by its content)");
}

void AddPairsOptions(OptionSet& set, PairsColumnNames& columns) {
  set.Text("--subject-column", "COLUMN", columns.subject,
           "Header, or number from 1, of the subjects in --pairs");
  set.Text("--reference-column", "COLUMN", columns.reference, "The same for the references");
  set.Text("--estimate-column", "COLUMN", columns.estimate, "The same for the estimates");
}

void AddLogOptions(OptionSet& set, LogOptions& options, ClockOptions& clock) {
  set.Group("Logs");
  set.Text("--spo2-column", "COLUMN", options.spo2_column,
           "Header, or number from 1, of the SpO2 column");
  set.Text("--pulse-column", "COLUMN", options.pulse_column, "The same for the pulse");
  set.Text("--breathing-column", "COLUMN", options.breathing_column,
           "The same for the breathing rate");
  set.Text("--valid-when", "COLUMN=VALUE", options.valid_when,
           "Keep only the readings beside this value; 'always' passes over every column of flags");
  set.Number("--log-rate", options.rate_hz, 0.001, limits::kFastestLogHz,
             "Records a second of a log that has no times (default: 1)");
  set.Flag("--strict-flags", options.strict_flags,
           "Also drop readings marked low perfusion or low signal quality");
  set.Parsed("--time-zone", "ZONE", "",
             "Zone of the log's clock, for the offset 'clock' and for a change of the clocks: "
             "+02:00 or Europe/Paris",
             [&options, &clock](const std::string& text) {
               UtcOffsetIn(text, 0);  // Throws for an unknown zone.
               options.time_zone = clock.time_zone = text;
             });
  set.Choice("--stamp", clock.stamp, {"auto", "start", "end"},
             "What the video's creation time marks");
}

void AddRecordingOptions(OptionSet& set, RecordingOptions& options) {
  ExtractOptions& extract = options.extract;
  set.Group("Recordings");
  set.Number("--fps", options.fps, limits::kLowestFps, limits::kHighestFps,
             "Frame rate of colour means that have no times, and of videos marked as slow "
             "motion or time-lapse");
  set.Number("--true-fps", extract.rate.true_fps, limits::kLowestFps, limits::kHighestFps,
             "The rate that any recording was filmed at, over its own times");
  set.List("--signal-columns", options.signal.columns, {},
           "Up to three columns of a table, by header or number, to take as R, G and B");
  set.Number("--full-scale", options.signal.full_scale, 1e-30, 1e30,
             "The highest value that a table's sensor can give (default: by its values)");
  set.Parsed("--cell", "WxH", "",
             "Cell size in pixels (default: 96x54 at 1280x720, scaled with the frame)",
             [&extract](const std::string& text) { extract.cell = ParsePixelSize(text); });
  set.Choice("--matrix", extract.matrix, {"auto", "bt601", "bt709", "bt2020"},
             "Colour matrix, over the video's tag");
  set.Choice("--range", extract.range, {"auto", "limited", "full"},
             "Colour range, over the video's tag");
  set.Flag("--every-row", extract.every_row,
           "Take clipping, spread and sharpness from every row, not from a sample of rows");
  set.Flag("--allow-truncated", extract.allow_truncated,
           "Keep the frames of a video that was cut off");
  AddTableOptions(set, options.table);
}

}  // namespace smartphox
