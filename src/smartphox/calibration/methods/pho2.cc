// PhO2 (Bui 2020): a ratio with chromophore compensation, and a curve.
#include <algorithm>

#include "smartphox/calibration/method.h"
#include "smartphox/dsp/least_squares.h"
#include "smartphox/io/files/json.h"
#include "smartphox/oximetry/pho2_features.h"

namespace smartphox {
namespace {

// Skin pigment and tissue absorb too, and the paper subtracts them in proportion to the red level:
// R = (red - k1 * tau_ir) / (infrared - k2 * tau_r) - k3 * gamma, with k1 = k2.
struct Gains {
  double k1 = 0;
  double k3 = 0;

  double Ratio(SeriesView f) const {
    // The floor keeps a faint pulse from dividing by zero.
    const double lower =
        std::max(f[kInfraredPerfusion] - k1 * f[kRedBehindRed], f[kInfraredPerfusion] / 4);
    return (f[kRedPerfusion] - k1 * f[kRedBehindInfrared]) / lower - k3 * f[kRedOfFrame];
  }
};

class Pho2Estimator : public Estimator {
 public:
  Pho2Estimator(Gains gains, Curve curve) : gains_(gains), curve_(std::move(curve)) {}
  double Estimate(SeriesView features) const override { return curve_(Ratio(features)); }
  Json Parameters() const override {
    return {{"k1", gains_.k1}, {"k3", gains_.k3}, {"curve", CurveToJson(curve_)}};
  }
  const Curve* curve() const override { return &curve_; }
  double Ratio(SeriesView features) const override { return gains_.Ratio(features); }

 private:
  Gains gains_;
  Curve curve_;
};

Series RatiosOf(const Samples& samples, Gains gains) {
  Series ratios;
  for (const Sample& sample : samples) ratios.push_back(gains.Ratio(sample.features));
  return ratios;
}

// Together with a line, which cannot run away as a rational curve can.
Gains FitGains(const Samples& samples, const Series& spo2) {
  constexpr double kUnit = 1e-3;  // Perfusions are a few of these.
  const Curve line = FitCurve(RatiosOf(samples, {}), spo2, {});
  const size_t stride = samples.size() / 3000 + 1;
  const Series p = MinimiseSquares({line.a, line.b, 0, 0}, samples.size() / stride,
                                   [&](SeriesView q, std::span<double> residuals) {
                                     for (size_t i = 0; i < residuals.size(); ++i) {
                                       const SeriesView f = samples[i * stride].features;
                                       residuals[i] = q[0] +
                                                      q[1] * Gains{kUnit * q[2], 0}.Ratio(f) -
                                                      q[3] * f[kRedOfFrame] - spo2[i * stride];
                                     }
                                   });
  return std::abs(p[1]) > 1e-6 ? Gains{kUnit * p[2], p[3] / p[1]} : Gains();
}

EstimatorPointer FitPho2(const Samples& training, const Samples& /*validation*/,
                         const FitOptions& options) {
  Series spo2;
  for (const Sample& sample : training) spo2.push_back(sample.spo2);
  const Gains gains = FitGains(training, spo2);
  return std::make_shared<Pho2Estimator>(gains,
                                         FitCurve(RatiosOf(training, gains), spo2, options.curve));
}

EstimatorPointer LoadPho2(const Json& json) {
  return std::make_shared<Pho2Estimator>(Gains{json.at("k1"), json.at("k3")},
                                         CurveFromJson(json.at("curve")));
}

}  // namespace

Method Pho2Method() {
  return {
      .name = "pho2",
      .about =
          {"a peak-to-peak ratio with chromophore compensation, without distorted windows (Bui "
           "2020)",
           {"bui2020"}},
      .feature_count = kPho2FeatureCount,
      .default_fit = "rational-ransac",
      .reads_levels = true,
      .uses_channels = true,
      .extract = [](FeatureSource& source) { return Pho2Features(source.windowing()); },
      .fit = FitPho2,
      .load = LoadPho2,
      .feature_names = {"perfusion behind the red filter", "perfusion behind the infrared filter",
                        "red level behind the red filter", "red level behind the infrared filter",
                        "red level of the frame"}};
}

}  // namespace smartphox
