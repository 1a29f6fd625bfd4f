// One recording's marks and summary, with a model whose line is known.
#include "smartphox/measurement/findings.h"

#include "filmed.h"
#include "smartphox/calibration/model_file.h"
#include "smartphox/calibration/training.h"
#include "support.h"

namespace smartphox {
namespace {

// Ten people of unlike brightness, whose SpO2 is 66 plus ten times a ratio of 2 to 3.2.
Model TenPeoplesModel() {
  const MethodChoice choice = ParseMethod("full-frame");
  std::vector<Series> rows(10);
  std::vector<SubjectWindows> subjects;
  for (size_t s = 0; s < rows.size(); ++s) {
    const Trace trace = Filmed(30, 0, [&](double, int c, double level) {
      return level * (1 + 0.01 * (s - 4.5) * (c + 1));
    });
    const std::vector<QualityIndices> light = QualityIndicesOf(Windowing(trace, {}));
    rows[s] = {2, 2.5, 3.2};
    Samples samples;
    for (const double& ratio : rows[s]) samples.push_back({{&ratio, 1}, 66 + 10 * ratio, s});
    subjects.emplace_back(*choice.method, samples).light =
        SubjectDistribution({&light[10], &light[20]});
  }
  return ParseModel(FormatModel(TrainModel(choice, Everyone(subjects), {}), {}));
}

size_t CountMarks(const Oxygen& oxygen, Mark mark) {
  return std::ranges::count(oxygen.marks, mark);
}

TEST(Findings, LeaveMarkedSecondsOutOfTheSummary) {
  const FindingsOptions options{.model = TenPeoplesModel()};
  const Oxygen sound = Examine(Filmed(120), options).oxygen;
  EXPECT_EQ(CountMarks(sound, Mark::kNone), 121);
  EXPECT_NEAR(sound.spo2.overall, 96, 0.1);
  // Room light creeps in from 60 s on, and takes the ratio from 3 to 2.4.
  const auto leak = [](double t, int c, double level) {
    return level + (c == kRed ? 0.1 : 1) * std::clamp(t - 60, 0.0, 18.0);
  };
  const Oxygen late = Examine(Filmed(120, 0, leak), options).oxygen;
  EXPECT_LT(late.spo2.per_second[100], 91);
  EXPECT_EQ(late.marks[100], Mark::kUnfamiliarLight);
  EXPECT_FALSE(late.IsInDoubt(40));
  EXPECT_TRUE(late.doubts.empty());
  EXPECT_GT(late.spo2_min, 95);
}

TEST(Findings, AreUnreliableIfTooFewSecondsAreLeft) {
  const auto sway = [](double t, int, double level) {
    return level * (1 + 0.003 * std::sin(kTwoPi * 2.9 * t));
  };
  const Oxygen oxygen = Examine(Filmed(60, 0, sway), {.model = TenPeoplesModel()}).oxygen;
  EXPECT_EQ(CountMarks(oxygen, Mark::kForeignRhythm), 51);
  EXPECT_LT(oxygen.spo2.overall, 93);
  EXPECT_TRUE(IsMissing(oxygen.spo2_min));
  EXPECT_EQ(oxygen.doubts.size(), 1);
}

TEST(Findings, OfAPartKnowWhereItStarts) {
  const auto dark_start = [](double t, int, double level) { return t < 25 ? 3 : level; };
  const Findings part = Examine(Filmed(90, 0, dark_start), {.start_s = 30, .end_s = 60});
  EXPECT_EQ(part.TimeOf(0), 30);
  EXPECT_EQ(part.quality.size(), 31);
  EXPECT_TRUE(part.capture.usable);
  // From trough to peak, sin x + 0.3 sin 2x spans 2.27.
  EXPECT_NEAR(part.capture.pulse_percent[kGreen], 1.2 * 2.27, 0.1);
}

}  // namespace
}  // namespace smartphox
