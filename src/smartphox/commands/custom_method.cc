#include "smartphox/commands/custom_method.h"

#include <algorithm>
#include <atomic>

#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/columns.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

template <typename Work>
auto AskCaller(const char* step, const std::string& method, const Work& work) {
  ThrowIfCancelled();
  try {
    return work();
  } catch (...) {
    ThrowIfCancelled();
    throw CallerFault(
        std::current_exception(),
        fmt::format("{}{} failed", step, method.empty() ? "" : " of the method " + Quoted(method)));
  }
}

// A copy, since the caller may keep it.
Recording RecordingOf(const Trace& trace) {
  return Recording(std::make_shared<const Trace>(trace));
}

About AboutUsersMethod(const std::string& name, std::string_view description) {
  if (Trim(name).empty() || Contains(name, ",") || Trim(name) != name)
    FailUsage("{} cannot name a method: it is empty, or has a comma or a space at an end",
              Quoted(name));
  description = Trim(description);
  if (description.ends_with('.')) description.remove_suffix(1);
  return {.summary = std::string(description.empty() ? "the authors' own method" : description),
          .caveat = "The toolkit cannot tell what data the authors' own methods were designed on.",
          .from_user = true};
}

Matrix Stack(const std::vector<SeriesView>& rows) {
  Matrix matrix{rows.size(), rows.front().size()};
  matrix.values.reserve(matrix.rows * matrix.columns);
  for (const SeriesView row : rows)
    matrix.values.insert(matrix.values.end(), row.begin(), row.end());
  return matrix;
}

// Of the caller's features.
struct UsersColumns {
  std::atomic<size_t> count = 0;  // 0 until a recording has given a row.
  std::vector<size_t> kept;       // Empty until the whole study has been seen.
};
using SharedColumns = std::shared_ptr<UsersColumns>;

class CustomEstimator : public Estimator {
 public:
  CustomEstimator(std::string name, CustomMethod::Predictor predict, SharedColumns columns,
                  std::string description = "")
      : name_(std::move(name)),
        predict_(std::move(predict)),
        columns_(std::move(columns)),
        description_(std::move(description)) {}

  double Estimate(SeriesView features) const override { return EstimateAll({features}).at(0); }
  Series EstimateAll(const std::vector<SeriesView>& rows) const override {
    return AskCaller("the prediction", name_, [&] { return predict_(Stack(rows)); });
  }
  Json Parameters() const override {
    return {{"columns", columns_->count.load()},
            {"kept_columns", columns_->kept},
            {"description", description_}};
  }
  const CustomMethod::Predictor& predictor() const { return predict_; }

 private:
  std::string name_;
  CustomMethod::Predictor predict_;
  SharedColumns columns_;
  std::string description_;
};

void CheckShape(const Matrix& matrix, size_t seconds, UsersColumns& columns) {
  if (matrix.values.size() != matrix.rows * matrix.columns ||
      (matrix.rows > 0 && matrix.columns == 0))
    Fail("{} values are no features of {} rows by {} columns", matrix.values.size(), matrix.rows,
         matrix.columns);
  // Rounding the duration up gives one row more, and a row for each frame many more.
  if (matrix.rows > seconds + 1)
    Fail("there are {} rows of features, and there must be one for each of its {} whole seconds",
         matrix.rows, seconds);
  if (size_t known = 0; matrix.rows > 0 &&
                        !columns.count.compare_exchange_strong(known, matrix.columns) &&
                        known != matrix.columns)
    Fail("its features have {}, and another recording's have {}", Counted(matrix.columns, "column"),
         known);
}

Features ToFeatures(Matrix matrix, size_t seconds, UsersColumns& columns) {
  CheckShape(matrix, seconds, columns);
  std::ranges::replace_if(
      matrix.values, [](double x) { return std::isinf(x); }, kMissing);
  Features features(seconds, matrix.rows > 0 ? matrix.columns : 0);
  for (size_t second = 0; second < seconds; ++second) {
    if (second >= matrix.rows) {
      features.Decline(second, "the features end before this second");
      continue;
    }
    const SeriesView row =
        SeriesView(matrix.values).subspan(second * matrix.columns, matrix.columns);
    if (std::ranges::all_of(row, IsMissing))
      features.Decline(second, "every feature is missing");
    else
      features.Set(second, row);
  }
  return columns.kept.empty() ? features : WithColumns(features, columns.kept);
}

