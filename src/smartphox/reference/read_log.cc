#include "smartphox/reference/read_log.h"

#include <algorithm>
#include <array>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

struct LogFormat {
  bool is_text;
  std::optional<OximeterLog> (*read)(std::string_view content, const LogOptions& options);
};

// Tried in this order, before the table reader.
constexpr std::array kFormats = {
    LogFormat{false, ReadContecBinary},
    LogFormat{false, ReadEdf},
    LogFormat{true, ReadMasimoText},
    LogFormat{true, ReadIntervalList},
};

void RequireUsable(const OximeterLog& log) {
  if (log.size() == 0) Fail("has no records");
  // One whose time goes back can be shown, but is never paired.
  if (std::is_sorted(log.t.begin(), log.t.end())) RequireSpanWithinLimit(log.t.back());
  if (Present(log.spo2).empty() && Present(log.pulse).empty()) {
    Fail("has not one valid reading ({})", log.Describe());
  }
}

OximeterLog ReadAnyFormat(std::string_view bytes, const LogOptions& options) {
  const bool is_text = LooksLikeText(bytes.substr(0, std::min<size_t>(bytes.find('\n'), 4096))) &&
                       !bytes.starts_with("\x93NUMPY") && !bytes.starts_with("PK\x03\x04");
  std::optional<std::string> text;
  for (const LogFormat& format : kFormats) {
    if (format.is_text && !is_text) continue;
    if (format.is_text && !text)
      text = DecodeText(bytes, kWesternCodePage, options.table.skip_bad_rows);
    std::optional<OximeterLog> log = format.read(format.is_text ? *text : bytes, options);
    if (!log) continue;
    if (format.read != ReadEdf &&
        !(options.spo2_column + options.pulse_column + options.breathing_column).empty()) {
      log->warnings.emplace_back(
          "this format has no columns to choose from, so the column options were not used");
    }
    return std::move(*log);
  }
  text.reset();
  return ReadLogTable(bytes, options);
}

}  // namespace

OximeterLog ParseLog(std::string_view bytes, const LogOptions& options) {
  OximeterLog log = ReadAnyFormat(bytes, options);
  DropLoneJumps(log);
  RequireUsable(log);
  return log;
}

OximeterLog ReadLog(const Path& path, const LogOptions& options) {
  return WithContext(path.string(), [&] {
    const std::string bytes = ReadFile(path, limits::kTableBytes);
    if (Extension(path) == ".npz" || bytes.find("ftyp") == 4)
      Fail("is a recording, and an oximeter log belongs here");
    // No real file was at hand, so there is no content to know it by.
    if (Extension(path) == ".spor" && !LooksLikeText(bytes.substr(0, 4096))) {
      Fail("is a .spoR file, whose layout is not verified; export it as CSV from SpO2 Review");
    }
    return ParseLog(bytes, options);
  });
}

std::vector<std::string> Spo2Choices(const Path& path, const TableOptions& options) {
  std::vector<std::string> choices;
  FaultOf([&] {
    const Table table = Table::Read(path, {IsLogKey, true}, options);
    ColumnChooser chooser(table, kLogRoles, kMissing);
    chooser.ChooseByName();
    for (const size_t column : chooser[Role::kSaturation].rivals) {
      const bool is_unique = FaultOf([&] { table.Select(table.Name(column)); }).empty();
      choices.push_back(is_unique ? table.Name(column) : std::to_string(column + 1));
    }
  });
  return choices;
}

std::string FormatLogCsv(const OximeterLog& log) {
  CsvWriter csv({"t", "spo2", "pulse", "breathing", "perfusion_index", "waveform"});
  for (size_t i = 0; i < log.size(); ++i) {
    csv.Number(log.t[i]).Number(log.spo2[i]).Number(log.pulse[i]).Number(log.breathing[i]);
    csv.Number(log.perfusion[i]).Number(log.waveform[i]).EndRow();
  }
  return csv.str();
}

}  // namespace smartphox
