#include "smartphox/video/encoder.h"

#include <vector>

#include "smartphox/core/error.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/video/libav.h"
#include "smartphox/video/metadata.h"

namespace smartphox {
namespace {

constexpr std::string_view kFailure = "cannot be written";

Owned<AVCodecContext> OpenEncoder(PixelSize size, int fps) {
  const AVCodec* codec = avcodec_find_encoder_by_name("libx264");
  if (codec == nullptr) Fail("cannot be encoded: this libavcodec was built without libx264");
  Owned<AVCodecContext> encoder(avcodec_alloc_context3(codec));
  encoder->width = size.width;
  encoder->height = size.height;
  encoder->time_base = {1, fps};
  encoder->framerate = {fps, 1};
  encoder->pix_fmt = AV_PIX_FMT_YUV420P;
  encoder->colorspace = AVCOL_SPC_BT709;
  encoder->color_range = AVCOL_RANGE_MPEG;
  encoder->thread_count = 1;
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  AVDictionary* options = nullptr;
  av_dict_set(&options, "preset", "ultrafast", 0);
  av_dict_set(&options, "qp", "10", 0);  // As fine as a phone's, or the pulse is rounded away.
  const int status = avcodec_open2(encoder.get(), codec, &options);
  av_dict_free(&options);
  CheckLibav(status, "cannot be encoded");
  return encoder;
}

void ToYuv(std::span<const float> rgb, AVFrame& frame) {
  const auto luma = [](const float* pixel) {
    return 0.2126F * pixel[0] + 0.7152F * pixel[1] + 0.0722F * pixel[2];
  };
  for (ptrdiff_t y = 0; y < frame.height; y += 2) {
    for (ptrdiff_t x = 0; x < frame.width; x += 2) {
      float blue = 0;
      float red = 0;
      for (ptrdiff_t corner = 0; corner < 4; ++corner) {
        const ptrdiff_t row = y + corner / 2;
        const ptrdiff_t column = x + corner % 2;
        const float* pixel = &rgb[3 * (row * frame.width + column)];
        const float level = luma(pixel);
        frame.data[0][row * frame.linesize[0] + column] =
            static_cast<uint8_t>(16.5F + level * (219.0F / 255));
        blue += pixel[2] - level;
        red += pixel[0] - level;
      }
      frame.data[1][y / 2 * frame.linesize[1] + x / 2] =
          static_cast<uint8_t>(128.5F + blue * (56 / 255.0F / 1.8556F));
      frame.data[2][y / 2 * frame.linesize[2] + x / 2] =
          static_cast<uint8_t>(128.5F + red * (56 / 255.0F / 1.5748F));
    }
  }
}

std::shared_ptr<AVFormatContext> StartFile(const Path& path, const AVCodecContext& encoder) {
  AVFormatContext* opened = nullptr;
  CheckLibav(avformat_alloc_output_context2(&opened, nullptr, "mp4", nullptr), kFailure);
  std::shared_ptr<AVFormatContext> file(opened, [](AVFormatContext* format) {
    avio_closep(&format->pb);
    avformat_free_context(format);
  });
  AVStream* stream = avformat_new_stream(file.get(), nullptr);
  CheckLibav(avcodec_parameters_from_context(stream->codecpar, &encoder), kFailure);
  stream->time_base = encoder.time_base;
  av_dict_set(&file->metadata, "comment", kSyntheticTag, 0);
  CheckLibav(avio_open(&file->pb, ("file:" + path.string()).c_str(), AVIO_FLAG_WRITE), kFailure);
  CheckLibav(avformat_write_header(file.get(), nullptr), kFailure);
  return file;
}

void Encode(const AVFrame* frame, AVCodecContext& encoder, AVFormatContext& file) {
  CheckLibav(avcodec_send_frame(&encoder, frame), "cannot be encoded");
  const Owned<AVPacket> packet(av_packet_alloc());
  while (avcodec_receive_packet(&encoder, packet.get()) >= 0) {
    packet->duration = 1;
    av_packet_rescale_ts(packet.get(), encoder.time_base, file.streams[0]->time_base);
    CheckLibav(av_interleaved_write_frame(&file, packet.get()), kFailure);
  }
}

}  // namespace

void EncodeSyntheticVideo(const Path& path, PixelSize size, int fps, size_t frames,
                          const FramePainter& paint) {
  ClaimLibavLog();
  WriteAtomically(path, [&](const Path& partial) {
    const Owned<AVCodecContext> encoder = OpenEncoder(size, fps);
    const std::shared_ptr<AVFormatContext> file = StartFile(partial, *encoder);
    const Owned<AVFrame> frame(av_frame_alloc());
    frame->format = AV_PIX_FMT_YUV420P;
    frame->width = size.width;
    frame->height = size.height;
    CheckLibav(av_frame_get_buffer(frame.get(), 0), kFailure);
    std::vector<float> rgb(size_t{3} * size.width * size.height);
    for (size_t index = 0; index < frames; ++index) {
      paint(index, rgb);
      CheckLibav(av_frame_make_writable(frame.get()), kFailure);
      ToYuv(rgb, *frame);
      frame->pts = static_cast<int64_t>(index);
      Encode(frame.get(), *encoder, *file);
    }
    Encode(nullptr, *encoder, *file);
    CheckLibav(av_write_trailer(file.get()), kFailure);
    CheckLibav(avio_closep(&file->pb), kFailure);
  });
}

}  // namespace smartphox
