#include "smartphox/core/text.h"
#include "smartphox/reference/read_log.h"
#include "support.h"

namespace smartphox {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

// `row` is a format whose arguments are the row's number and the value of a pulse wave at 50 Hz.
std::string Repeated(const std::string& header, const std::string& row, int count = 20) {
  std::string text = header + "\n";
  for (int i = 0; i < count; ++i) {
    const double wave = std::round(150 + 50 * std::sin(kTwoPi * 1.2 * i / 50));
    text += fmt::format(fmt::runtime(row), i, wave, 20 * i) + "\n";
  }
  return text;
}

TEST(LogColumns, NamesThatMentionSeveralThings) {
  for (const char* header :
       {"t,PulseOx,Pulse", "t,Pulse Ox (%),Heart", "t,Pulse oximetry,Oximeter pulse",
        "t,SpO2,SpO2 PR", "t,PLETH_SPO2,PLETH_HR", "t,Pulse oxygen saturation,Pulse (SpO2)",
        "t,O2,Rate (bpm)", "t,NOM_PULS_OXIM_SAT_O2,NOM_PLETH_PULS_RATE",
        "t,PulseOx SpO2,PulseOx HR", "t,Valid SpO2,hr_avg"}) {
    const OximeterLog log = ParseLog(Repeated(header, "{0},96,72"), {});
    EXPECT_THAT(log.spo2, Each(96)) << header;
    EXPECT_THAT(log.pulse, Each(72)) << header;
    EXPECT_THAT(log.warnings, IsEmpty()) << header;
  }
}

TEST(LogColumns, LookalikesGiveWayToTheReadings) {
  const OximeterLog log = ParseLog(Repeated("t,O2 (%),Oxygen flow,Tissue saturation,SpO2 "
                                            "min,SpO2,Pulse pressure,Pulse (mV),HR max,HR",
                                            "{0},21,2,70,88,96,45,130,180,72"),
                                   {});
  EXPECT_THAT(log.spo2, Each(96));
  EXPECT_THAT(log.pulse, Each(72));
  EXPECT_THAT(log.warnings, IsEmpty());
  EXPECT_THAT(log.Describe(), HasSubstr("'Pulse (mV)' (column 8) is in mV"));
}

TEST(LogColumns, AUnitOrValuesThatDisagreeWithTheNameAreSaid) {
  const OximeterLog eeg = ParseLog(Repeated("t,O2 (uV),HR", "{0},91,66"), {});
  EXPECT_THAT(Present(eeg.spo2), IsEmpty());
  EXPECT_THAT(eeg.warnings,
              ElementsAre(testing::AllOf(HasSubstr("is in uV"), HasSubstr("--spo2-column"))));
  EXPECT_THAT(ParseLog(Repeated("t,O2 (uV),HR", "{0},91,66"), {.spo2_column = "O2"}).spo2,
              Each(91));
  const OximeterLog same_unit = ParseLog(Repeated("t,SpO2 (uV),Pulse (uV)", "{0},91,66"), {});
  EXPECT_THAT(same_unit.pulse, Each(66));
  EXPECT_THAT(same_unit.warnings, ElementsAre(HasSubstr("was taken for SpO2, but is in uV")));
  EXPECT_THAT(ParseLog(Repeated("t,PulseOx", "{0},66"), {}).warnings,
              ElementsAre(HasSubstr("low for SpO2")));
  EXPECT_THAT(ParseLog(Repeated("t,SpO2,HR", "{0},66,97"), {}).warnings,
              ElementsAre(HasSubstr("changed places")));
  EXPECT_THAT(ErrorOf([] { ParseLog(Repeated("t,SpO2,HR", "{0},51234,66"), {}); }),
              HasSubstr("mostly near 51234"));
}

TEST(LogColumns, AWaveIsNoRateAndARepeatedRateIsNoWave) {
  EXPECT_THAT(ErrorOf([] { ParseLog(Repeated("ms,hr", "{2},{1}", 500), {}); }),
              HasSubstr("is a waveform at 50 Hz"));
  const OximeterLog log = ParseLog(Repeated("ms,SpO2,Pulse,BPM", "{2},96,{1},72", 500), {});
  EXPECT_THAT(log.pulse, Each(72));
  std::string fast = "ms,SpO2,HR\n";  // Noise on one reading, and the other changes with each beat.
  for (int i = 0; i < 3000; ++i)
    fast += fmt::format("{},{},{}\n", 20 * i, 96 + i * i % 7 / 10.0, 60 + i / 40 % 2 * 30);
  const OximeterLog sound = ParseLog(fast, {});
  EXPECT_EQ(Present(sound.spo2).size() + Present(sound.pulse).size(), 6000U);
  EXPECT_THAT(sound.warnings, IsEmpty());
}

TEST(LogColumns, AShareIsAPercentage) {
  const OximeterLog log = ParseLog("t,spo2\n0,0.97\n1,1\n2,0\n3,0.955\n", {});
  EXPECT_THAT(log.spo2, Equals({97, 100, kMissing, 95.5}));
  EXPECT_THAT(log.columns, HasSubstr("times 100"));
}

TEST(LogColumns, ARowForEachParameter) {
  for (const char* text :
       {"time,name,value\n0,Pulse,95\n0,SpO2,97\n0,Temp,37\n1,SpO2,96\n1,Pulse,94\n2,Pulse,93\n2,"
        "SpO2,95\n",
        "time,name,value\n23:59:59,HR,95\n00:00:00,HR,94\n00:00:01,HR,93\n23:59:59,SpO2,97\n00:00:"
        "00,SpO2,96\n00:00:01,SpO2,95\n",
        "id,time "
        "(ms),code,x\n1,0,PR,95\n2,12,SPO2,97\n3,1000,PR,94\n4,1015,SPO2,96\n5,2000,PR,93\n6,2011,"
        "SPO2,95\n",
        "type,unit,time,value\nHKOxygenSaturation,%,2,0.95\nHKOxygenSaturation,%,1,0."
        "96\nHKOxygenSaturation,%,0,0.97\n"
        "HKHeartRate,count/min,2,93\nHKHeartRate,count/min,1,94\nHKHeartRate,count/min,0,95\n",
        "0,SpO2,97\n0,HR,95\n1,SpO2,96\n1,HR,94\n2,SpO2,95\n2,HR,93\n"}) {
    const OximeterLog log = ParseLog(text, {});
    EXPECT_THAT(log.t, Equals({0, 1, 2})) << text;
    EXPECT_THAT(log.spo2, Equals({97, 96, 95})) << text;
    EXPECT_THAT(log.pulse, Equals({95, 94, 93})) << text;
  }
}

TEST(LogColumns, ParametersAtTheirOwnRatesWithFlagsOrCodes) {
  const char* text =
      "t,p,value,valid\n0,HR,60,1\n0,SpO2,97,1\n1,HR,61,1\n2,HR,62,0\n2,SpO2,96,1\n3,HR,63,1\n3,"
      "Steps,9,1\n";
  for (const char* column : {"", "SpO2", "value"}) {
    const OximeterLog log = ParseLog(text, {.spo2_column = column});
    EXPECT_THAT(log.spo2, Equals({97, 97, 96, 96})) << column;
    EXPECT_THAT(log.pulse, Equals({60, 61, kMissing, 63}));
    EXPECT_EQ(log.dropped.at("row (of another parameter)"), 1U);
  }
  EXPECT_THAT(ErrorOf([] { ParseLog(Repeated("t,p,value", "{0},a,97\n{0},b,92"), {}); }),
              HasSubstr("--spo2-column"));
  const std::string coded = Repeated("t,item,value", "{0},220277,97\n{0},220045,72");
  EXPECT_THAT(ErrorOf([&] { ParseLog(coded, {}); }), HasSubstr("--spo2-column"));
  EXPECT_THAT(ParseLog(coded, {.spo2_column = "220277"}).spo2, Each(97));
}

TEST(LogColumns, FlagsVoidWhatTheyAreAbout) {
  const auto flagged = [](const std::string& name, const char* good, const char* bad,
                          const LogOptions& options = {}) {
    return ParseLog(
        fmt::format("t,SpO2,HR,{0}\n0,97,60,{1}\n1,93,61,{2}\n2,96,62,{1}\n", name, good, bad),
        options);
  };
  for (const auto& [name, good, bad, pulse] : {std::tuple{"SpO2Valid", "1", "0", 61.0},
                                               {"validSPO2", "True", "False", 61},
                                               {"spo2_invalid", "0", "1", 61},
                                               {"SpO2 status", "OK", "Sensor off", 61},
                                               {"is_valid", "yes", "no", kMissing},
                                               {"finger_detected", "1.0", "0.0", kMissing},
                                               {"Artifact", "", "x", kMissing},
                                               {"error_code", "0", "4", kMissing},
                                               {"Probe", "ON", "OFF", kMissing},
                                               {"Status", "No error", "No finger", kMissing}}) {
    const OximeterLog log = flagged(name, good, bad);
    EXPECT_THAT(log.spo2, Equals({97, kMissing, 96})) << name;
    EXPECT_THAT(log.pulse, Equals({60, pulse, 62})) << name;
    EXPECT_THAT(log.dropped.begin()->first, HasSubstr(name));
    EXPECT_THAT(log.warnings, IsEmpty()) << name;
    EXPECT_THAT(flagged(name, good, bad, {.valid_when = "always"}).dropped, IsEmpty());
  }
  for (const char* name :
       {"ECG valid", "beat_detected", "SpO2 alarm", "Motion", "Sleep state", "Smoker"}) {
    const OximeterLog log = flagged(name, "1", "0");
    EXPECT_TRUE(log.dropped.empty() && log.warnings.empty()) << name;
  }
  EXPECT_THAT(flagged("Status", "3", "1").warnings,
              ElementsAre(HasSubstr("--valid-when 'Status=VALUE'")));
  EXPECT_THAT(flagged("Status", "3", "1", {.valid_when = "status=3"}).spo2,
              Equals({97, kMissing, 96}));
}

TEST(LogColumns, ALoneJumpIsNoReadingAndAFallIs) {
  const auto spo2_of = [](const Series& values, double step_s = 1) {
    std::string text = "t (s),SpO2\n";
    for (size_t i = 0; i < values.size(); ++i)
      text += fmt::format("{},{}\n", i * step_s, values[i]);
    return ParseLog(text, {}).spo2;
  };
  EXPECT_THAT(spo2_of({98, 98, 70, 97, 97}), Equals({98, 98, kMissing, 97, 97}));
  EXPECT_THAT(spo2_of({75, 76, 100, 100, 76, 76}, 0.5),
              Equals({75, 76, kMissing, kMissing, 76, 76}));
  EXPECT_THAT(spo2_of({12, 98, 98, 97}), Equals({kMissing, 98, 98, 97}));
  for (const Series& real :
       {Series{98, 92, 85, 78, 86, 95}, {98, 98, 70, 70, 70, 70, 98}, {98, 98, 90, 98}})
    EXPECT_THAT(spo2_of(real), Equals(real));
  EXPECT_THAT(spo2_of({98, 98, 75, 97}, 60), Equals({98, 98, 75, 97}));
  EXPECT_THAT(ParseLog("t,HR\n0,70\n1,71\n2,240\n3,70\n4,70\n5,127\n6,70\n", {}).dropped,
              ElementsAre(Pair("pulse (a lone jump)", 1)));
}

TEST(LogColumns, ErrorCellsAreCountedAsSuch) {
  const OximeterLog log = ParseLog(
      "t,SpO2\n0,97\n1,#DIV/0!\n2,#WERT!\n3,Err:502\n#REF!,90\n5,#NAME?\n6,--\n7,96\n", {});
  EXPECT_THAT(Present(log.spo2), Equals({97, 96}));
  EXPECT_THAT(log.dropped, ElementsAre(Pair("SpO2 (a calculation's error)", 4),
                                       Pair("SpO2 (no reading)", 1), Pair("row (had no time)", 1)));
}

TEST(LogColumns, GarbledLinesAreNamedOrLeftOutAndCounted) {
  using namespace std::string_literals;
  for (const std::string& line :
       {"10:00:02,9 7,6"s, "10:0?:0x,97,66"s, "10:00:02,97"s, "\"10:00:02,97,66"s,
        "10:00:02,\0\0\0,66"s, "\xFF\xFE,\x80,\x13"s, "1:00:02,97,66"s, "2,97,66"s}) {
    const std::string text = "time,SpO2,pulse\n10:00:00,97,66\n10:00:01,97,66\n" + line +
                             "\n10:00:03,\"96\",66\n10:00:04,95,66\n";
    EXPECT_THAT(ErrorOf([&] { ParseLog(text, {}); }), HasSubstr("line 4")) << line;
    const OximeterLog log = ParseLog(text, {.table = {.skip_bad_rows = true}});
    EXPECT_THAT(log.t, Equals({0, 1, 3, 4})) << line;
    EXPECT_THAT(log.dropped, ElementsAre(Pair(HasSubstr("row ("), 1))) << line;
  }
  EXPECT_THAT(ParseLog("SpO2,HR\n97,60\n9x,60\n96,60\n", {.table = {.skip_bad_rows = true}}).t,
              Equals({0, 2}));
  const char* masimo =
      "03/09/24 08:30:05 SPO2=097% BPM=061\n03/09/24 08:30:06 SPO2=0?7% BPM=061\n03/09/24 08:30:07 "
      "SPO2=096% BPM=061\n";
  EXPECT_THAT(ParseLog(masimo, {.table = {.skip_bad_rows = true}}).spo2, Equals({97, 96}));
}

TEST(LogColumns, ThousandsAndDecimalsAreToldApartByTheColumn) {
  for (const char* times : {"(ms);0;1,000;2,000", "(ms);1.000;2.000;3.000", "(ms);500;1,500;2,500",
                            "(ms);999,000;1,000,000;1,001,000", "(s);0;1,000;2,000",
                            "(s);1,125;2,125;3,125", "(ms);0;1000,000;2000,000"}) {
    const std::vector<std::string> cells = Split(times, ';');
    EXPECT_THAT(ParseLog(fmt::format("time {};SpO2\n{};97\n{};96,125\n{};96\n", cells[0], cells[1],
                                     cells[2], cells[3]),
                         {})
                    .t,
                Equals({0, 1, 2}))
        << times;
  }
  EXPECT_THAT(ParseLog("RR\n985\n\"1,012\"\n990\n\"1,000\"\n975\n", {}).intervals_ms,
              Equals({985, 1012, 990, 1000, 975}));
}

TEST(LogColumns, IntervalsIn1024thsByTheHeaderOrByTheClock) {
  for (const std::string& text : {Repeated("rr_1024", "1024"), Repeated("RR (1/1024 s)", "1024"),
                                  Repeated("t,RR", "{0},1024", 300)})
    EXPECT_THAT(ParseLog(text, {}).pulse, Each(60));
  EXPECT_THAT(ParseLog(Repeated("HR,RR", "60,1024", 40), {}).pulse, Each(60));
  EXPECT_THAT(ParseLog(Repeated("HR,RR (ms)", "60,1024", 40), {}).warnings,
              ElementsAre(HasSubstr("in ms all the same")));
  for (const char* header : {"t,RR,x", "x,RR,HR"})
    EXPECT_THAT(ParseLog(Repeated(header, "{0},1000,60", 300), {}).pulse, Each(60));
}

TEST(LogColumns, TheHeaderOrAnOptionSaysWhatTwoPartTimesAre) {
  EXPECT_THAT(ParseLog("Time (hh:mm),SpO2\n23:59,97\n00:00,96\n", {}).t, Equals({0, 60}));
  EXPECT_THAT(ParseLog("Time,SpO2\n10:00,97\n10:01,96\n", {.table = {.time_unit = "min"}}).t,
              Equals({0, 60}));
  EXPECT_THAT(ParseLog("Time,SpO2\n23:50,97\n23:55,96\n24:00:00,95\n", {}).t, Equals({0, 5, 10}));
  EXPECT_THAT(ParseLog("Time,SpO2\n59:59,97\n1:00:00,96\n", {}).t, Equals({0, 1}));
  EXPECT_THAT(ParseLog("Time,SpO2\nPT59S,97\nP0DT0H1M0.5S,96\n", {}).t, Equals({0, 1.5}));
}

TEST(LogColumns, AParameterMayBeSpelledInSeveralWays) {
  const OximeterLog log = ParseLog(
      "t,name,value\n0,PULSE,71\n0,SpO2,96\n1,Pulse.,72\n1,spo2,97\n2,Pulse,73\n2,SpO2,98\n", {});
  EXPECT_THAT(log.pulse, ElementsAre(71, 72, 73));
  EXPECT_THAT(log.spo2, ElementsAre(96, 97, 98));
}

TEST(LogColumns, RowsOfParametersThatAreMostlyWords) {
  const OximeterLog log = ParseLog(
      Repeated("type,startDate,unit,value",
               "HKQuantityTypeIdentifierOxygenSaturation,2024-03-09 10:00:{0:02} +0100,%,0.96\n"
               "HKQuantityTypeIdentifierHeartRate,2024-03-09 10:00:{0:02} +0100,count/min,72"),
      {});
  EXPECT_THAT(log.spo2, Each(96));
  EXPECT_THAT(log.pulse, Each(72));
  EXPECT_EQ(log.t.back(), 19);
}

TEST(LogColumns, AMissingBeatIntervalIsCountedAndTakesItsTime) {
  const OximeterLog log = ParseLog("RR (ms)\n800\n800\nNA\n800\n800\n800\n", {});
  EXPECT_THAT(log.t, ElementsAre(0.8, 1.6, 2.4, 3.2, 4, 4.8));
  EXPECT_THAT(log.dropped, ElementsAre(Pair("pulse (no reading)", 1)));
  EXPECT_THAT(FaultOf([] { ParseLog("RR (ms)\n800\n800\nabout 800\n800\n800\n800\n", {}); }),
              HasSubstr("line 4"));
}

}  // namespace
}  // namespace smartphox
