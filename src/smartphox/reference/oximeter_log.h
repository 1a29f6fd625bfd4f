#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {

struct LogOptions {
  // A header name or a number from 1. Empty means that the column is recognised.
  std::string spo2_column;
  std::string pulse_column;
  std::string breathing_column;
  TableOptions table;
  // Also drop the readings that a Masimo gives but marks as low perfusion or low signal quality.
  bool strict_flags = false;
  std::string time_zone;  // Of the log's clock, such as "Europe/Paris".
  // "COLUMN=VALUE" keeps only the readings beside that value, and "always" passes over every flag.
  std::string valid_when;
  double rate_hz = kMissing;  // Of a table without times.
};

// An oximeter's records. A reading that the device did not give is missing, and so is every
// reading of a quantity that the log lacks.
struct OximeterLog {
  std::string format;
  std::string columns;  // Which were read, for the user to check.
  std::optional<StartTime> start;
  Series t;  // From the first record.
  Series spo2;
  Series pulse;
  Series breathing;
  Series perfusion;
  Series waveform;
  Series intervals_ms;          // A chest strap's beat intervals; each ends at its record's time.
  bool single_reading = false;  // One reading stands for the whole clip.
  bool has_own_times = true;    // Else they follow from the order of its records.
  std::map<std::string, size_t> dropped;  // Readings or rows, by what they were and why.
  std::vector<std::string> notes;         // Lines that were passed over.
  std::vector<std::string> warnings;
  std::string device;  // The oximeter, where the format tells it.

  size_t size() const { return t.size(); }
  // The usual time between records.
  double Step() const;
  // Format, columns, start, rate, and what was dropped.
  std::string Describe() const;
};

// One record as a format's reader found it. A value is absent if the log has no such field, and
// missing if the field says that there is no reading.
struct LogRecord {
  double time_s = 0;
  std::optional<double> spo2;
  std::optional<double> pulse;
  std::optional<double> breathing;
  std::optional<double> perfusion;
  std::optional<double> waveform;
  std::string fault;  // If not empty, why the device disowns its readings.
  std::string spo2_fault, pulse_fault, breathing_fault;  // The same for one of them.
};

// Throws if a log is longer than the limit.
void RequireSpanWithinLimit(double span_s);

// Appends the record, dropping and counting the values that are no reading.
void AddRecord(const LogRecord& record, OximeterLog& log);

// Drops and counts each lone reading that is further from those around it than a body can go.
void DropLoneJumps(OximeterLog& log);

// A log that holds one reading for `duration_s`. A value that was not taken is missing.
OximeterLog SingleReadingLog(double spo2, double pulse, double duration_s);

// Looks up one of a log's series by time. Nothing is interpolated.
class LogSampler {
 public:
  // Throws if the log's time runs backwards.
  explicit LogSampler(const OximeterLog& log);

  // The nearest record's value. Missing outside the log, and inside a gap that is longer than 5 s
  // and than one and a half of its usual steps.
  double At(const Series& values, double time_s) const;

 private:
  const Series& t_;
  double step_s_;
};

}  // namespace smartphox
