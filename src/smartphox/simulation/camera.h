#pragma once

#include "smartphox/core/random.h"
#include "smartphox/io/files/input.h"
#include "smartphox/simulation/camera_response.h"
#include "smartphox/simulation/fingertip.h"
#include "smartphox/simulation/physiology.h"
#include "smartphox/trace/trace.h"

// Adds the sensor's noise and clipping to a fingertip's light.

namespace smartphox {

inline constexpr int kSimulatedFps = 30;

size_t SimulatedFrames(double seconds);

void FilmVideo(const Physiology& person, const Optics& optics, PixelSize size, double seconds,
               Random& random, const Path& path, CameraResponse response = {});

// Cell means as they would be extracted, without a video in between.
Trace FilmTrace(const Physiology& person, const Optics& optics, PixelSize cells, double seconds,
                Random& random, CameraResponse response = {});

}  // namespace smartphox
