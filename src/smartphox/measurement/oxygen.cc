#include "smartphox/measurement/oxygen.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"

namespace smartphox {
namespace {

Features WherePulsing(Features features, const Pulse& pulse) {
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (features.Has(second) && !pulse.present[second])
      features.Decline(second, "there is no pulse");
  }
  return features;
}

Rate Summarise(const Series& per_second, const Features& features) {
  Rate rate{per_second, Median(Present(per_second))};
  if (IsMissing(rate.overall)) rate.reason = features.MainReason();
  return rate;
}

void AddRatio(FeatureSource& source, const Pulse& pulse, Oxygen& oxygen) {
  const bool has_cells = !source.windowing().trace().cells.empty();
  // A recording of one window has no Meta-ROI.
  const bool by_cells = has_cells && (!Present(source.MetaRoiRatios().Column(0)).empty() ||
                                      source.Map().ratios.MainReason() != kTooNearTheEnd);
  const Features features =
      WherePulsing(by_cells ? source.MetaRoiRatios() : FullFrameRatio(source.windowing()), pulse);
  oxygen.ratio_method = by_cells ? "meta-roi" : "full-frame";
  oxygen.ratio = Summarise(features.Column(0), features);
  if (has_cells) oxygen.picture = PictureOf(source.Map(), source.windowing());
}

void CorrectOffset(double reference, Oxygen& oxygen) {
  Series& spo2 = oxygen.spo2.per_second;
  oxygen.personal_offset =
      reference - Mean(Present(Slice(spo2, 0, std::lround(kPersonalReadingS) + 1)));
  if (IsMissing(oxygen.personal_offset))
    Fail("its first {:g} s give no SpO2, so the reference reading cannot be used",
         kPersonalReadingS);
  for (Series* series : {&spo2, &oxygen.lower, &oxygen.upper}) {
    for (double& value : *series) value = ClampSpo2(value + oxygen.personal_offset);
  }
}

void AddSpo2(const Features& features, const Model& model, double reference, Oxygen& oxygen,
             std::vector<std::string>& warnings) {
  size_t outside = 0;
  Series ratios(features.seconds(), kMissing);
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (!features.Has(second)) continue;
    const double estimate = oxygen.spo2.per_second[second] = model.Estimate(features.Row(second));
    std::tie(oxygen.lower[second], oxygen.upper[second]) = model.Interval(estimate);
    if (!model.IsWithinTraining(features.Row(second))) ++outside;
    ratios[second] = model.estimator->Ratio(features.Row(second));
  }
  if (model.estimator->curve() != nullptr) {  // Show the ratio that the SpO2 comes from.
    oxygen.ratio = Summarise(ratios, features);
    oxygen.ratio_method = model.choice.method->name;
  }
  if (!IsMissing(reference)) CorrectOffset(reference, oxygen);
  oxygen.spo2 = Summarise(oxygen.spo2.per_second, features);
  const size_t answered = Present(oxygen.spo2.per_second).size();
  if (answered == 0 && outside > 0)
    oxygen.spo2.reason = "its features are outside what the model can answer for";
  if (answered == 0) warnings.push_back("no SpO2: " + oxygen.spo2.reason);
  if (const auto warning = ExtrapolationWarning(outside, answered)) warnings.push_back(*warning);
}

}  // namespace

Oxygen MeasureOxygen(const Trace& trace, const Pulse& pulse, const FindingsOptions& options,
                     std::vector<std::string>& warnings) {
  const std::optional<Model>& model = options.model;
  FeatureSource source(trace, model ? model->features : options.features);
  const Series none(source.windowing().seconds(), kMissing);
  Oxygen oxygen{.spo2 = {none, kMissing,
                         "a calibration for this phone is needed; fit one with smartphox-calibrate "
                         "and give it with --model"},
                .lower = none,
                .upper = none};
  AddRatio(source, pulse, oxygen);
  if (IsMissing(oxygen.ratio.overall) && !pulse.beats.empty())
    warnings.push_back("no ratio: " + oxygen.ratio.reason);
  if (!model) {
    warnings.push_back("no SpO2: " + oxygen.spo2.reason);
    return oxygen;
  }
  const Method& method = *model->choice.method;
  if (const std::string lacks = method.lacks(trace); !lacks.empty())
    Fail("has {}, which the model's method, {}, needs", lacks, method.name);
  oxygen.method = model->choice.name;
  Append(warnings, CompareSettings(model->settings, SettingsOf(trace)));
  if (model->synthetic)
    warnings.emplace_back(
        "the model was fitted on synthetic data, so its SpO2 says nothing about a person");
  if (method.feature_count == 0)
    warnings.emplace_back("the model is a constant, so its SpO2 does not come from this recording");
  AddSpo2(WherePulsing(method.extract(source), pulse), *model, options.reference_spo2, oxygen,
          warnings);
  return oxygen;
}

}  // namespace smartphox
