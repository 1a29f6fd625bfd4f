// The public interface, as a C++ caller meets it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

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
