#include "smartphox/calibration/training.h"

#include <set>

#include "smartphox/calibration/model_file.h"
#include "smartphox/io/files/json.h"
#include "support.h"

namespace smartphox {
namespace {

// Answers with its one feature, in batches only.
class Echo : public Estimator {
 public:
  double Estimate(SeriesView /*features*/) const override { return kMissing; }
  Series EstimateAll(const std::vector<SeriesView>& rows) const override {
    Series estimates;
    for (const SeriesView row : rows) estimates.push_back(row[0]);
    return estimates;
  }
  Json Parameters() const override { return {}; }
};

// Subject i has an SpO2 of 90 + 2 i throughout.
std::vector<SubjectWindows> LevelSubjects(size_t count, size_t windows, SeriesView row) {
  std::vector<SubjectWindows> subjects;
  for (size_t i = 0; i < count; ++i)
    subjects.emplace_back(Method(), Samples(windows, {row, 90.0 + 2 * i, i}));
  return subjects;
}

TEST(Training, GivesAUsersMethodEveryWindowAndScoresTheConstantBesideIt) {
  const Series row{120};
  const std::vector<SubjectWindows> subjects = LevelSubjects(3, 8000, row);
  Series sizes;
  Method method{.name = "mine", .about = {.from_user = true}};
  method.fit = [&](const Samples& training, const Samples&, const FitOptions&) {
    sizes.push_back(training.size());
    return std::make_shared<Echo>();
  };
  const Model model = TrainModel({"mine", &method}, Everyone(subjects), {});
  EXPECT_THAT(sizes, testing::ElementsAre(24000, 16000, 16000, 16000));
  EXPECT_EQ(model.feature_high, row);
  EXPECT_DOUBLE_EQ(model.training_mean, 92);
  // 120 is held to 100. The constant is off by 3, 0 and 3.
  EXPECT_NEAR(model.validation.rmse, std::sqrt((100 + 64 + 36) / 3.0), 1e-9);
  EXPECT_NEAR(model.validation.constant_rmse, std::sqrt(6), 1e-9);
  method.about.from_user = false;
  EXPECT_EQ(FitModel({"mine", &method}, Everyone(subjects), {}).windows, 12000);
}

TEST(Training, KeepsEachSubjectAsideOnceForASlowMethod) {
  const Series row{95};
  const std::vector<SubjectWindows> subjects = LevelSubjects(6, 2, row);
  for (uint64_t seed = 0; seed < 7; ++seed) {
    std::set<size_t> aside;
    Method method{.name = "slow", .slow = true};
    method.fit = [&](const Samples& training, const Samples& validation, const FitOptions&) {
      EXPECT_EQ(training.size(), 8);
      aside.insert(validation[0].subject);
      return std::make_shared<Echo>();
    };
    for (const SubjectWindows& tested : subjects) {
      TrainingSet others = Everyone(subjects);
      std::erase(others, &tested);
      TrainModel({"slow", &method}, others, {.curve = {.seed = seed}});
    }
    EXPECT_EQ(aside.size(), 6);
  }
}

TEST(Cnn, AnswersALevelFarOutsideItsTrainingWithTheTrainingMean) {
  const auto row = [](double green) {
    Series frames = Sampled(9, 30, [](double t) { return 1 + 0.01 * std::sin(8 * t); });
    for (size_t i = 0; i < frames.size(); ++i) frames[i] *= i / 90 == 1 ? green : 100;
    return frames;
  };
  const std::vector<Series> rows = {row(60), row(70), row(140), row(250)};
  Samples samples;
  for (size_t i = 0; i < 64; ++i) samples.push_back({rows[i % 2], i < 2 ? 60.0 + 40 * i : 90.0});
  const std::vector<SubjectWindows> subjects = {{Method(), samples}};
  const Model model =
      ParseModel(FormatModel(FitModel(ParseMethod("cnn"), Everyone(subjects), {.epochs = 3}), {}));
  EXPECT_NE(model.Estimate(rows[0]), model.Estimate(rows[1]));
  EXPECT_NEAR(model.Estimate(row(70.01)), model.Estimate(rows[1]), 1e-3);
  for (const size_t far : {2, 3})
    EXPECT_NEAR(model.Estimate(rows[far]), (60 + 100 + 62 * 90) / 64.0, 1e-4);
}

}  // namespace
}  // namespace smartphox
