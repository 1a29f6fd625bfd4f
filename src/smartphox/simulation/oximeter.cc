#include "smartphox/simulation/oximeter.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/io/times/date.h"

namespace smartphox {

std::string SimulateLog(const Physiology& person, OximeterModel model, int late_s, double lag_s,
                        double seconds, Random& random) {
  constexpr int kSearchingS = 3;
  constexpr double kTenOClockS = 36000;
  const double bias = random.Normal(0, 0.4);
  std::string log = model == OximeterModel::kCms50e ? "DATE,TIME,SPO2,PULSE\r\n" : "";
  for (int second = late_s; second <= seconds; ++second) {
    const bool reading = second >= late_s + kSearchingS;
    const double at_s = second - lag_s;
    const double smooth = (person.Spo2(at_s - 2) + person.Spo2(at_s) + person.Spo2(at_s + 2)) / 3;
    const auto spo2 = std::min(100L, std::lround(smooth + bias + random.Normal(0, 0.2)));
    const auto pulse = std::lround(person.HeartRateBpm(second));
    const std::string time = FormatTimeOfDay(kTenOClockS + second);
    if (model == OximeterModel::kCms50e) {
      log += fmt::format("2024-05-14, {}, {}, {}\r\n", time, reading ? spo2 : 127,
                         reading ? pulse : 255);
    } else if (reading) {
      log += fmt::format(
          "05/14/24 {} SN=SYNTHETIC SPO2={:03}% BPM={:03} PI={:05.2f}% ALARM=0000 EXC=000800\r\n",
          time, spo2, pulse, 100 * person.perfusion);
    } else {
      log += fmt::format(
          "05/14/24 {} SN=SYNTHETIC SPO2=---% BPM=--- PI=--.--% ALARM=0000 EXC=000808\r\n", time);
    }
  }
  return log;
}

}  // namespace smartphox
