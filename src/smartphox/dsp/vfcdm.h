#pragma once

#include "smartphox/core/series.h"

namespace smartphox {

struct Modulation {
  Series amplitude;
  Series frequency_hz;
};

// Variable-frequency complex demodulation (VFCDM) of the component near `centre_hz`, which may
// drift and is given for each sample.
//
// Stage one multiplies by exp(-i * phase of the centre) and low-passes, which isolates the
// component and gives its instantaneous frequency. Stage two demodulates the component again, now
// along that frequency and with half the bandwidth: the carrier follows the modulation, so what
// remains is narrow and most noise is shut out.
// The result has every `stride`th sample.
Modulation Vfcdm(SeriesView signal, SeriesView centre_hz, double bandwidth_hz, double rate_hz,
                 size_t stride = 1);

}  // namespace smartphox
