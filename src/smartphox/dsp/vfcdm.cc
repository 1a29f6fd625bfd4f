#include "smartphox/dsp/vfcdm.h"

#include <complex>

#include "smartphox/dsp/butterworth.h"

namespace smartphox {

Modulation Vfcdm(SeriesView signal, SeriesView centre_hz, double bandwidth_hz, double rate_hz,
                 size_t stride) {
  // Zeros beyond the ends: reflecting would carry the double-frequency term into the result.
  const auto margin = static_cast<size_t>(4 * rate_hz / bandwidth_hz) + 1;
  Series real(signal.size() + 2 * margin);
  Series imaginary(real.size());
  std::complex<double> carrier = 1;
  std::complex<double> turn;
  for (size_t i = 0; i < signal.size(); ++i) {
    if (i % stride == 0) turn = std::polar(1.0, -kTwoPi * centre_hz[i] / rate_hz);
    real[margin + i] = signal[i] * carrier.real();
    imaginary[margin + i] = signal[i] * carrier.imag();
    carrier *= turn;
  }
  const Butterworth first = Butterworth::LowPass(4, bandwidth_hz, rate_hz);
  real = first.ZeroPhase(real);
  imaginary = first.ZeroPhase(imaginary);

  // Demodulated along its own phase, the component is its amplitude. So stage two only filters.
  Series size(real.size());
  for (size_t i = 0; i < size.size(); ++i)
    size[i] = 2 * std::sqrt(Square(real[i]) + Square(imaginary[i]));
  size = Butterworth::LowPass(2, bandwidth_hz / 2, rate_hz).ZeroPhase(size);

  Modulation modulation;
  const auto at = [&](size_t i) { return std::complex(real[i], imaginary[i]); };
  for (size_t i = 0; i < signal.size(); i += stride) {
    const double turned = std::arg(at(margin + i + 1) * std::conj(at(margin + i - 1))) / 2;
    modulation.amplitude.push_back(size[margin + i]);
    modulation.frequency_hz.push_back(centre_hz[i] + turned * rate_hz / kTwoPi);
  }
  return modulation;
}

}  // namespace smartphox
