#include "smartphox/calibration/method_table.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {

// One line for each method, in the order of the reports: the function in methods/ that returns it.
#define SMARTPHOX_METHODS(X) \
  X(MeanMethod)              \
  X(MetaRoiMethod)           \
  X(WeightedCellsMethod)     \
  X(FullFrameMethod)         \
  X(CentralMethod)           \
  X(MaxAcMethod)             \
  X(ScullyMethod)            \
  X(Pho2Method)              \
  X(CnnMethod)               \
  X(MultichannelMethod)

#define SMARTPHOX_DECLARE(function) Method function();
SMARTPHOX_METHODS(SMARTPHOX_DECLARE)

const std::vector<Method>& AllMethods() {
#define SMARTPHOX_CALL(function) function(),
  static const std::vector<Method> kMethods = {SMARTPHOX_METHODS(SMARTPHOX_CALL)};
  return kMethods;
}

std::string MethodChoice::FullName() const {
  if (method == nullptr) return name;
  return fit.empty() ? method->name : fmt::format("{}:{}", method->name, fit);
}

About MethodChoice::Describe(const FeatureOptions& features, const FitOptions& options) const {
  if (method == nullptr)
    return {"whichever quick method validates best among each fold's training subjects"};
  About about = method->about;
  if (method->departures != nullptr) about.departures = method->departures(features);
  if (method->uses_depth) about.summary += fmt::format(", Z = {}", features.depth);
  if (method->slow) about.summary += fmt::format(", at most {} epochs", options.epochs);
  if (fit.empty()) return about;
  const CurveOptions curve = WithFit({});
  about.summary += fmt::format(", with a {}{} fit", curve.rational ? "rational" : "linear",
                               curve.ransac ? " RANSAC" : "");
  if (curve.ransac) about.papers.push_back("fischler1981");
  return about;
}

CurveOptions MethodChoice::WithFit(CurveOptions options) const {
  options.rational = fit.starts_with("rational");
  options.ransac = fit.ends_with("-ransac");
  return options;
}

MethodChoice ParseMethod(const std::string& name) {
  const size_t colon = name.find(':');
  const std::string base = name.substr(0, colon);
  MethodChoice choice{name};
  for (const Method& method : AllMethods()) {
    if (method.name == base) choice.method = &method;
  }
  if (choice.method == nullptr && base != "auto")
    FailUsage("there is no method {}; choose from {}", Quoted(base), MethodNames());
  const char* default_fit = choice.method == nullptr ? nullptr : choice.method->default_fit;
  if (default_fit != nullptr)
    choice.fit = colon == std::string::npos ? default_fit : name.substr(colon + 1);
  if (default_fit == nullptr && colon != std::string::npos)
    FailUsage("{} is not a ratio method, so it takes no fit", base);
  if (default_fit != nullptr &&
      !IsOneOf(choice.fit, {"linear", "linear-ransac", "rational", "rational-ransac"})) {
    FailUsage("there is no fit {}; choose from linear, linear-ransac, rational, rational-ransac",
              Quoted(choice.fit));
  }
  return choice;
}

const Method& MethodWithFeatures(const std::string& name) {
  const Method* method = ParseMethod(name).method;
  if (method == nullptr || method->is_constant) FailUsage("{} has no features of its own", name);
  return *method;
}

std::vector<MethodChoice> QuickMethods() {
  std::vector<MethodChoice> choices;
  for (const Method& method : AllMethods()) {
    if (!method.slow) choices.push_back(ParseMethod(method.name));
  }
  return choices;
}

std::string MethodNames() {
  std::string names;
  for (const Method& method : AllMethods()) names += fmt::format("{}, ", method.name);
  return names + "auto";
}

std::vector<const Method*> MethodsOf(const std::vector<MethodChoice>& choices) {
  std::vector<const Method*> methods;
  for (const MethodChoice& choice : choices) {
    for (const MethodChoice& part :
         choice.method == nullptr ? QuickMethods() : std::vector{choice}) {
      if (!IsAmong(methods, part.method)) methods.push_back(part.method);
    }
  }
  return methods;
}

}  // namespace smartphox
