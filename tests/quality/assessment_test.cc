// What the assessment finds in a fingertip whose faults are known, and its views.
#include "smartphox/quality/assessment.h"

#include "filmed.h"
#include "smartphox/core/containers.h"
#include "support.h"

namespace smartphox {
namespace {

using enum AnnotationKind;
using Kinds = std::vector<AnnotationKind>;

Kinds KindsOf(const Trace& trace, Channels ratio = kRedAndGreen) {
  const Assessment assessment(trace, ratio);
  Kinds kinds;
  for (const Annotation& one : assessment.annotations.all()) {
    if (!IsAmong(kinds, one.kind)) kinds.push_back(one.kind);
  }
  return kinds;
}

// Calls `change` with the colours of each frame and of each cell.
Trace Changed(Trace trace, const std::function<void(double& red, double& green)>& change) {
  for (size_t i = 0; i < trace.rgb.size(); i += 3) change(trace.rgb[i], trace.rgb[i + 1]);
  for (size_t i = 0; i < trace.cells.size(); i += 3) {
    double red = trace.cells[i];
    double green = trace.cells[i + 1];
    change(red, green);
    trace.cells[i + 1] = static_cast<float>(green);
  }
  return trace;
}

TEST(Assessment, FindsNothingInASoundTrace) {
  EXPECT_EQ(KindsOf(Filmed(30)), Kinds());
  EXPECT_EQ(KindsOf(Filmed(30, 6)), Kinds());
  EXPECT_EQ(KindsOf(Filmed(310)), Kinds());  // It has no wander at all, as no camera leaves it.
}

TEST(Assessment, KnowsAChannelThatIsAFunctionOfTheOther) {
  const auto curve = [](double& red, double& green) { green = red * red / 600; };
  const auto grey = [](double& red, double& green) { green = red; };
  EXPECT_EQ(KindsOf(Changed(Filmed(30, 6), curve)), Kinds{kDependentChannels});
  EXPECT_EQ(KindsOf(Changed(Filmed(30), grey)), Kinds{kDependentChannels});
  // Green is as shaded as red, and has a pulse of its own.
  const auto shaded = [](double& red, double& green) { green *= red / 185; };
  EXPECT_EQ(KindsOf(Changed(Filmed(30, 6), shaded)), Kinds());
}

TEST(Assessment, JudgesTheChannelsOfTheRatio) {
  // Red pulses upside down, and blue twice as much as green.
  const Trace trace = Filmed(30, 0, [](double, int c, double level) {
    return c == kRed ? 370 - level : c == kBlue ? level * level / 45 : level;
  });
  EXPECT_EQ(KindsOf(trace), Kinds{kIncoherentChannels});
  EXPECT_EQ(KindsOf(trace, ChannelsOf(kGreen, kBlue)), Kinds());
}

TEST(Assessment, TellsAutoExposureFromThreeMinutesOn) {
  // Red, which is half of the luma, wanders by 6 %.
  const auto wander = [](double t) { return 0.03 * std::sin(t / 25); };
  const auto locked = [&](double t, int c, double level) {
    return level * (c == kRed ? 1 + 2 * wander(t) : 1);
  };
  const auto held = [&](double t, int c, double level) {
    return locked(t, c, level) / (1 + 1.09 * wander(t - 1));
  };
  EXPECT_EQ(KindsOf(Filmed(300, 0, locked)), Kinds());
  EXPECT_EQ(KindsOf(Filmed(300, 0, held)), Kinds{kAutoExposure});
  EXPECT_EQ(KindsOf(Filmed(120, 0, held)), Kinds());
}

TEST(Assessment, TakesRepeatsForLostFrames) {
  Trace trace = Filmed(30);
  for (size_t i = 3; i < trace.rgb.size(); ++i) {
    if (i / 3 % 3 != 0) trace.rgb[i] = trace.rgb[i - 3];
  }
  EXPECT_EQ(Assessment(trace).trace().frames(), 301);
  EXPECT_EQ(KindsOf(trace), (Kinds{kSlowFrames, kRepeatedFrames}));
  // Rounding repeats values too, where the pulse is flat.
  trace = Filmed(30);
  for (double& level : trace.rgb) level = std::round(2 * level) / 2;
  EXPECT_EQ(Assessment(trace).trace().frames(), 901);
}

TEST(Assessment, DoesNotCallAPulsingChannelSaturated) {
  // A dark blue that flickers is thirty times as lively as red.
  const Trace trace = Filmed(5, 0, [](double t, int c, double level) {
    return c == kBlue ? 4 + 3 * std::sin(kTwoPi * 2.3 * t) : c == kRed ? level + 20 : level;
  });
  EXPECT_EQ(Assessment(trace).channels[kRed].saturated_share, 0);
}

TEST(Annotations, GiveTheSameSecondsToFlagsAndMarks) {
  Annotations annotations;
  annotations.Add({kJump, "1 jump", kAllChannels, 20.2, 20.3});
  annotations.Add({kBlack, "blue is black", Channels().set(kBlue)});
  const auto flags = annotations.Flags(40);
  const std::vector<Mark> marks = annotations.Marks(40, 10, false);
  for (size_t second = 0; second < 40; ++second) {
    EXPECT_EQ(marks[second], second >= 16 && second <= 25 ? kJump : kNone);
    EXPECT_EQ(flags[second].size(), marks[second] == kJump ? 1 : 0);
  }
  EXPECT_TRUE(annotations.IsUsable());
  EXPECT_EQ(annotations.Warnings().size(), 2);
}

TEST(Annotations, GiveTheCauseAndNotItsSymptoms) {
  Annotations annotations;
  annotations.Add({kIncoherentChannels, "apart"});
  annotations.Add({kPulseless, "no pulse"});
  ASSERT_EQ(annotations.Ruinous().size(), 1);
  EXPECT_EQ(annotations.Ruinous()[0]->kind, kPulseless);
  annotations.Add({kDark, "dark"});
  EXPECT_EQ(annotations.Warnings().size(), 1);
  EXPECT_EQ(annotations.Marks(3, 10, false)[1], kDark);
}

TEST(Annotations, MarkAutoExposureOnlyForAModelThatReadsLevels) {
  Annotations annotations;
  annotations.Add({kAutoExposure, "held"});
  EXPECT_FALSE(annotations.IsUsable());
  EXPECT_EQ(annotations.Marks(3, 10, true), std::vector(3, kAutoExposure));
  EXPECT_EQ(annotations.Marks(3, 10, false), std::vector(3, kNone));
}

}  // namespace
}  // namespace smartphox
