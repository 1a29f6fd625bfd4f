// The verdict and its explanation, on made-up pairs that have one fault and no other.
#include <functional>

#include "smartphox/core/random.h"
#include "smartphox/scoring/results.h"
#include "support.h"

namespace smartphox {
namespace {

using Status = Verdict::Status;
using Kind = Diagnosis::Kind;
using testing::ElementsAre;
using testing::IsEmpty;

// Each of eight subjects swings between 71 and 99 %, at a phase of their own.
double Blood(size_t subject, double t) {
  return 85 + 14 * std::sin(kTwoPi * (t / 120 + subject / 8.0));
}

using Reader = std::function<double(size_t subject, double t, Random& random)>;

Reader Sound(double noise = 1) {
  return [=](size_t s, double t, Random& random) { return random.Normal(Blood(s, t), noise); };
}

// The methods are named a, b and so on, and the first is the primary one.
Evaluation MadeEvaluation(const std::vector<Reader>& readers,
                          double (*reference)(size_t, double) = Blood) {
  QuantityRun run{.scope = {&kSpo2, 10, 70}, .plan = {"a"}};
  for (size_t s = 0; s < 8; ++s) {
    run.pairs.subjects.push_back("p" + std::to_string(s));
    run.pairs.recordings.push_back({"", s});
    for (int t = 0; t < 240; ++t) run.pairs.Add(s, t, reference(s, t));
  }
  Random random(1);
  for (const Reader& read : readers) {
    MethodRun& method = run.methods.emplace_back(
        std::string(1, static_cast<char>('a' + run.methods.size())), run.pairs.size());
    for (size_t i = 0; i < run.pairs.size(); ++i)
      method.value[i] = read(run.pairs.Subject(i), run.pairs.t[i], random);
    method.boundaries.resize(8);
  }
  return {.protocol = Evaluation::Protocol::kPairs,
          .split = LeaveOneSubjectOut(run.pairs),
          .quantities = {run}};
}

Verdict VerdictOf(Evaluation evaluation, const ScoringOptions& options = {}) {
  return Results(std::move(evaluation), options, {}).verdict;
}

Diagnosis DiagnosisOf(const std::vector<Reader>& readers) {
  return VerdictOf(MadeEvaluation(readers)).diagnosis;
}

// The status, and then each shortfall's code.
std::vector<std::string> Codes(Evaluation evaluation, const ScoringOptions& options = {}) {
  const Verdict verdict = VerdictOf(std::move(evaluation), options);
  std::vector<std::string> codes{verdict.StatusName()};
  for (const Shortfall& shortfall : verdict.shortfalls) codes.push_back(shortfall.code);
  return codes;
}

TEST(Verdict, FollowsTheProfilesThreshold) {
  const Reader high = [](size_t s, double t, Random&) { return Blood(s, t) + 3.2; };
  EXPECT_THAT(Codes(MadeEvaluation({high})), ElementsAre("below"));
  EXPECT_THAT(Codes(MadeEvaluation({high}), {"2013-transmittance"}), ElementsAre("not-below"));
  EXPECT_THAT(Codes(MadeEvaluation({Sound()}), {"2025-draft"}),
              ElementsAre("uninformative", "unknown-differential-bias"));
}

TEST(Verdict, IsAboutThePrimaryMethodEvenIfAnotherIsBetter) {
  EXPECT_THAT(Codes(MadeEvaluation({Sound(5), Sound()})), ElementsAre("not-below"));
}

TEST(Verdict, ABlockingProblemVoidsItAndLeavesNoExplanation) {
  Evaluation evaluation = MadeEvaluation({Sound(), Sound(2)});
  evaluation.quantities[0].plan.against = "b";
  evaluation.problems = {{.code = "misaligned", .blocking = true}};
  const Verdict verdict = VerdictOf(evaluation);
  EXPECT_EQ(verdict.status, Status::kVoid);
  EXPECT_THAT(verdict.diagnosis.sentences, IsEmpty());
  EXPECT_EQ(verdict.comparison, "");
}

TEST(Verdict, AMethodsProblemCountsOnlyAgainstThatMethod) {
  Evaluation evaluation = MadeEvaluation({Sound(), Sound()});
  evaluation.problems = {{.code = "whole-recording", .method = "b"}};
  EXPECT_THAT(Codes(evaluation), ElementsAre("below"));
  evaluation.problems[0].method = "a";
  EXPECT_THAT(Codes(evaluation), ElementsAre("uninformative", "whole-recording"));
}

TEST(Verdict, ASmallErrorMustBeEarned) {
  const auto healthy = [](size_t s, double t) { return 97 + (Blood(s, t) - 85) / 14; };
  EXPECT_THAT(Codes(MadeEvaluation({[](size_t, double, Random&) { return 97.0; }}, healthy)),
              ElementsAre("uninformative", "no-better-than-baseline"));
  const auto in_step = [](size_t s, double t) { return Blood(0, t) + 0.2 * s - 0.7; };
  EXPECT_THAT(
      Codes(MadeEvaluation({[](size_t, double t, Random&) { return Blood(0, t); }}, in_step)),
      ElementsAre("uninformative", "no-better-than-control"));
  const Reader shy = [](size_t s, double t, Random&) {
    return Blood(s, t) < 80 ? kMissing : Blood(s, t) + 1;
  };
  EXPECT_THAT(Codes(MadeEvaluation({shy})), ElementsAre("uninformative", "mostly-silent"));
  Evaluation floored = MadeEvaluation({Sound()});
  floored.quantities[0].below_floor = {.pairs = 9, .subjects = 3};
  EXPECT_THAT(Codes(floored), ElementsAre("uninformative", "subjects-below-floor"));
  floored.quantities[0].below_floor.from_70 = 1;
  EXPECT_THAT(Codes(floored), ElementsAre("uninformative", "raised-floor"));
}

TEST(Diagnosis, NamesTheKindOfErrorThatWasPutInAndNothingElse) {
  const Reader offset = [](size_t s, double t, Random&) {
    return Blood(s, t) + (s % 2 == 0 ? 4 : -4);
  };
  const Reader slope = [](size_t s, double t, Random&) { return 85 + 0.3 * (Blood(s, t) - 85); };
  for (const auto& [read, kind] :
       {std::pair{offset, Kind::kOffset}, {slope, Kind::kSlope}, {Sound(4), Kind::kNoise}}) {
    const Diagnosis diagnosis = DiagnosisOf({read});
    EXPECT_EQ(diagnosis.kind, kind);
    EXPECT_THAT(diagnosis.dominant, IsEmpty());
    EXPECT_TRUE(IsMissing(diagnosis.late_s));
  }
}

TEST(Diagnosis, NamesThoseWhoDominateAndLeavesTheResultAlone) {
  const Reader read = [](size_t s, double t, Random&) {
    return Blood(s, t) + (s == 2 || s == 5 ? 8 : 1);
  };
  const Verdict verdict = VerdictOf(MadeEvaluation({read}));
  EXPECT_THAT(verdict.diagnosis.dominant, ElementsAre("p2", "p5"));
  EXPECT_NEAR(verdict.diagnosis.rmse_without, 1, 1e-9);
  EXPECT_EQ(verdict.status, Status::kNotBelow);
}

TEST(Diagnosis, NamesALagThatMostFollowingMethodsShow) {
  const Reader early = [](size_t s, double t, Random& random) {
    return random.Normal(Blood(s, t + 8), 1);
  };
  const Reader weak = [](size_t, double, Random& random) { return random.Normal(85, 3); };
  EXPECT_EQ(DiagnosisOf({early}).late_s, 8);
  EXPECT_EQ(DiagnosisOf({early}).kind, Kind::kUnknown);
  EXPECT_EQ(DiagnosisOf({weak, weak, weak, early, early, Sound()}).late_s, 8);
  Evaluation outvoted = MadeEvaluation({early, Sound(), Sound()});
  EXPECT_TRUE(IsMissing(VerdictOf(outvoted).diagnosis.late_s));
  for (const size_t m : {1, 2}) outvoted.quantities[0].methods[m].reach_s = 25;
  EXPECT_EQ(VerdictOf(outvoted).diagnosis.late_s, 8);
}

TEST(FdaStudy, TheRangeMustReachFrom73To97) {
  const auto met = [](double lowest, double highest) {
    Pairs pairs{{"p"}, {{"", 0}}};
    for (const double reference : {lowest, 85.0, highest}) pairs.Add(0, 0, reference);
    return CheckStudy(pairs, {}, FindFdaProfile("2013-reflectance"))[2].met;
  };
  EXPECT_EQ(met(73, 97), true);
  EXPECT_EQ(met(73.5, 100), false);
  EXPECT_EQ(met(70, 96.5), false);
}

}  // namespace
}  // namespace smartphox
