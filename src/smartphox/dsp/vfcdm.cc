#include "smartphox/dsp/vfcdm.h"

#include <algorithm>
#include <complex>

#include "smartphox/dsp/butterworth.h"

namespace smartphox {
namespace {

struct Component {
  Series amplitude;
  Series phase;  // Unwrapped, with the carrier's.
};

Component Demodulate(SeriesView signal, SeriesView carrier_phase, const Butterworth& low_pass) {
  // Zeros beyond the ends: reflecting would carry the double-frequency term into the result.
  const size_t margin = signal.size() / 8 + 1;
  Series real(signal.size() + 2 * margin);
  Series imaginary(real.size());
  for (size_t i = 0; i < signal.size(); ++i) {
    real[margin + i] = signal[i] * std::cos(carrier_phase[i]);
    imaginary[margin + i] = -signal[i] * std::sin(carrier_phase[i]);
  }
  real = low_pass.ZeroPhase(real);
  imaginary = low_pass.ZeroPhase(imaginary);
  Component component;
  double phase = 0;
  for (size_t i = 0; i < signal.size(); ++i) {
    const std::complex<double> value(real[margin + i], imaginary[margin + i]);
    phase += std::remainder(std::arg(value) - phase, kTwoPi);
    component.amplitude.push_back(2 * std::abs(value));
    component.phase.push_back(carrier_phase[i] + phase);
  }
  return component;
}

}  // namespace

Modulation Vfcdm(SeriesView signal, SeriesView centre_hz, double bandwidth_hz, double rate_hz) {
  if (signal.size() < 2) return {};
  Series centre_phase(signal.size());
  for (size_t i = 1; i < signal.size(); ++i) {
    centre_phase[i] = centre_phase[i - 1] + kTwoPi * centre_hz[i] / rate_hz;
  }
  const Component first =
      Demodulate(signal, centre_phase, Butterworth::LowPass(4, bandwidth_hz, rate_hz));
  Series isolated(signal.size());
  for (size_t i = 0; i < signal.size(); ++i)
    isolated[i] = first.amplitude[i] * std::cos(first.phase[i]);
  const Component second =
      Demodulate(isolated, first.phase, Butterworth::LowPass(2, bandwidth_hz / 2, rate_hz));

  Modulation modulation{second.amplitude, Series(signal.size())};
  for (size_t i = 0; i < signal.size(); ++i) {
    const size_t from = i == 0 ? 0 : i - 1;
    const size_t to = std::min(i + 1, signal.size() - 1);
    modulation.frequency_hz[i] =
        (second.phase[to] - second.phase[from]) / (to - from) * rate_hz / kTwoPi;
  }
  return modulation;
}

}  // namespace smartphox
