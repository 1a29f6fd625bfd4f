#include "smartphox/reference/read_log.h"
#include "support.h"

namespace smartphox {
namespace {

constexpr double kNone = kMissing;

OximeterLog Parse(std::string_view bytes, const LogOptions& options = {}) {
  return ParseLog(bytes, options);
}

void ExpectLog(const OximeterLog& log, const Series& t, const Series& spo2, const Series& pulse) {
  EXPECT_THAT(log.t, Equals(t));
  EXPECT_THAT(log.spo2, Equals(spo2));
  EXPECT_THAT(log.pulse, Equals(pulse));
}

std::string ContecFile(const std::string& records, uint32_t count) {
  std::string bytes(856 + 228, '\0');
  const auto put = [&](size_t at, uint32_t value) {
    for (size_t i = 0; i < 4; ++i) bytes[at + i] = static_cast<char>(value >> (8 * i));
  };
  put(0, 856);
  size_t at = 856 + 200;
  for (const uint32_t field : {2024U, 3U, 9U, 8U, 30U, 5U, count})
    put(std::exchange(at, at + 4), field);
  return bytes + records;
}

TEST(Log, ContecCsvKeepsATruePulseOf127) {
  const OximeterLog log = Parse(
      "DATE,TIME,SPO2,PULSE\r\n2024-03-09, 08:30:05, 127, 255\r\n2024-03-09, 08:30:06, 96, "
      "127\r\n");
  ExpectLog(log, {0, 1}, {kNone, 96}, {kNone, 127});
  EXPECT_THAT(log.Describe(), HasSubstr("1 SpO2 (no reading)"));
}

TEST(Log, ContecBinaryWithEitherRecordLength) {
  for (const char* records : {"\x7F\xFF\x60\x7F", "\x01\x02\x7F\xFF\x01\x02\x60\x7F"}) {
    const OximeterLog log = Parse(ContecFile(records, 2));
    ExpectLog(log, {0, 1}, {kNone, 96}, {kNone, 127});
    EXPECT_EQ(log.start->Describe(), "2024-03-09 08:30:05");
  }
  EXPECT_THAT(ErrorOf([] { Parse(ContecFile("\x60\x48\x60", 2)); }), HasSubstr("cut off"));
}

TEST(Log, TablesWithoutAHeader) {
  ExpectLog(Parse("97,61\n96,62\n"), {0, 1}, {97, 96}, {61, 62});
  ExpectLog(Parse("10,61,97,30\n26,62,96,35\n43,62,96,44\n"), {0, 0.016, 0.033}, {97, 96, 96},
            {61, 62, 62});
}

TEST(Log, OpenLoggersAndTheirFlags) {
  ExpectLog(Parse("\"Time\",\"PulseRate\",\"SpO2\",\"PulseWaveform\",\"FingerOut\",\"Searching\"\n"
                  "2024-03-09 08:30:05,61,97,30,False,False\n2024-03-09 "
                  "08:30:05.016000,61,97,30,False,True\n"),
            {0, 0.016}, {97, kNone}, {61, kNone});
  ExpectLog(Parse("Time [s],Finger out,Pulse rate [bpm],SpO2 [%]\n0,Y,61,97\n3,N,62,96\n"), {0, 3},
            {kNone, 96}, {kNone, 62});
  ExpectLog(Parse("timestamp,spo2\n1710000000.25,97\n1710000001.5,96\n"), {0, 1.25}, {97, 96},
            {kNone, kNone});
}

TEST(Log, FiveNamesOverFourValuesIsAnError) {
  const char* text = "Time,Waveform,Pulse,SpO2,Extra\n0,61,97,1\n1,62,96,1\n";
  EXPECT_THAT(ErrorOf([&] { Parse(text); }), HasSubstr("line 2 has 4 fields"));
  ExpectLog(Parse(text, {.spo2_column = "3", .pulse_column = "2"}), {0, 1}, {97, 96}, {61, 62});
}

TEST(Log, MasimoHonoursItsExceptionBits) {
  const char* text =
      "=061 PI=02.00% EXC=000800\n"
      "03/09/24 08:30:05 SN=1 SPO2=097% BPM=061 PI=02.00% EXC=000800\n\n"
      "03/09/24 08:30:06 SN=1 SPO2=097% BPM=061 PI=02.00% EXC=000820\n"
      "03/09/24 08:30:07 SN=1 SPO2=096% BPM=--- PI=--.--% EXC=000C04\n"
      "03/09/24 08:30:08 SN=1 SPO2=09";
  ExpectLog(Parse(text), {0, 1, 2}, {97, kNone, 96}, {61, kNone, kNone});
  EXPECT_THAT(Parse(text, {.strict_flags = true}).spo2, Equals({97, kNone, kNone}));
}

TEST(Log, TrendComWithCommasInItsFlags) {
  ExpectLog(Parse("03/09/24,08:30:04,SpO2=097,PR=061,PI=02.00,EXC=C00:LowSigIQ,SET\n03/09/"
                  "24\t08:30:06\tSpO2=000\tPR=062\tPI=---\tEXC=800:SET\n"),
            {0, 2}, {97, kNone}, {61, 62});
}

TEST(Log, MightySatDropsFieldByField) {
  const OximeterLog log = Parse(
      "Session,Index,Timestamp,Date,Time,O2 Saturation,Beats / min,Perfusion Index,Pleth "
      "Variability,Breaths / min\n"
      "0,1,1710000000,3/9/24,4:00:00 PM,97,--,2.0,11,14\n0,2,1710000000,3/9/24,4:00:00 "
      "PM,--,61,2.0,11,--\n0,3,1710000002,3/9/24,4:00:02 PM,96,62,--,--,15\n");
  ExpectLog(log, {0, 0, 2}, {97, kNone, 96}, {kNone, 61, 62});
  EXPECT_THAT(log.breathing, Equals({14, kNone, 15}));
}

TEST(Log, CrossesMidnight) {
  ExpectLog(Parse("Time,SpO2(%),Pulse Rate(bpm),\n\"11:59:58PM Mar 09, 2024\",97,61,\n\"12:00:02AM "
                  "Mar 10, 2024\",255,65535,\n"),
            {0, 4}, {97, kNone}, {61, kNone});
  EXPECT_THAT(Parse("time,spo2\n23:59:59,97\n00:00:01,96\n").t, Equals({0, 2}));
}

TEST(Log, ADateOrderThatWouldSpanAMonthIsNoAmbiguity) {
  const char* text = "time,spo2\n03/04/2024 23:59:59,97\n04/04/2024 00:00:01,96\n";
  EXPECT_THAT(Parse(text).t, Equals({0, 2}));
  EXPECT_THAT(ErrorOf([&] { Parse(text, {.table = {.date_order = "mdy"}}); }), HasSubstr("limit"));
  EXPECT_THAT(Parse("time,spo2\n03/04/2024 10:00:00,97\n03/04/2024 10:00:01,96\n").t,
              Equals({0, 1}));
}

TEST(Log, ListsSeveralSpo2ColumnsAndTakesTheSameDevicesPulse) {
  const char* text = "Time,SpO2 1,SpO2 2,Pulse 1,Pulse 2\n0,97,95,61,63\n";
  EXPECT_THAT(ErrorOf([&] { Parse(text); }), HasSubstr("'SpO2 1' (column 2), 'SpO2 2' (column 3)"));
  ExpectLog(Parse(text, {.spo2_column = "spo2 2"}), {0}, {95}, {63});
}

TEST(Log, TimesThatASpreadsheetChanged) {
  EXPECT_THAT(Parse("time,spo2\n0.35,97\n0.350011574,96\n0.350046296,96\n").t, Equals({0, 1, 4}));
  EXPECT_THAT(Parse("0,97,70\n4,96,71\n8,95,72\n", {.spo2_column = "2"}).t, Equals({0, 4, 8}));
  for (const auto& [rows, cause] :
       {std::pair{"100057,97\n100058,97\n100059,97\n100100,97\n", "without separators"},
        {"20240309100058,97\n20240309100059,97\n", "without separators"},
        {"1.71E+12,97\n1.71E+12,97\n1.71E+12,97\n1.71E+12,97\n", "same time"},
        {"0,97\n0.001,97\n", "no oximeter's rate"}}) {
    const std::string text = std::string("time,spo2\n") + rows;
    EXPECT_THAT(ErrorOf([&] { Parse(text); }), HasSubstr(cause));
  }
}

TEST(Log, AClockInSeveralColumns) {
  const OximeterLog log =
      Parse("Date,Hour,Minute,Second,SpO2\n2024-03-09,9,59,58,97\n2024-03-09,10,0,1,96\n");
  EXPECT_THAT(log.t, Equals({0, 3}));
  EXPECT_EQ(log.start->Describe(), "2024-03-09 09:59:58");
  EXPECT_THAT(Parse("Minutes,Seconds,SpO2\n0,58,97\n0,59.5,97\n1,0,96\n").t, Equals({0, 1.5, 2}));
  EXPECT_THAT(Parse("Hour,Minute,Second,SpO2\n9.0,59.0,58.0,97\n10.0,0.0,1.0,96\n").t,
              Equals({0, 3}));
  // These two are each the whole elapsed time.
  EXPECT_THAT(Parse("Minutes,Seconds,SpO2\n0,0,97\n0.5,30,97\n1.5,90,96\n").t, Equals({0, 30, 90}));
}

TEST(Log, ADateWithNoBreakSpaces) {
  const OximeterLog log = Parse(
      "time,spo2\n10:20:56\u202FPM\u00A0Mar\u00A006\u00A02025,97\n10:20:58 PM Mar 06 2025,96\n");
  EXPECT_THAT(log.t, Equals({0, 2}));
  EXPECT_EQ(log.start->Describe(), "2025-03-06 22:20:56");
}

TEST(Log, TimeSpansOfPandas) {
  EXPECT_THAT(
      Parse("time,spo2\n0 days 00:00:00,97\n0 days 00:00:02.500000,96\n1 days 00:00:01,95\n").t,
      Equals({0, 2.5, 86401}));
}

TEST(Log, WarnsWhereMinutesAndSecondsCouldBeHoursAndMinutes) {
  EXPECT_THAT(Parse("time,spo2\n12:34,97\n12:35,96\n").warnings,
              testing::ElementsAre(HasSubstr("read as minutes and seconds")));
  for (const std::string rows :
       {"00:00,97\n00:01,96\n", "42:10,97\n42:11,96\n", "12:34.5,97\n12:35.5,96\n"}) {
    const OximeterLog log = Parse("time,spo2\n" + rows);
    EXPECT_THAT(log.t, Equals({0, 1}));
    EXPECT_THAT(log.warnings, testing::IsEmpty());
  }
}

TEST(Log, RefusesOneWithoutAReading) {
  EXPECT_THAT(ErrorOf([] { Parse("time,O2 (%)\n0,21\n1,18\n"); }), HasSubstr("no SpO2"));
  EXPECT_THAT(ErrorOf([] { Parse("time,spo2,pulse\n0,127,255\n1,0,0\n"); }),
              HasSubstr("not one valid reading"));
  EXPECT_THAT(ErrorOf([] { Parse("time,spo2\n0,9.7\n1,9.6\n"); }), HasSubstr("percent"));
}

TEST(LogSampler, TakesTheNearestRecordAndBridgesNoLongGap) {
  const OximeterLog log = Parse("time,spo2\n0,97\n1,--\n2,95\n4,94\n5,93\n30,92\n");
  const LogSampler sampler(log);
  Series found;
  for (const double time_s : {-1.0, 0.3, 1.0, 3.2, 7.0, 29.0, 30.0, 31.0})
    found.push_back(sampler.At(log.spo2, time_s));
  EXPECT_THAT(found, Equals({kNone, 97, kNone, 94, kNone, kNone, 92, kNone}));
}

}  // namespace
}  // namespace smartphox
