#pragma once

#include <array>
#include <string>
#include <vector>

#include "smartphox/trace/colour_table/channels.h"

// Brings a device's values to a trace's scale of 0 to 255.

namespace smartphox {

struct SignalChannel {
  std::string name;  // For messages.
  Series values;     // Empty if the table lacks the channel. A lost sample is missing.
};
using SignalChannels = std::array<SignalChannel, 3>;

// A camera's values stay as they are. A sensor's are multiplied by one factor, which keeps each
// channel's relative pulse and so their ratio. The factor follows from the device's full scale,
// and not from this recording's level, so that the recordings of one device stay comparable. A wave
// that was filtered or stretched has lost its level, and is given one. `full_scale` may be missing.
// Notes the scale and any warnings in `capture`.
void BringToScale(SignalChannels& channels, SignalSource source, double full_scale, double rate_hz,
                  Capture& capture);

}  // namespace smartphox
