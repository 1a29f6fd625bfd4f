#include "smartphox/calibration/vital_methods.h"

#include "smartphox/vitals/heart_rate_methods.h"

namespace smartphox {
namespace {

std::vector<Method> MakeVitalMethods() {
  std::vector<Method> methods;
  for (const HeartRateMethod& method : HeartRateMethods()) {
    const bool is_own = methods.empty();
    const char* paper = std::string_view(method.name) == "scully" ? "scully2012" : "po2015";
    // The published methods find peaks in noise too.
    const auto measure = [&method](VitalSource& source) {
      const Rate& own = source.pulse.heart_rate;
      return IsMissing(own.overall) ? own : method.measure(source.trace, source.pulse);
    };
    methods.push_back(
        {method.name, is_own ? About() : About{.papers = {paper}}, &kHeartRate, measure, is_own});
  }
  const Breathing none;
  for (size_t k = 0; k < none.ByName().size(); ++k) {
    const auto measure = [k](VitalSource& source) {
      if (!source.breathing) source.breathing = MeasureBreathing(source.pulse);
      return *source.breathing->ByName()[k].second;
    };
    methods.push_back({none.ByName()[k].first,
                       About{.papers = std::vector<std::string>{"scully2012", "chon2009"}},
                       &kBreathing, measure, true});
  }
  for (const auto& variability : {std::pair{&kRmssd, &Hrv::rmssd_ms}, {&kSdnn, &Hrv::sdnn_ms}}) {
    const auto measure = [figure = variability.second](VitalSource& source) {
      const Hrv hrv = MeasureHrv(source.pulse);
      return Rate{{}, hrv.*figure, hrv.reason};
    };
    methods.push_back({"default", {}, variability.first, measure, true});
  }
  return methods;
}

}  // namespace

std::vector<const Method*> VitalMethodsOf(const Quantity& quantity) {
  static const std::vector<Method> kMethods = MakeVitalMethods();
  std::vector<const Method*> methods;
  for (const Method& method : kMethods) {
    if (method.quantity == &quantity) methods.push_back(&method);
  }
  return methods;
}

std::vector<std::string> VitalMethodNames(const Quantity& quantity) {
  std::vector<std::string> names;
  for (const Method* method : VitalMethodsOf(quantity)) names.push_back(method->name);
  return names;
}

Rate Apply(const Method& method, VitalSource& source) {
  Rate rate = method.measure(source);
  if (method.checks_pulse) return rate;
  for (size_t second = 0; second < rate.per_second.size(); ++second) {
    if (!source.pulse.present[second]) rate.per_second[second] = kMissing;
  }
  rate.overall = Mean(Present(rate.per_second));
  if (IsMissing(rate.overall) && rate.reason.empty()) rate.reason = "this method found no pulse";
  return rate;
}

}  // namespace smartphox
