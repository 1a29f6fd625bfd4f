#pragma once

#include <string>

#include "smartphox/core/series.h"

namespace smartphox {

struct Alignment {
  double offset_s = 0;
  std::string method;            // "given", "auto", "clock" or "audio".
  double confidence = kMissing;  // 0 to 1, for "auto".
  std::string detail;

  std::string Describe() const;
};

}  // namespace smartphox
