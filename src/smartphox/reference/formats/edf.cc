// The European Data Format (Kemp 1992), EDF+ (Kemp and Olivan 2003) and their 24-bit form, BDF.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

constexpr size_t kBlockBytes = 256;  // Of the header, and of each signal's part of it.

struct EdfSignal {
  std::string label, unit;
  double physical_min = 0, physical_max = 0, digital_min = 0, digital_max = 0;
  size_t samples = 0;     // In each data record.
  size_t first_byte = 0;  // Within it.

  bool IsAnnotation() const { return label.ends_with("DF Annotations"); }
  bool HasValues() const {
    return samples > 0 && digital_max > digital_min && std::abs(physical_max - physical_min) > 0;
  }
};

double EdfNumber(std::string_view field, const char* what) {
  const auto number = ParseNumber(field.substr(0, field.find('\0')));
  if (!number)
    Fail("is an EDF file with a damaged header: its {} is {}", what, Quoted(AsUtf8(Trim(field))));
  return *number;
}

size_t EdfCount(std::string_view field, const char* what, size_t most) {
  const double count = EdfNumber(field, what);
  if (count < 0 || count > most || count != std::floor(count))
    Fail("is an EDF file whose {} is {:g}, and the limit is {}", what, count, most);
  return static_cast<size_t>(count);
}

class EdfFile {
 public:
  EdfFile(std::string_view bytes, bool keep_cut_off)
      : bytes_(bytes), width_(bytes[0] == '0' ? 2 : 3) {
    const size_t count = EdfCount(bytes.substr(252, 4), "number of signals", limits::kEdfSignals);
    if (bytes.size() < kBlockBytes * (count + 1))
      Fail("is an EDF file that was cut off in its header");
    for (size_t i = 0; i < count; ++i) ReadSignal(i, count);
    data_ = bytes.substr(kBlockBytes * (count + 1));
    record_s_ = EdfNumber(bytes.substr(244, 8), "duration of a record");
    // EDF+ lets records that each have their own time and one sample a signal last no time.
    const bool are_instants = record_s_ == 0 && annotations_ && count > 1 &&
                              std::ranges::all_of(signals_, [](const EdfSignal& signal) {
                                return signal.IsAnnotation() || signal.samples == 1;
                              });
    if (record_bytes_ == 0 || (record_s_ < 1e-6 && !are_instants))
      Fail("is an EDF file with annotations and no signal; give the recording's own");
    records_ = data_.size() / record_bytes_;
    const double declared = EdfNumber(bytes.substr(236, 8), "number of records");  // -1 if unknown.
    if (declared > records_ && !keep_cut_off) {
      Fail(
          "is an EDF file that is cut off: it declares {:.0f} records and has {}; copy it again, "
          "or keep those with --skip-bad-rows",
          declared, records_);
    }
    if (declared > 0 && declared != records_) {
      warning_ = fmt::format("it declares {:.0f} records and has {}", declared, records_);
      if (declared < records_) records_ = static_cast<size_t>(declared);
    }
  }

  const std::vector<EdfSignal>& signals() const { return signals_; }
  size_t records() const { return records_; }
  double record_s() const { return record_s_; }
  const std::string& warning() const { return warning_; }
  std::string Format() const {
    return std::string(width_ == 2 ? "EDF" : "BDF") + (bytes_[195] == '+' ? "+" : "");
  }

  std::optional<StartTime> Start() const {
    std::string time(bytes_.substr(176, 8));
    std::ranges::replace(time, '.', ':');
    // EDF+ marks a date that was removed so.
    const bool has_date = !bytes_.substr(88).starts_with("Startdate X");
    const std::string_view year = bytes_.substr(174, 2);
    const std::string date =
        fmt::format("{}{}{} ", bytes_.substr(168, 6), year < "85" ? 20 : 19, year);
    const auto start = ParseDateTime((has_date ? date : "") + time, DateOrder::kDayFirst);
    if (!start) return std::nullopt;
    return StartTime{start->WallClockSeconds() + Onset(0), has_date};
  }

