// The public interface, as a C++ caller meets it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "smartphox/smartphox.h"

namespace smartphox {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class LibraryStudy : public testing::Test {
 protected:
  void SetUp() override {
    const Command simulate = SimulateCommand();
    const Settings settings{{"output", folder_.string()},
                            {"subjects", "3"},
                            {"seconds", "20"},
                            {"traces-only", "true"}};
    for (const CommandOption& option : simulate.options) {
      if (settings.contains(option.key)) option.set(settings.at(option.key));
    }
    ASSERT_EQ(simulate.run({}), 0);
  }

  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path folder_ =
      testing::TempDir() + "smartphox-library-" + std::to_string(getpid());
};

TEST_F(LibraryStudy, CancellingWritesNothing) {
  std::atomic<bool> started = false;
  EvaluateOptions options{{{"output", (folder_ / "report").string()}}};
  options.monitor.progress = [&](const std::string&, size_t, size_t) { started = true; };
  options.monitor.cancelled = [&] { return started.load(); };
  EXPECT_THROW(Evaluate(folder_, options), Cancelled);
  EXPECT_FALSE(std::filesystem::exists(folder_ / "report"));
}

TEST_F(LibraryStudy, AMethodsExceptionIsNestedInOneThatNamesTheFold) {
  CustomMethod mine{
      "mine", [](const Recording& recording) { return BuiltInFeatures(recording, "full-frame"); }};
  mine.fit = [](const auto&...) -> CustomMethod::Predictor { throw std::domain_error("boom"); };
  try {
    Evaluate(folder_, {{{"method", "mine"}}, {}, {mine}});
    FAIL() << "nothing was thrown";
  } catch (const CustomMethodError& error) {
    EXPECT_THAT(error.what(), HasSubstr("leaves out the subject 's01'"));
    EXPECT_THROW(std::rethrow_if_nested(error), std::domain_error);
  }
}

TEST_F(LibraryStudy, AReportHasTypedFigures) {
  const Report report = Evaluate(folder_, {{{"method", "full-frame"}, {"folds", "3"}}});
  const Predictions rows = report.predictions().at(1);
  double squares = 0;
  for (size_t i = 0; i < rows.t.size(); ++i)
    squares += std::pow(rows.estimate[i] - rows.reference[i], 2);
  const MethodFigures& figures = report.figures.at(1);
  EXPECT_EQ(figures.method, report.best_method);
  EXPECT_NEAR(figures.agreement.rmse.value, std::sqrt(squares / rows.t.size()), 1e-9);
  EXPECT_EQ(figures.subjects, 3);
  EXPECT_THAT(rows.fold, testing::Each(testing::AnyOf("1", "2", "3")));
}

// Its features are a missing column and the ratio, and it answers with a fixed line.
CustomMethod LineAfterAGap() {
  const auto features = [](const Recording& recording) {
    Matrix matrix{recording.seconds(), 2};
    for (const double ratio : BuiltInFeatures(recording, "full-frame").values)
      matrix.values.insert(matrix.values.end(), {NAN, ratio});
    return matrix;
  };
  const auto line = [](const Matrix& rows) {
    std::vector<double> estimates = rows.values;
    for (double& value : estimates) value = 80 + value;
    return estimates;
  };
  return {"line", features, [line](const auto&...) { return line; }};
}

TEST_F(LibraryStudy, ACustomModelIsAppliedWithoutTheColumnThatItsStudyLacked) {
  CustomMethod mine = LineAfterAGap();
  std::vector<size_t> kept;
  mine.columns_kept = [&](const std::vector<size_t>& columns) { kept = columns; };
  const CustomModel fitted = CalibrateCustom(folder_, mine);
  EXPECT_THAT(kept, testing::ElementsAre(1));
  const FeatureTable table = Tabulate(folder_, mine.features);
  const Measurement found =
      Measure(folder_ / table.recording.at(0),
              {.custom_model = CustomModel{fitted.json, mine.features, fitted.predict}});
  EXPECT_DOUBLE_EQ(found.spo2_by_second.at(static_cast<size_t>(table.t[0])),
                   80 + table.features.values[0]);
  const CustomModel other{Calibrate(folder_).json, mine.features, fitted.predict};
  EXPECT_THROW(Measure(folder_ / table.recording[0], {.custom_model = other}), InputError);
}

TEST_F(LibraryStudy, AReportHasTheFoldsPredictorsAndACustomRate) {
  const auto steady = [](const Recording& recording) {
    return std::vector<double>(recording.seconds(), 300);
  };
  const Report report =
      Evaluate(folder_, {{{"method", "line"}}, {}, {LineAfterAGap()}, {{"steady", steady}}});
  EXPECT_THAT(report.predictors.at("line").at("s02")({1, 1, {2}}), testing::ElementsAre(82));
  const auto rate = std::ranges::find(report.figures, "steady", &MethodFigures::method);
  ASSERT_NE(rate, report.figures.end());
  EXPECT_EQ(rate->quantity, "heart_rate");
  EXPECT_GT(rate->agreement.bias.value, 150);
}

TEST(Library, BadInputAndBadSettingsAreToldApart) {
  EXPECT_THAT([] { Measure("gone.mp4"); }, ThrowsMessage<InputError>(HasSubstr("gone.mp4")));
  EXPECT_THAT(
      [] {
        Evaluate("gone", {{{"flor", "80"}}});
      },
      ThrowsMessage<OptionError>(HasSubstr("'flor'")));
}

TEST(Library, AgreementOfPlainArrays) {
  const AgreementStatistics found = MeasureAgreement({90, 91, 92, NAN}, {93, 87, NAN, 80});
  EXPECT_EQ(found.n, 2);
  EXPECT_DOUBLE_EQ(found.rmse.value, std::sqrt((9 + 16) / 2.0));
  EXPECT_DOUBLE_EQ(found.bias.value, -0.5);
}

}  // namespace
}  // namespace smartphox
