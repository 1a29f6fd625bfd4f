#pragma once

#include <array>

#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/breathing.h"

namespace smartphox {

// What a method estimates. They are compared by address.
struct Quantity {
  const char* key;     // In report.json.
  const char* option;  // For --quantity.
  const char* title;
  const char* noun;  // Within a sentence.
  const char* unit;
  const char* figure;  // The stem of its Bland-Altman figure.
  double window_s;     // That of SpO2 is an option.
  double highest;      // No person has more.
};

inline constexpr Quantity kSpo2{"spo2", "spo2", "SpO2", "SpO2", "%", "", 0, 100};
inline constexpr Quantity kHeartRate{"heart_rate", "heart-rate", "Heart rate", "heart rate",
                                     "bpm",        "heart-rate", kRateWindowS, 350};
inline constexpr Quantity kBreathing{
    "breathing",   "breathing",      "Breathing rate",  "breathing rate",
    "breaths/min", "breathing-rate", kBreathingWindowS, 150};
inline constexpr Quantity kRmssd{"rmssd", "rmssd", "RMSSD",      "RMSSD",
                                 "ms",    "rmssd", kRateWindowS, 2000};
inline constexpr Quantity kSdnn{"sdnn", "sdnn", "SDNN", "SDNN", "ms", "sdnn", kRateWindowS, 2000};

// In the order of a report, which is about the first that a study has references for.
inline constexpr std::array kQuantities = {&kSpo2, &kHeartRate, &kBreathing, &kRmssd, &kSdnn};

}  // namespace smartphox
