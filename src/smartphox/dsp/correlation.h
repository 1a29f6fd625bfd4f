#pragma once

#include "smartphox/core/series.h"

namespace smartphox {

// Element k is for the lag k + 1 - a.size(), which pairs a[i] with b[i + lag].
struct LagCorrelations {
  Series pairs;      // How many have both values.
  Series pearson_r;  // Missing where either side is constant.
};

// At every lag with an overlap, passing over missing values. It works by Fourier transform, so the
// time grows as n log n. The values should be of about unit size around 0.
LagCorrelations CorrelateAtEveryLag(SeriesView a, SeriesView b);

}  // namespace smartphox
