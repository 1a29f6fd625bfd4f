// The .SpO2 file of Contec's SpO2 Assistant: a header, a start time, a count, and a record a
// second.
#include <cstdint>

#include "smartphox/core/error.h"
#include "smartphox/io/times/date.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

constexpr size_t kStartField = 200;  // These three count from the offset in the first four bytes.
constexpr size_t kCountField = 224;
constexpr size_t kFirstRecord = 228;
constexpr size_t kUsualOffset = 856;

uint64_t Word(std::string_view bytes, size_t at) {
  uint64_t value = 0;
  for (size_t i = 4; i-- > 0;) value = value << 8 | static_cast<uint8_t>(bytes[at + i]);
  return value;
}

std::optional<StartTime> ReadStartTime(std::string_view bytes, size_t at) {
  const auto field = [&](size_t index) { return Word(bytes, at + 4 * index); };
  const bool has_date = field(0) != 0;
  const std::string date =
      has_date ? fmt::format("{:04}-{:02}-{:02} ", field(0), field(1), field(2)) : "";
  const auto time = ParseDateTime(
      fmt::format("{}{:02}:{:02}:{:02}", date, field(3), field(4), field(5)), DateOrder::kDayFirst);
  if (!time) return std::nullopt;
  return StartTime{.wall_clock_s = time->WallClockSeconds(), .has_date = has_date};
}

}  // namespace

std::optional<OximeterLog> ReadContecBinary(std::string_view bytes, const LogOptions& /*options*/) {
  if (bytes.size() < 4) return std::nullopt;
  const size_t base = Word(bytes, 0);
  if (base > UINT16_MAX) return std::nullopt;
  if (base + kFirstRecord > bytes.size()) {
    if (base == kUsualOffset) Fail("is a .SpO2 file that was cut off in its header");
    return std::nullopt;
  }
  OximeterLog log{.format = "CMS50 .SpO2 binary",
                  .columns = "SpO2 and pulse",
                  .start = ReadStartTime(bytes, base + kStartField),
                  .device = "a Contec CMS50"};
  if (!log.start && base != kUsualOffset) return std::nullopt;
  const size_t count = Word(bytes, base + kCountField);
  const std::string_view records = bytes.substr(base + kFirstRecord);
  if (count == 0) Fail("is a .SpO2 file without records");
  const size_t width = records.size() / count;
  if (records.size() % count != 0 || (width != 2 && width != 4)) {
    Fail(
        "is a .SpO2 file that is cut off or damaged: it declares {} records and has {} bytes for "
        "them",
        count, records.size());
  }
  RequireSpanWithinLimit(count);
  for (size_t i = 0; i < count; ++i) {
    const size_t end = (i + 1) * width;
    AddRecord({.time_s = static_cast<double>(i),
               .spo2 = static_cast<uint8_t>(records[end - 2]),
               .pulse = static_cast<uint8_t>(records[end - 1])},
              log);
  }
  return log;
}

}  // namespace smartphox