auto ExtractorOf(const std::string& name, const FeatureFunction& features,
                 const SharedColumns& columns) {
  return [=](FeatureSource& source) {
    const Recording recording = RecordingOf(source.windowing().trace());
    Matrix matrix = AskCaller("computing the features", name, [&] { return features(recording); });
    const auto convert = [&] {
      return ToFeatures(std::move(matrix), recording.seconds(), *columns);
    };
    return name.empty() ? convert() : WithContext(name, convert);
  };
}

}  // namespace

Method AdaptFeatures(const FeatureFunction& features) {
  if (!features) FailUsage("a function for the features is needed");
  return {.name = "the features",
          .extract = ExtractorOf("", features, std::make_shared<UsersColumns>())};
}

Method AdaptMethod(const CustomMethod& custom) {
  Method method{.name = custom.name, .about = AboutUsersMethod(custom.name, custom.description)};
  if (!custom.features || !custom.fit)
    FailUsage("the method {} needs both features and fit", Quoted(custom.name));
  const auto columns = std::make_shared<UsersColumns>();
  method.extract = ExtractorOf(custom.name, custom.features, columns);
  method.keep_columns = [custom, columns](const std::vector<size_t>& kept) {
    columns->kept = kept;
    if (custom.columns_kept)
      AskCaller("choosing the columns", custom.name, [&] { custom.columns_kept(kept); });
  };
  method.fit = [custom, columns](const Samples& training, const Samples&,
                                 const FitOptions&) -> EstimatorPointer {
    std::vector<SeriesView> rows;
    Series spo2;
    std::vector<size_t> subjects;
    for (const Sample& sample : training) {
      rows.push_back(sample.features);
      spo2.push_back(sample.spo2);
      subjects.push_back(sample.subject);
    }
    const auto fit = [&] { return custom.fit(Stack(rows), spo2, subjects); };
    return std::make_shared<CustomEstimator>(custom.name, AskCaller("the fit", custom.name, fit),
                                             columns, custom.description);
  };
  return method;
}

Method AdaptMethod(const CustomVitalMethod& custom) {
  Method method{custom.name, AboutUsersMethod(custom.name, custom.description), nullptr};
  for (const Quantity* quantity : {&kHeartRate, &kBreathing}) {
    if (custom.quantity == quantity->option || custom.quantity == quantity->key)
      method.quantity = quantity;
  }
  if (method.quantity == nullptr)
    FailUsage("the quantity of {} must be heart-rate or breathing, not {}", Quoted(custom.name),
              Quoted(custom.quantity));
  if (!custom.measure) FailUsage("the method {} needs a function", Quoted(custom.name));
  method.measure = [custom, highest = method.quantity->highest](VitalSource& source) {
    const Recording recording = RecordingOf(source.trace);
    Series rates =
        AskCaller("computing the rates", custom.name, [&] { return custom.measure(recording); });
    if (rates.size() > recording.seconds() + 1)
      Fail("{}: there are {} rates, and there must be one for each of its {} whole seconds",
           custom.name, rates.size(), recording.seconds());
    rates.resize(recording.seconds(), kMissing);
    for (double& rate : rates)
      rate = std::isfinite(rate) ? std::clamp(rate, 0.0, highest) : kMissing;
    return Rate{rates, kMissing, "the method gave no rate, or there is no pulse"};
  };
  return method;
}

CustomMethod::Predictor PredictorOf(const Estimator& estimator) {
  return dynamic_cast<const CustomEstimator&>(estimator).predictor();
}

AdaptedModel AdaptModel(const CustomModel& custom) {
  if (!custom.features || !custom.predict) FailUsage("the model needs both features and predict");
  return WithContext("the model", [&] {
    const Json json = ParseJson(custom.json);
    const auto method = std::make_shared<Method>();
    const auto columns = std::make_shared<UsersColumns>();
    std::string description;
    ReadFields([&] {
      description = json.at("parameters").value("description", "");
      method->name = json.at("method");
      columns->count = json.at("parameters").at("columns").get<size_t>();
      json.at("parameters").at("kept_columns").get_to(columns->kept);
    });
    if (columns->kept.empty() || std::ranges::max(columns->kept) >= columns->count)
      Fail("is damaged: it keeps columns that its features do not have");
    method->about = AboutUsersMethod(method->name, description);
    method->feature_count = columns->kept.size();
    method->extract = ExtractorOf(method->name, custom.features, columns);
    method->load = [name = method->name, predict = custom.predict,
                    columns](const Json&) -> EstimatorPointer {
      return std::make_shared<CustomEstimator>(name, predict, columns);
    };
    return AdaptedModel{method, {"the model", ParseModel(custom.json, method.get())}};
  });
}

}  // namespace smartphox
