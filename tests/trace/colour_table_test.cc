#include "smartphox/trace/colour_table.h"

#include <functional>

#include "smartphox/quality/assessment.h"
#include "smartphox/trace/colour_layout.h"
#include "support.h"

namespace smartphox {
namespace {

double UnitPulse(int sample, double bpm = 72) { return std::sin(kTwoPi * bpm / 60 * sample / 50); }

// Twelve seconds at 50 Hz.
Trace WaveTable(const std::string& header, const std::function<std::string(int)>& row,
                const SignalOptions& signal = {}, double fps = kMissing) {
  std::string text = header.empty() ? "" : header + "\n";
  for (int i = 0; i < 600; ++i) text += row(i) + "\n";
  return ParseColourTable(text, fps, {}, signal);
}

Series ChannelLevels(const Trace& trace, int channel) {
  return EveryNth(SeriesView(trace.rgb).subspan(channel), 3);
}

double RelativePulse(const Trace& trace, int channel) {
  const Series levels = ChannelLevels(trace, channel);
  return (Max(levels) - Min(levels)) / (Max(levels) + Min(levels));
}

TEST(WaveTable, TheWaveIsFoundUnderAnyHeaderAmongOtherColumns) {
  for (const char* header :
       {"t,n,PPG,is_peak,SpO2,temp", "t,id,hr,beat,x,y", "a,b1,c,d,e,f", "t,n,Pulse,R,bpm,z", ""}) {
    const Trace trace = WaveTable(header, [](int i) {
      return fmt::format("{},{},{},{},{},36.5", i / 50.0, i, 150 + UnitPulse(i),
                         i % 42 == 0 ? 1 : 0, 96 + i / 200);
    });
    EXPECT_THAT(ChannelLevels(trace, kRed),
                Equals(Sampled(12, 50, [](double t) { return 150 + std::sin(kTwoPi * 1.2 * t); })))
        << header;
    EXPECT_THAT(trace.capture.columns, HasSubstr("column 3"));
    EXPECT_NEAR(trace.MeanFps(), 50, 1e-6);
  }
}

TEST(WaveTable, TwoPulsesAreAChoiceAndALogIsNoWave) {
  const auto two = [](double bpm) {
    return [=](int i) {
      return fmt::format("{},{},{}", i / 50.0, 150 + UnitPulse(i), 90 + UnitPulse(i, bpm));
    };
  };
  EXPECT_THAT(WaveTable("t,raw1,smooth", two(72)).capture.warnings,
              testing::Not(testing::IsEmpty()));
  EXPECT_THAT(ErrorOf([&] { WaveTable("t,left,right", two(95)); }), HasSubstr("--signal-columns"));
  EXPECT_NEAR(Mean(ChannelLevels(WaveTable("t,left,right", two(95), {{"3"}}), kRed)), 90, 0.1);
  const auto log = [](int i) { return fmt::format("{},97,{:.0f}", i, 70 + 5 * UnitPulse(i)); };
  for (const double fps : {kMissing, 50.0})
    EXPECT_THAT(ErrorOf([&] { WaveTable("t,SpO2,Pulse", log, {}, fps); }),
                HasSubstr("no red column"));
}

TEST(WaveTable, ASensorKeepsItsRelativePulseAndItsLevelsStayComparable) {
  const auto sensor = [](double level, double full_scale = kMissing) {
    return WaveTable("millis,red,ir",
                     [=](int i) {
                       return fmt::format("{},{},{}", 20 * i, level * (1 + 0.004 * UnitPulse(i)),
                                          1.2 * level * (1 + 0.008 * UnitPulse(i)));
                     },
                     {{"red", "ir"}, full_scale});
  };
  for (const double level : {0.5, 210.0, 5e3, 2e5, 3e6}) {
    const Trace trace = sensor(level);
    EXPECT_NEAR(RelativePulse(trace, kRed), 0.004, 1e-5) << level;
    EXPECT_NEAR(RelativePulse(trace, kGreen), 0.008, 1e-5);
    EXPECT_EQ(trace.capture.scale, LevelScale::kSensor);
    EXPECT_THAT(Assessment(trace).annotations.Warnings(), testing::IsEmpty()) << level;
  }
  EXPECT_NEAR(sensor(2e5).rgb[0] / sensor(2e4).rgb[0], 10, 1e-9);
  EXPECT_NEAR(sensor(2e6, 1 << 22).rgb[0] / sensor(2e5, 1 << 22).rgb[0], 10, 1e-9);
}

TEST(WaveTable, ACameraFrom0To1CanStillClip) {
  const Trace trace = WaveTable("t,R,G,B", [](int i) {
    return fmt::format("{},1,{},0.1", i / 50.0, 0.4 + 0.004 * UnitPulse(i));
  });
  EXPECT_NEAR(trace.Colour(0, kGreen), 102, 1e-9);
  EXPECT_THAT(Assessment(trace).annotations.Warnings(),
              testing::ElementsAre(HasSubstr("red is 100 % clipped")));
}

TEST(WaveTable, AWaveWithoutALevelGivesNoRatio) {
  for (const double middle : {0, 50}) {
    const Trace trace =
        WaveTable("t,red,ir",
                  [=](int i) {
                    return fmt::format("{},{},{}", i / 50.0, middle + 40 * UnitPulse(i),
                                       middle + 45 * UnitPulse(i));
                  },
                  {{"red", "ir"}});
    EXPECT_EQ(trace.capture.scale, LevelScale::kNone);
    EXPECT_LT(RelativePulse(trace, kRed), 0.02);
    EXPECT_THAT(ChannelLevels(trace, kGreen), testing::Each(0));
  }
}

TEST(WaveTable, AMarkForALostSampleIsLeftOutAndATroughIsNot) {
  for (const double mark : {0, -1, 65535}) {
    const Trace trace = WaveTable("t,ppg", [=](int i) {
      return fmt::format("{},{}", i / 50.0,
                         i % 100 == 50 || i == 51 ? mark : 900 + 9 * UnitPulse(i));
    });
    EXPECT_EQ(trace.frames(), 593U) << mark;
    EXPECT_THAT(trace.capture.warnings, testing::Contains(HasSubstr("7 lost samples")));
  }
  EXPECT_EQ(
      WaveTable("t,ppg",
                [](int i) { return fmt::format("{},{:.0f}", i / 50.0, 50 + 50 * UnitPulse(i)); })
          .frames(),
      600U);
}

TEST(WaveTable, PacketsAreSpreadEvenlyAndALostOneLeavesAGap) {
  Series truth, stamps;
  for (int i = 7; i < 3000; ++i) {
    if (i / 25 == 60) continue;
    const int packet = i / 25;
    truth.push_back((i - 7) / 50.0);
    stamps.push_back(packet * 0.5 + 0.02 * (packet * packet % 5));  // It arrives up to 80 ms late.
  }
  EXPECT_THAT(SpreadPackets(stamps), Equals(truth, 0.01));
  const auto once = [](int i) {
    return fmt::format("{},{}", i % 10 == 0 ? std::to_string(20 * i) : "", 150 + UnitPulse(i));
  };
  const auto clock = [](int i) {
    return fmt::format("10:00:{:02},{}", (i + 20) / 50, 150 + UnitPulse(i));
  };
  const Series even = Sampled(12, 50, [](double t) { return t; });
  EXPECT_THAT(WaveTable("time,ppg", once).t, Equals(even, 1e-6));
  EXPECT_THAT(WaveTable("time,ppg", clock).t, Equals(even, 1e-6));
}

TEST(WaveTable, SpacesAsNumpySavesThem) {
  const auto row = [](int i) {
    return fmt::format("{:.4e}  {:.4e} 3.0e+01 ", 199 + UnitPulse(i), 50 + UnitPulse(i));
  };
  EXPECT_THAT(Slice(WaveTable("", row, {}, 50).rgb, 0, 3), Equals({199, 50, 30}));
  EXPECT_THAT(Slice(WaveTable("# phone 1\n# B G R", row, {}, 50).rgb, 0, 3), Equals({30, 50, 199}));
}

}  // namespace
}  // namespace smartphox
