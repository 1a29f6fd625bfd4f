#include "smartphox/reference/read_log.h"
#include "support.h"

namespace smartphox {
namespace {

OximeterLog LogAt(const std::vector<std::string>& times, const std::string& zone = "") {
  std::string text = "time;spo2\n";
  for (const std::string& time : times) text += time + ";97\n";
  return ParseLog(text, {.time_zone = zone});
}

// A pulse wave of 63 bpm beside readings that change each second or two.
std::string UntimedLog(double rate_hz, const char* header = "spo2,pulse,pleth") {
  std::string text = header;
  for (const double t : Sampled(900 / rate_hz + 30, rate_hz, [](double time_s) { return time_s; }))
    text += fmt::format("\n97,{},{:.0f}", 62 + static_cast<int>(t) / 2 % 3,
                        50 + 30 * std::sin(kTwoPi * 1.05 * t));
  return text;
}

TEST(LogForms, ALogWithoutTimesTakesARateAndNeedsOneBesideAWave) {
  for (const double rate_hz : {10, 30, 60, 250}) {
    EXPECT_THROW(ParseLog(UntimedLog(rate_hz), {}), Error) << rate_hz;
    EXPECT_THROW(ParseLog(UntimedLog(rate_hz, "spo2,pulse,waveform"), {}), Error) << rate_hz;
    EXPECT_NEAR(ParseLog(UntimedLog(rate_hz), {.rate_hz = rate_hz}).t[900], 900 / rate_hz, 1e-9);
  }
  // Once a second the wave is aliased to one that looks as smooth.
  EXPECT_EQ(ParseLog(UntimedLog(1), {}).t[900], 900);
  EXPECT_EQ(ParseLog("0,97,70\n1,97,71\n2,96,70\n3,97,70", {.spo2_column = "2", .rate_hz = 2}).t[3],
            1.5);
  EXPECT_EQ(ParseLog("t,spo2\n0,97\n1,97\n2,96", {.rate_hz = 2}).t[2], 2);
}

TEST(LogForms, SeriesInRowsAreNotReadAsRecords) {
  const std::string rows =
      fmt::format("{}\n{}\n", fmt::join(Series(40, 97), " "), fmt::join(Series(40, 70), " "));
  EXPECT_THROW(ParseLog(rows, {.spo2_column = "1"}), Error);
}

TEST(LogForms, DatesInOtherLanguages) {
  for (const char* time : {"20:30:05 Okt. 19 2024",
                           "19 oct. 2024 à 20:30:05",
                           "sábado, 19 de octubre de 2024 20:30:05",
                           "19 ott 2024 20.30.05",
                           "19 paź 2024 20:30:05",
                           "19. října 2024 20:30:05",
                           "19 окт. 2024 г., 20:30:05",
                           "19 Eki 2024 20:30:05",
                           "19. lokakuuta 2024 klo 20.30.05",
                           "19.10.24 20.30.05",
                           "2024-10-19T20.30.05",
                           "19/10/2024 20h30m05s",
                           "19/10/2024 8:30:05 p. m.",
                           "2024/10/19 PM 08:30:05",
                           "2024/10/19 下午 08:30:05",
                           "2024年10月19日 20时30分05秒",
                           "20:30:05 10月 19 2024",
                           "20:30:05 十月 19 2024",
                           "2024年10月19日(土) 午後8:30:05",
                           "2024. 10. 19. 오후 8:30:05",
                           "2024년 10월 19일 토요일 오후 8시 30분 5초",
                           "2024. okt. 19. 20:30:05"}) {
    std::string start;
    const std::string error =
        ErrorOf([&] { start = LogAt({time}).start.value_or(StartTime()).Describe(); });
    EXPECT_EQ(start, "2024-10-19 20:30:05") << time << error;
  }
  EXPECT_EQ(LogAt({"mar. 19 nov. 2024 00:30:05"}).start->Describe(), "2024-11-19 00:30:05");
  EXPECT_EQ(LogAt({"2024年12月1日 上午12:30:05"}).start->Describe(), "2024-12-01 00:30:05");
  EXPECT_NE(ErrorOf([] { LogAt({"19 jui 2024 20:30:05"}); }), "no error");
}

TEST(LogForms, TimesWithDotsEvenWhereTheyCouldBeDates) {
  EXPECT_THAT(LogAt({"10.00.58", "10.00.59", "10.01.01"}).t, Equals({0, 1, 3}));
  const OximeterLog log =
      ParseLog("Datum;Zeit;SpO2\n10.03.24;10.03.24;97\n10.03.24;10.03.26;96\n", {});
  EXPECT_THAT(log.t, Equals({0, 2}));
  EXPECT_EQ(log.start->Describe(), "2024-03-10 10:03:24");
}

TEST(LogForms, AChangeOfTheClocksIsUndoneOrNamed) {
  const std::vector<std::string> spring = {"2024-03-31 01:59:58", "2024-03-31 01:59:59",
                                           "2024-03-31 03:00:00", "2024-03-31 03:00:01"};
  const std::vector<std::string> autumn = {"27.10.2024 02:59:58", "27.10.2024 02:59:59",
                                           "27.10.2024 02:00:00", "27.10.2024 02:00:01"};
  for (const auto& times : {spring, autumn, {spring.rbegin(), spring.rend()}}) {
    const OximeterLog log = LogAt(times, "Europe/Paris");
    EXPECT_THAT(log.t, Equals({0, 1, 2, 3}));
    EXPECT_THAT(log.warnings, testing::IsEmpty());
  }
  EXPECT_EQ(LogAt(autumn, "Europe/Paris").start->Describe(), "2024-10-27 02:59:58 UTC+02:00");
  for (const char* zone : {"", "Asia/Tokyo"}) {
    EXPECT_THAT(
        LogAt(spring, zone).warnings,
        testing::ElementsAre(HasSubstr("line 4: the time jumps forward by exactly an hour")));
    EXPECT_THAT(ErrorOf([&] { LogAt(autumn, zone); }), HasSubstr("back by exactly an hour"));
  }
  // Most oximeters' clocks run on through the change.
  EXPECT_THAT(LogAt({"2024-03-31 01:59:59", "2024-03-31 02:00:00"}, "Europe/Paris").t,
              Equals({0, 1}));
  EXPECT_THAT(LogAt({"2024-10-27 02:59:59", "2024-10-27 03:00:00"}, "Europe/Paris").t,
              Equals({0, 1}));
  EXPECT_THAT(LogAt({"2024-05-01 10:00:00", "2024-05-01 10:00:01", "2024-05-01 10:50:00"}).warnings,
              testing::IsEmpty());
}

TEST(LogForms, AUnitsRowIsNoRecordAndARecordWithoutReadingsIsOne) {
  for (const std::string units : {",-,-", "hh:mm:ss,%,1/min", "[s],[%SpO2],[bpm]"})
    EXPECT_THAT(ParseLog("time,spo2,pulse\n" + units + "\n10:00:00,97,60\n10:00:01,96,61\n", {}).t,
                Equals({0, 1}))
        << units;
  EXPECT_THAT(ParseLog("spo2,pulse\n--,--\n97,60\n", {}).spo2, Equals({kMissing, 97}));
}

TEST(LogForms, RowsBeforeTheFirstReadingCountTimeWithoutAKnownHeaderToo) {
  for (const std::string start : {"--,--\n--,--\n", "NA,NA\n--,120\n"}) {
    EXPECT_THAT(ParseLog(start + "97,120\n96,121\n", {}).spo2, Equals({kMissing, kMissing, 97, 96}))
        << start;
  }
  EXPECT_THAT(ParseLog("Night 1\n-----\n97,60\n96,61\n", {}).spo2, Equals({97, 96}));
}

TEST(LogForms, OneColumnThatCanOnlyBeSpo2IsTakenWithAWarning) {
  const OximeterLog log = ParseLog("amser,curiad,ocsi\n0,61,97\n4,62,96\n8,63,96\n", {});
  EXPECT_THAT(log.spo2, Equals({97, 96, 96}));
  EXPECT_THAT(log.t, Equals({0, 4, 8}));
  EXPECT_THAT(log.warnings, testing::ElementsAre(HasSubstr("'ocsi' (column 3) was taken")));
  EXPECT_THAT(ErrorOf([] { ParseLog("x,y,z\n0,91,97\n4,92,96\n8,90,96\n", {}); }),
              HasSubstr("several columns"));
  EXPECT_THAT(ErrorOf([] { ParseLog("x,y\n0,81\n4,82\n8,80\n", {}); }),
              HasSubstr("no column is recognisably"));
  EXPECT_THAT(Present(ParseLog("time,HR,battery\n0,61,98\n1,62,98\n2,61,97\n", {}).spo2),
              testing::IsEmpty());
}

TEST(LogForms, AColumnThatMayBeWhatIsLackingIsNamed) {
  EXPECT_THAT(ParseLog("t,spo2,curiad\n0,97,61\n1,96,60\n2,96,62\n", {}).warnings,
              testing::ElementsAre(HasSubstr("'curiad' (column 3), say so with --pulse-column")));
  EXPECT_THAT(ParseLog("t,hr,ocsi\n0,61,85\n1,60,84\n2,62,84\n", {}).warnings,
              testing::ElementsAre(HasSubstr("--spo2-column")));
  EXPECT_THAT(ParseLog("t,hr,steps\n0,61,1\n1,60,2\n2,62,1\n", {}).warnings, testing::IsEmpty());
}

TEST(LogForms, ARecordWithoutATimeIsLeftOutWithAWarning) {
  const OximeterLog log = ParseLog("t,spo2\n0,97\n,90\n2,\uFF19\uFF16\n3,95\n", {});
  EXPECT_THAT(log.spo2, Equals({97, 96, 95}));
  EXPECT_THAT(log.warnings, testing::ElementsAre("left out 1 record without a time"));
}

TEST(LogForms, BeatIntervals) {
  for (const char* text :
       {"800 1000 750 800 1200", "800,1000,750,800,1200\n", "0,8\n1,0\n0,75\n0,8\n1,2\n",
        "RR (ms)\n800\n1000\n750\n800\n1200\n",
        ("Phone timestamp;RR-interval [ms]\n"
         "10:00:01;800\n10:00:02;1000\n10:00:02;750\n10:00:03;800\n10:00:05;1200\n")}) {
    const OximeterLog log = ParseLog(text, {});
    EXPECT_THAT(log.t, Equals({0.8, 1.8, 2.55, 3.35, 4.55})) << text;
    EXPECT_THAT(log.intervals_ms, Equals({800, 1000, 750, 800, 1200}));
    EXPECT_THAT(log.pulse, Equals({75, 60, 80, 75, 50}));
  }
  EXPECT_THAT(ParseLog("t,RR\n0,1000\n1,1000\n2,1000\n30,1000\n31,1000\n", {}).t,
              Equals({1, 2, 3, 31, 32}));
  EXPECT_THAT(ParseLog("t,HR,RR\n0,60,12\n1,60,13\n2,60,12\n3,60,12\n4,60,12\n", {}).breathing,
              Equals({12, 13, 12, 12, 12}));
}

TEST(LogForms, MasimoLinesDayFirstOrBehindATerminalsOwnTime) {
  const auto parse = [](const std::string& first, const std::string& second) {
    return ParseLog(
        fmt::format("{0} {2}{1} {2}", first, second, "SPO2=097% BPM=061 EXC=000800\r\n"),
        {.time_zone = "America/New_York"});
  };
  EXPECT_EQ(parse("25/03/24 08:30:05", "25/03/24 08:30:06").start->Describe(),
            "2024-03-25 08:30:05");
  EXPECT_THAT(parse("04/06/24 23:59:59", "05/06/24 00:00:00").t, Equals({0, 1}));
  EXPECT_THAT(parse("11/03/24 01:59:59", "11/03/24 01:00:00").t, Equals({0, 1}));
  for (const std::string prefix : {"[2024-01-01 10:00:00.123] ", "10:00:00.123 -> ", "[10:00:00]"})
    EXPECT_EQ(parse(prefix + "03/09/24 08:30:05", prefix + "03/09/24 08:30:06").start->Describe(),
              "2024-03-09 08:30:05");
  EXPECT_THAT(ErrorOf([&] { parse("08:30:05", "08:30:06"); }), HasSubstr("no date and time"));
}

}  // namespace
}  // namespace smartphox
