#include "smartphox/video/picture_adapter.h"

#include <algorithm>

#include "smartphox/core/error.h"

namespace smartphox {
namespace {

const AVPixFmtDescriptor& Describe(const AVFrame& frame) {
  const AVPixFmtDescriptor* format = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
  if (format == nullptr) Fail("has frames in an unknown pixel format");
  return *format;
}

bool KernelKnows(const AVPixFmtDescriptor& format) {
  const AVComponentDescriptor& last = format.comp[2];
  return (format.flags & AV_PIX_FMT_FLAG_PLANAR) != 0 &&
         (format.flags & (AV_PIX_FMT_FLAG_BE | AV_PIX_FMT_FLAG_FLOAT)) == 0 &&
         format.nb_components >= 3 && last.plane != format.comp[1].plane && last.shift == 0 &&
         last.depth >= 8 && last.depth <= 16 && format.log2_chroma_w <= 1 &&
         format.log2_chroma_h <= 1;
}

// Of a pixel's sample from the start of its plane, in bytes.
ptrdiff_t Offset(const AVFrame& frame, const AVPixFmtDescriptor& format, int plane, int x, int y) {
  const ptrdiff_t column = plane == 0 ? x : x >> format.log2_chroma_w;
  const ptrdiff_t row = plane == 0 ? y : y >> format.log2_chroma_h;
  return row * frame.linesize[plane] + column * format.comp[0].step;
}

// Whether the kernel's last vector of each plane stays within the frame's memory.
bool HasRoom(const AVFrame& frame, const PixelRegion& part) {
  const AVPixFmtDescriptor& format = Describe(frame);
  for (int plane = 0; plane < 3; ++plane) {
    const AVBufferRef* buffer = av_frame_get_plane_buffer(const_cast<AVFrame*>(&frame), plane);
    if (buffer == nullptr || frame.linesize[plane] < 0) return false;
    const ptrdiff_t end =
        Offset(frame, format, plane, part.left + FFALIGN(part.size.width, kKernelStepPx),
               part.top + part.size.height - 1);
    if (frame.data[plane] - buffer->data + end > static_cast<ptrdiff_t>(buffer->size)) return false;
  }
  return true;
}

// The frame's own, if the kernel can read it from the corner of `part`, and that corner splits no
// chroma sample.
AVPixelFormat FormatForKernel(const AVFrame& frame, const PixelRegion& part) {
  const AVPixFmtDescriptor& format = Describe(frame);
  const bool splits_column = format.log2_chroma_w == 1 && part.left % 2 == 1;
  const bool splits_row = format.log2_chroma_h == 1 && part.top % 2 == 1;
  if (KernelKnows(format) && !splits_column && !splits_row)
    return static_cast<AVPixelFormat>(frame.format);
  const bool deep = format.comp[0].depth > 8;
  if (IsRgb(format)) return deep ? AV_PIX_FMT_GBRP16LE : AV_PIX_FMT_GBRP;
  if (format.log2_chroma_w == 1 && !splits_column)
    return deep ? AV_PIX_FMT_YUV422P16LE : AV_PIX_FMT_YUV422P;
  return deep ? AV_PIX_FMT_YUV444P16LE : AV_PIX_FMT_YUV444P;
}

}  // namespace

Picture PictureAdapter::View(const AVFrame& frame, const PixelRegion& part,
                             const ColourSpace& colour) {
  const AVPixelFormat wanted = FormatForKernel(frame, part);
  const AVFrame& source =
      wanted == frame.format && HasRoom(frame, part) ? frame : Repack(frame, wanted);
  const AVPixFmtDescriptor& format = Describe(source);
  const PlaneLayout yuv =
      format.log2_chroma_w == 1 ? PlaneLayout::kHalfChroma : PlaneLayout::kFullChroma;
  Picture picture{.size = part.size,
                  .layout = IsRgb(format) ? PlaneLayout::kRgb : yuv,
                  .chroma_row_shift = format.log2_chroma_h,
                  .bits = format.comp[0].depth,
                  .colour = colour};
  for (int plane = 0; plane < 3; ++plane) {
    picture.planes[plane] = source.data[plane] + Offset(source, format, plane, part.left, part.top);
    picture.strides[plane] = source.linesize[plane];
  }
  return picture;
}

const AVFrame& PictureAdapter::Repack(const AVFrame& frame, AVPixelFormat format) {
  const PixelSize size{frame.width, frame.height};
  if (copied_format_ != frame.format || copied_size_ != size) {
    copy_.reset(av_frame_alloc());
    copy_->format = format;
    copy_->width = frame.width + kKernelStepPx;
    copy_->height = frame.height;
    CheckLibav(av_frame_get_buffer(copy_.get(), 0), "a frame does not fit in memory");
    std::fill_n(copy_->buf[0]->data, copy_->buf[0]->size, 0);
    scaler_.reset();
    copied_format_ = frame.format;
    copied_size_ = size;
  }
  if (format == frame.format) {  // Only the padding was lacking.
    CheckLibav(av_frame_copy(copy_.get(), &frame), "a frame cannot be copied");
    return *copy_;
  }
  if (!scaler_) {
    scaler_.reset(sws_getContext(frame.width, frame.height,
                                 static_cast<AVPixelFormat>(frame.format), frame.width,
                                 frame.height, static_cast<AVPixelFormat>(copy_->format),
                                 SWS_POINT | SWS_ACCURATE_RND, nullptr, nullptr, nullptr));
    if (!scaler_) Fail("its pixel format, {}, cannot be converted", Describe(frame).name);
    // The same range on both sides: the kernel is the one to expand it.
    const int* unused = sws_getCoefficients(SWS_CS_DEFAULT);
    sws_setColorspaceDetails(scaler_.get(), unused, 1, unused, 1, 0, 1 << 16, 1 << 16);
  }
  CheckLibav(sws_scale(scaler_.get(), frame.data, frame.linesize, 0, frame.height, copy_->data,
                       copy_->linesize),
             "a frame cannot be converted");
  return *copy_;
}

}  // namespace smartphox
