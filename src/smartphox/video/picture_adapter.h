#pragma once

#include "smartphox/video/libav.h"
#include "smartphox/video/picture.h"

namespace smartphox {

// Presents libav's frames to the kernel: as they are where it can, and else through libswscale.
class PictureAdapter {
 public:
  // A part of the frame. Valid until the next call, and while `frame` is.
  Picture View(const AVFrame& frame, const PixelRegion& part, const ColourSpace& colour);

 private:
  const AVFrame& Repack(const AVFrame& frame, AVPixelFormat format);

  Owned<SwsContext> scaler_;
  Owned<AVFrame> copy_;
  int copied_format_ = AV_PIX_FMT_NONE;
  PixelSize copied_size_;
};

}  // namespace smartphox
