#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "smartphox/core/error.h"
#include "smartphox/core/series.h"

namespace smartphox {

using testing::HasSubstr;

// The message of the Error that `work` throws, or "no error".
template <typename Work>
std::string ErrorOf(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

template <typename Function>
Series Sampled(double seconds, double rate_hz, const Function& function) {
  Series values;
  while (values.size() < seconds * rate_hz) values.push_back(function(values.size() / rate_hz));
  return values;
}

// Missing values are written as NAN.
inline auto Equals(const Series& expected, double tolerance = 1e-9) {
  return testing::Pointwise(testing::NanSensitiveDoubleNear(tolerance), expected);
}

}  // namespace smartphox
