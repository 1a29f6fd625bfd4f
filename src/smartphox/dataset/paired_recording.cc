#include "smartphox/dataset/paired_recording.h"

#include <algorithm>

#include "smartphox/dsp/windows.h"

namespace smartphox {

bool PairedRecording::Fits(double centre_s, double window_s) const {
  return WindowFits(centre_s - StartS(), window_s, UsedS());
}

size_t PairedRecording::PairedSeconds() const {
  size_t count = 0;
  for (size_t second = 0; second < reference.spo2.size(); ++second) {
    const bool has_reading =
        !IsMissing(reference.spo2[second]) || !IsMissing(reference.pulse[second]);
    if (has_reading && Fits(second, 0)) ++count;
  }
  return count;
}

bool PairedRecording::SharesTimeWith(const PairedRecording& other, double later_s) const {
  const double shared_s =
      std::min(EndS() + later_s, other.EndS()) - std::max(StartS() + later_s, other.StartS());
  return shared_s > 0.5 * std::min(UsedS(), other.UsedS());
}

bool PairedRecording::SharesLogWith(const PairedRecording& other) const {
  return !reference.single_reading && reference.fault.empty() && other.reference.fault.empty() &&
         reference.readings_sha256 == other.reference.readings_sha256;
}

bool PairedRecording::SharesReadingsWith(const PairedRecording& other) const {
  return SharesLogWith(other) &&
         SharesTimeWith(other, reference.alignment.offset_s - other.reference.alignment.offset_s);
}

}  // namespace smartphox
