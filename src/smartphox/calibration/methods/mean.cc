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

EstimatorPointer FitMean(const Samples& training, const Samples& /*validation*/,
                         const FitOptions& /*options*/) {
  double sum = 0;
  for (const Sample& sample : training) sum += sample.spo2;
  return std::make_shared<Constant>(sum / training.size());
}

}  // namespace

Method MeanMethod() {
  return {
      .name = "mean",
      .about = {"the constant baseline, which is the training subjects' mean SpO2"},
      .is_constant = true,
      .extract = [](FeatureSource& source) { return Features(source.windowing().seconds(), 0); },
      .fit = FitMean,
      .load = [](const Json& json) -> EstimatorPointer {
        return std::make_shared<Constant>(json.at("spo2").get<double>());
      }};
}

}  // namespace smartphox
