#include "smartphox/dataset/plain_signals.h"

namespace smartphox {

Features PlainSignals(const Windowing& windowing) {
  std::vector<AcDc> channels;
  std::vector<std::vector<ChannelFault>> faults;
  for (const int channel : {kRed, kGreen, kBlue}) {
    channels.emplace_back(windowing, windowing.Levels({}, channel));
    faults.push_back(windowing.Faults({}, channel));
  }
  Features signals = windowing.Start(kPlainSignals.size());
  for (const size_t second : windowing.usable()) {
    const auto level = [&](int channel) { return channels[channel].dc[second]; };
    const auto pulse = [&](int channel) {
      return faults[channel][windowing.Slot(second)].Any() ? kMissing
                                                           : channels[channel].Perfusion(second);
    };
    signals.Set(second,
                std::array{level(kRed), level(kGreen), level(kBlue), pulse(kGreen) / pulse(kRed),
                           pulse(kBlue) / pulse(kRed), pulse(kBlue) / pulse(kGreen)});
  }
  return signals;
}

}  // namespace smartphox