  // In EDF+ a record's first annotation is its time, since a recording may be interrupted.
  double Onset(size_t record) const {
    if (!annotations_ || records_ == 0) return record * record_s_;
    const EdfSignal& signal = signals_[*annotations_];
    const std::string_view text =
        data_.substr(record * record_bytes_ + signal.first_byte, signal.samples * width_);
    const auto onset_s = ParseNumber(text.substr(0, text.find_first_of("\x14\x15")));
    if (onset_s && std::abs(*onset_s) < 1e9) return *onset_s;
    if (bytes_[196] == 'D') Fail("is a damaged EDF+ file: its record {} has no time", record + 1);
    return record * record_s_;
  }

  // The last sample at or before the `step`th of `steps` in a record.
  double Value(const EdfSignal& signal, size_t record, size_t step, size_t steps) const {
    const size_t at =
        record * record_bytes_ + signal.first_byte + step * signal.samples / steps * width_;
    double digital = 0;
    for (size_t i = width_; i-- > 0;) digital = 256 * digital + static_cast<uint8_t>(data_[at + i]);
    const double range = width_ == 2 ? 0x1p16 : 0x1p24;
    if (digital >= range / 2) digital -= range;
    if (digital < signal.digital_min || digital > signal.digital_max) return kMissing;
    const double gain =
        (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min);
    const double value = signal.physical_min + (digital - signal.digital_min) * gain;
    // Scaled to 16 bits, a reading of 96 comes back as 95.9991.
    for (const double per_unit : {1, 10, 100}) {
      const double rounded = std::round(value * per_unit) / per_unit;
      if (std::abs(gain) * per_unit < 0.09 && std::abs(rounded - value) <= 1.5 * std::abs(gain))
        return rounded;
    }
    return std::round(value * 1e6) / 1e6;
  }

 private:
  // Each field is stored for all the signals in turn.
  void ReadSignal(size_t index, size_t count) {
    const auto field = [&](size_t before, size_t width) {
      return bytes_.substr(kBlockBytes + before * count + index * width, width);
    };
    const auto text = [&](size_t before, size_t width) {
      return AsUtf8(Trim(field(before, width).substr(0, field(before, width).find('\0'))));
    };
    EdfSignal signal{
        .label = text(0, 16),
        .unit = text(96, 8),
        .physical_min = ParseNumber(field(104, 8)).value_or(kMissing),
        .physical_max = ParseNumber(field(112, 8)).value_or(kMissing),
        .digital_min = ParseNumber(field(120, 8)).value_or(kMissing),
        .digital_max = ParseNumber(field(128, 8)).value_or(kMissing),
        .samples = EdfCount(field(216, 8), "number of samples in a record", limits::kTableBytes),
        .first_byte = record_bytes_};
    record_bytes_ += signal.samples * width_;
    if (signal.IsAnnotation() && !annotations_) annotations_ = index;
    signals_.push_back(std::move(signal));
  }

  std::string_view bytes_;
  std::string_view data_;
  size_t width_;
  std::vector<EdfSignal> signals_;
  std::optional<size_t> annotations_;
  size_t record_bytes_ = 0;
  size_t records_ = 0;
  double record_s_ = 0;
  std::string warning_;
};

// The labels as the header of a table, so that signals are recognised and chosen as columns are.
Table LabelTable(const EdfFile& file) {
  std::vector<std::string> labels;
  for (const EdfSignal& signal : file.signals())
    labels.push_back(signal.label.empty() ? "-" : signal.label);
  Records records;
  records.Add(1, labels);
  records.Add(2, std::vector<std::string>(labels.size(), "0"));
  return {std::move(records), TableLayout{.header = 0, .first_row = 1, .end_row = 2}};
}

