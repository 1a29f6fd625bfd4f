#include "smartphox/library/custom_method.h"

#include <algorithm>
#include <atomic>

#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

template <typename Work>
auto AskCaller(const char* step, const CustomMethod& custom, const Work& work) {
  ThrowIfCancelled();
  try {
    return work();
  } catch (...) {
    ThrowIfCancelled();
    throw CallerFault(std::current_exception(),
                      fmt::format("{} of the method {} failed", step, Quoted(custom.name)));
  }
}

Matrix Stack(const std::vector<SeriesView>& rows) {
  Matrix matrix{rows.size(), rows.front().size()};
  matrix.values.reserve(matrix.rows * matrix.columns);
  for (const SeriesView row : rows)
    matrix.values.insert(matrix.values.end(), row.begin(), row.end());
  return matrix;
}

class CustomEstimator : public Estimator {
 public:
  CustomEstimator(CustomMethod custom, CustomMethod::Predictor predict)
      : custom_(std::move(custom)), predict_(std::move(predict)) {}

  double Estimate(SeriesView features) const override { return EstimateAll({features}).at(0); }
  Series EstimateAll(const std::vector<SeriesView>& rows) const override {
    return AskCaller("the prediction", custom_, [&] { return predict_(Stack(rows)); });
  }
  Json Parameters() const override { Fail("a custom method cannot be stored"); }

 private:
  CustomMethod custom_;
  CustomMethod::Predictor predict_;
};

// `width` is 0 until a recording has given a row.
Features ToFeatures(const Matrix& matrix, size_t seconds, std::atomic<size_t>& width) {
  if (matrix.values.size() != matrix.rows * matrix.columns ||
      (matrix.rows > 0 && matrix.columns == 0))
    Fail("{} values are no features of {} rows by {} columns", matrix.values.size(), matrix.rows,
         matrix.columns);
  // Rounding the duration up gives one row more, and a row for each frame many more.
  if (matrix.rows > seconds + 1)
    Fail("there are {} rows of features, and there must be one for each of its {} whole seconds",
         matrix.rows, seconds);
  if (size_t known = 0; matrix.rows > 0 && !width.compare_exchange_strong(known, matrix.columns) &&
                        known != matrix.columns)
    Fail("its features have {}, and another recording's have {}", Counted(matrix.columns, "column"),
         known);
  Features features(seconds, matrix.columns);
  for (size_t second = 0; second < seconds; ++second) {
    const auto begin = static_cast<ptrdiff_t>(second * matrix.columns);
    const SeriesView row = Slice(matrix.values, begin, begin + matrix.columns);
    if (second < matrix.rows &&
        std::all_of(row.begin(), row.end(), [](double x) { return std::isfinite(x); }))
      features.Set(second, row);
    else
      features.Decline(second, "a feature is missing");
  }
  return features;
}

}  // namespace

Method AdaptMethod(const CustomMethod& custom) {
  if (Trim(custom.name).empty() || Contains(custom.name, ",") || Trim(custom.name) != custom.name)
    FailUsage("{} cannot name a method: it is empty, or has a comma or a space at an end",
              Quoted(custom.name));
  if (!custom.features || !custom.fit)
    FailUsage("the method {} needs both features and fit", Quoted(custom.name));
  Method method{
      .name = custom.name,
      .about = {.summary = "the user's own method",
                .caveat = "The toolkit cannot tell what data a user's method was designed on.",
                .from_user = true}};
  method.extract = [custom,
                    width = std::make_shared<std::atomic<size_t>>(0)](FeatureSource& source) {
    // A copy, since the caller may keep it.
    const Recording recording(std::make_shared<const Trace>(source.windowing().trace()));
    const Matrix matrix =
        AskCaller("computing the features", custom, [&] { return custom.features(recording); });
    return WithContext(custom.name,
                       [&] { return ToFeatures(matrix, recording.seconds(), *width); });
  };
  method.fit = [custom](const Samples& training, const Samples&,
                        const FitOptions&) -> EstimatorPointer {
    std::vector<SeriesView> rows;
    Series spo2;
    std::vector<size_t> subjects;
    for (const Sample& sample : training) {
      rows.push_back(sample.features);
      spo2.push_back(sample.spo2);
      subjects.push_back(sample.subject);
    }
    return std::make_shared<CustomEstimator>(custom, AskCaller("the fit", custom, [&] {
                                               return custom.fit(Stack(rows), spo2, subjects);
                                             }));
  };
  return method;
}

}  // namespace smartphox
