#include "smartphox/calibration/apply.h"
#include "smartphox/core/error.h"
#include "smartphox/measurement/findings.h"
#include "smartphox/statistics/pairs.h"

namespace smartphox {
namespace {

Rate Summarise(const Series& per_second, const Features& features) {
  Rate rate{per_second, Median(Present(per_second))};
  if (IsMissing(rate.overall)) rate.reason = features.MainReason();
  return rate;
}

std::string DefaultRatioMethod(FeatureSource& source) {
  // A recording of one window has no Meta-ROI.
  const bool by_cells = !source.windowing().trace().cells.empty() &&
                        (!Present(source.MetaRoiRatios().Column(0)).empty() ||
                         source.Map().ratios.MainReason() != kTooNearTheEnd);
  return by_cells ? "meta-roi" : "full-frame";
}

void AddRatios(FeatureSource& source, const Conditions& conditions, const std::string& chosen,
               Oxygen& oxygen) {
  const Trace& trace = source.windowing().trace();
  oxygen.ratio_method = chosen.empty() ? DefaultRatioMethod(source) : chosen;
  for (const Method* method : PlainRatioMethods()) {
    const std::string name = method->name;
    if (const std::string lacks = method->lacks(trace); !lacks.empty()) {
      if (name == chosen) Fail("has {}, which the ratio method {} needs", lacks, name);
      continue;
    }
    const Features features = conditions.Screen(method->extract(source));
    const Rate ratio = Summarise(features.Column(0), features);
    oxygen.ratio_by_method.emplace_back(name, ratio.overall);
    if (name == oxygen.ratio_method) oxygen.ratio = ratio;
  }
  if (trace.cells.empty()) return;
  oxygen.picture = PictureOf(source.Map(), source.windowing());
  oxygen.film = {trace.grid, {}, source.Choices()};
  const Features& ratios = source.Map().ratios;
  oxygen.film.ratios.reserve(ratios.seconds() * ratios.width());
  for (size_t second = 0; second < ratios.seconds(); ++second) {
    for (const double ratio : ratios.Row(second))
      oxygen.film.ratios.push_back(static_cast<float>(ratio));
  }
}

// What speaks against a model whatever the recording.
std::vector<std::string> DoubtsOf(const Model& model) {
  std::vector<std::string> doubts;
  const Validation& validation = model.validation;
  if (model.choice.method->is_constant) {
    doubts.emplace_back("the model is a constant, so its SpO2 does not come from this recording");
  } else if (IsMissing(validation.rmse)) {
    doubts.emplace_back("the model was never tried on a person whom it was not fitted on");
  } else if (validation.rmse >= validation.constant_rmse) {
    doubts.push_back(fmt::format(
        "on people left out of its training the model was no better than a constant (RMSE {:.2f} "
        "against {:.2f})",
        validation.rmse, validation.constant_rmse));
  }
  for (const Problem& problem : model.problems) {
    if (problem.blocking) doubts.push_back("the model's study is void: " + problem.message);
  }
  return doubts;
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

// Of the seconds that are not in doubt, if they are enough to speak for the recording.
void SummariseSpo2(const Annotations& annotations, Oxygen& oxygen) {
  const Series& values = oxygen.spo2.per_second;
  Series sound = values;
  for (size_t second = 0; second < sound.size(); ++second) {
    if (oxygen.IsInDoubt(second)) sound[second] = kMissing;
  }
  const size_t answered = Present(values).size();
  const size_t left = Present(sound).size();
  const bool are_enough = left > 0 && 4 * left >= answered && left >= std::min<size_t>(5, answered);
  const Series& used = are_enough ? sound : values;
  oxygen.spo2.overall = Median(Present(used));
  if (are_enough) oxygen.spo2_min = Min(Present(sound));
  oxygen.interval = {Median(Present(WhereAnswered(oxygen.lower, used))),
                     Median(Present(WhereAnswered(oxygen.upper, used)))};
  if (!are_enough) oxygen.doubts = annotations.Doubts(oxygen.marks);
}

void AddSpo2(const Features& features, const Track& track, const FindingsOptions& options,
             const Model& model, Oxygen& oxygen) {
  oxygen.spo2.per_second = track.value;
  oxygen.lower = track.lower;
  oxygen.upper = track.upper;
  oxygen.marks = track.marks;
  Series ratios(features.seconds(), kMissing);
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (features.Has(second)) ratios[second] = model.estimator->Ratio(features.Row(second));
  }
  // Show the ratio that the SpO2 comes from.
  if (model.estimator->curve() != nullptr && options.ratio_method.empty()) {
    oxygen.ratio = Summarise(ratios, features);
    oxygen.ratio_method = model.choice.method->name;
  }
  if (!IsMissing(options.reference_spo2)) CorrectOffset(options.reference_spo2, oxygen);
  oxygen.spo2 = Summarise(oxygen.spo2.per_second, track.answered);
  SummariseSpo2(track.annotations, oxygen);
}

}  // namespace

std::vector<const Method*> PlainRatioMethods() {
  std::vector<const Method*> methods;
  for (const Method& method : AllMethods()) {
    if (method.default_fit == nullptr || method.feature_count != 1) continue;
    const bool leads = std::string_view(method.name) == kLeadingRatioMethod;
    methods.insert(leads ? methods.begin() : methods.end(), &method);
  }
  return methods;
}

Oxygen MeasureOxygen(FeatureSource& source, const Pulse& pulse, const FindingsOptions& options,
                     Annotations& annotations) {
  const std::optional<Model>& model = options.model;
  const Trace& trace = source.windowing().trace();
  const Series none(source.windowing().seconds(), kMissing);
  Oxygen oxygen{.spo2 = {none, kMissing,
                         "a calibration for this phone is needed; fit one with smartphox-calibrate "
                         "and give it with --model"},
                .marks = std::vector<Mark>(none.size()),
                .lower = none,
                .upper = none};
  AddRatios(source, Conditions(pulse), options.ratio_method, oxygen);
  if (!model) return oxygen;
  const Method& method = *model->choice.method;
  if (const std::string lacks = method.lacks(trace); !lacks.empty())
    Fail("has {}, which the model's method, {}, needs", lacks, method.name);
  oxygen.method = model->choice.name;
  Conditions conditions(pulse, source.windowing());
  for (const std::string& doubt : DoubtsOf(*model))
    conditions.annotations.Add({AnnotationKind::kWeakModel, doubt});
  const Features features = conditions.Screen(method.extract(source));
  const Track track = Apply(*model, features, conditions);
  AddSpo2(features, track, options, *model, oxygen);
  annotations = track.annotations;
  oxygen.assumes_lock = model->ReadsLevels() && !IsMissing(oxygen.spo2.overall) &&
                        !source.windowing().assessment().CanTellExposure() &&
                        annotations.Find(AnnotationKind::kAutoExposure) == nullptr;
  return oxygen;
}

}  // namespace smartphox
