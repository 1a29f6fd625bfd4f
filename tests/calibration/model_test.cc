#include "smartphox/calibration/model_file.h"
#include "smartphox/calibration/training.h"
#include "smartphox/simulation/camera.h"
#include "support.h"

namespace smartphox {
namespace {

class ModelTest : public testing::TestWithParam<MethodChoice> {};

TEST_P(ModelTest, GivesTheSameNumbersAfterSavingAndLoading) {
  std::vector<Features> features(3);
  std::vector<SubjectWindows> subjects(3);
  for (size_t subject = 0; subject < 3; ++subject) {
    const Physiology person(1, subject, 40);
    Random random(subject);
    const Trace trace = FilmTrace(person, {}, {4, 3}, 40, random);
    FeatureSource source(trace, {});
    features[subject] = GetParam().method->extract(source);
    Samples samples;
    for (size_t second = 0; second < features[subject].seconds(); ++second) {
      if (features[subject].Has(second))
        samples.push_back({features[subject].Row(second), person.Spo2(second), subject});
    }
    subjects[subject] = {*GetParam().method, samples};
  }
  const Model fitted = TrainModel(GetParam(), Everyone(subjects), {.epochs = 2});
  const Model loaded = ParseModel(FormatModel(fitted, {}));
  ASSERT_GT(subjects[0].samples.size(), 20);
  for (const Sample& sample : subjects[0].samples) {
    const double estimate = fitted.Estimate(sample.features);
    EXPECT_THAT(estimate, testing::AllOf(testing::Ge(kLowestSpo2), testing::Le(kHighestSpo2)));
    EXPECT_EQ(loaded.Estimate(sample.features), estimate);
    EXPECT_EQ(loaded.Interval(estimate), fitted.Interval(estimate));
  }
}

std::vector<MethodChoice> EveryMethod() {
  std::vector<MethodChoice> choices{ParseMethod("meta-roi:rational")};
  for (const Method& method : AllMethods()) choices.push_back(ParseMethod(method.name));
  return choices;
}

INSTANTIATE_TEST_SUITE_P(Methods, ModelTest, testing::ValuesIn(EveryMethod()),
                         [](const auto& choice) {
                           std::string name = choice.param.name;
                           std::replace_if(
                               name.begin(), name.end(),
                               [](char c) { return c == '-' || c == ':'; }, '_');
                           return name;
                         });

}  // namespace
}  // namespace smartphox