ColumnSample SampleSignal(const EdfFile& file, size_t index) {
  const EdfSignal& signal = file.signals()[index];
  ColumnSample sample{.unit = signal.unit,
                      .rate_hz = file.record_s() > 0 ? signal.samples / file.record_s() : kMissing};
  if (!signal.HasValues() || signal.IsAnnotation()) return sample;
  for (const size_t i : SampledRows(file.records() * signal.samples, sample.rate_hz))
    sample.values.push_back(
        file.Value(signal, i / signal.samples, i % signal.samples, signal.samples));
  sample.values = Present(sample.values);
  return sample;
}

// At the rate of the fastest signal that is read, or a fraction of it that keeps within the limit.
void AddEdfRecords(const EdfFile& file, const LogColumns& columns, OximeterLog& log) {
  size_t steps = 1;
  for (const auto column : {columns.spo2, columns.pulse, columns.breathing}) {
    if (!column) continue;
    const EdfSignal& signal = file.signals()[*column];
    if (!signal.HasValues())
      Fail("is an EDF file whose signal {} has no samples or no scale", Quoted(signal.label));
    steps = std::max(steps, signal.samples);
  }
  if (file.records() > limits::kLogRecords)
    Fail("has more than the limit of {} records", limits::kLogRecords);
  if (steps * file.records() > limits::kLogRecords) {
    log.notes.push_back(fmt::format("thinned from {:g} Hz", steps / file.record_s()));
    steps = limits::kLogRecords / file.records();
  }
  const double first_s = file.Onset(0);
  for (size_t record = 0; record < file.records(); ++record) {
    const double onset_s = file.Onset(record) - first_s;
    for (size_t step = 0; step < steps; ++step) {
      const auto value = [&](std::optional<size_t> column) {
        return column ? std::optional(file.Value(file.signals()[*column], record, step, steps))
                      : std::nullopt;
      };
      const double time_s = std::round((onset_s + file.record_s() * step / steps) * 1e6) / 1e6;
      if (log.size() > 0 && time_s < log.t.back())
        Fail("is a damaged EDF+ file: its record {} starts before the one before ends", record + 1);
      RequireSpanWithinLimit(time_s);
      LogRecord found{time_s, value(columns.spo2), value(columns.pulse), value(columns.breathing)};
      if (found.spo2) found.spo2 = InPercent(*found.spo2, columns.spo2_scale);
      for (const ReadingFlag& flag : columns.flags) {
        if (file.signals()[flag.column].HasValues())
          flag.Apply(fmt::format("{:g}", *value(flag.column)), found);
      }
      AddRecord(found, log);
    }
  }
}

}  // namespace

std::optional<OximeterLog> ReadEdf(std::string_view bytes, const LogOptions& options) {
  // A table's first line may start so too, but is hardly this long.
  if ((!bytes.starts_with("0       ") && !bytes.starts_with("\xFF"
                                                            "BIOSEMI")) ||
      bytes.substr(0, kBlockBytes).find_first_of("\r\n") != std::string_view::npos)
    return std::nullopt;
  if (bytes.size() < kBlockBytes) Fail("is an EDF file that was cut off in its header");
  const EdfFile file(bytes, options.table.skip_bad_rows);
  const Table labels = LabelTable(file);
  // A waveform is not read, since it would set the rate of the records.
  Roles roles = kLogRoles;
  std::erase(roles, Role::kWave);
  const auto sample = [&](size_t signal) { return SampleSignal(file, signal); };
  const LogColumns columns = FindLogColumns(labels, ColumnChooser(labels, roles, sample), options);
  OximeterLog log{.format = file.Format(),
                  .columns = columns.description,
                  .start = file.Start(),
                  .notes = columns.notes,
                  .warnings = columns.warnings};
  if (!file.warning().empty()) log.warnings.push_back(file.warning());
  AddEdfRecords(file, columns, log);
  return log;
}

}  // namespace smartphox
