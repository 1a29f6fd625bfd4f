#pragma once

#include "call.h"
#include "smartphox/custom.h"

// A user's Python code in the forms that the library takes. The call's host is a MethodHost of
// _hosting.py, which knows each function and each fitted estimator by a number.

namespace smartphox::python {

using SharedCall = std::shared_ptr<Call>;

FeatureFunction HostedFeatures(const SharedCall& call, size_t number);
std::vector<CustomMethod> HostedMethods(const SharedCall& call, py::handle host);
std::vector<CustomVitalMethod> HostedVitalMethods(const SharedCall& call, py::handle host);
std::optional<CustomModel> HostedModel(const SharedCall& call, py::handle host);

// The host's number of the estimator behind it.
size_t NumberOf(const CustomMethod::Predictor& predictor);

}  // namespace smartphox::python
