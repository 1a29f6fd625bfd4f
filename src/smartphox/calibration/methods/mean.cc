#include "smartphox/calibration/method.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

class Constant : public Estimator {
 public:
  explicit Constant(double spo2) : spo2_(spo2) {}
  double Estimate(SeriesView /*features*/) const override { return spo2_; }
  Json Parameters() const override { return {{"spo2", spo2_}}; }

 private:
  double spo2_;
};

EstimatorPointer FitMean(const std::vector<const SubjectMoments*>& subjects,
                         const FitOptions& /*options*/) {
  Moments all(1);
  for (const SubjectMoments* subject : subjects) all.Add(subject->whole);
  return std::make_shared<Constant>(all.Mean(0));
}

}  // namespace

Method MeanMethod() {
  return {
      .name = "mean",
      .about = {"the constant baseline, which is the training subjects' mean SpO2"},
      .is_constant = true,
      .extract = [](FeatureSource& source) { return Features(source.windowing().seconds(), 0); },
      .fit_moments = FitMean,
      .load = [](const Json& json) -> EstimatorPointer {
        return std::make_shared<Constant>(json.at("spo2").get<double>());
      }};
}

}  // namespace smartphox
