#pragma once

#include <string>
#include <vector>

#include "smartphox/calibration/method.h"

namespace smartphox {

const std::vector<Method>& AllMethods();

// The method that is the constant baseline.
inline constexpr const char* kBaselineName = "mean";

// A method as a user names it, such as "meta-roi:rational-ransac".
struct MethodChoice {
  std::string name;
  const Method* method = nullptr;  // Null for "auto".
  std::string fit;                 // Empty unless it is a ratio method.

  // The name with its fit spelt out.
  std::string FullName() const;
  // What it estimates from, with its fit and its source.
  About Describe(const FeatureOptions& features, const FitOptions& options) const;
  CurveOptions WithFit(CurveOptions options) const;
};

MethodChoice ParseMethod(const std::string& name);
// Throws UsageError for "auto" and the constant.
const Method& MethodWithFeatures(const std::string& name);
// Each with its paper's fit. "auto" chooses among these.
std::vector<MethodChoice> QuickMethods();

// "mean, meta-roi, ..., auto".
std::string MethodNames();

// The methods whose features these choices need, each once.
std::vector<const Method*> MethodsOf(const std::vector<MethodChoice>& choices);

}  // namespace smartphox
