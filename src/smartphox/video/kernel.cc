#include "smartphox/video/kernel.h"

#include <algorithm>
#include <memory>
#include <type_traits>

#include "smartphox/trace/trace.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "smartphox/video/kernel.cc"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file again for each target.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "smartphox/video/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace smartphox::HWY_NAMESPACE {
namespace {

constexpr auto kClippedUnits = static_cast<uint16_t>((kClippedLevel - 0.5) * kUnitsPerLevel);
constexpr auto kBlackUnits = static_cast<uint16_t>((kBlackLevel + 0.5) * kUnitsPerLevel);
constexpr int kRowsPerFlush = 512;  // Keeps the 16-bit column sums exact.

size_t PaddedWidth(int width) {
  return (width + kKernelStepPx - 1) / kKernelStepPx * size_t{kKernelStepPx};
}

std::array<const uint8_t*, 3> RowsAt(const Picture& picture, int y) {
  return {picture.Row(0, y), picture.Row(1, y), picture.Row(2, y)};
}

// Per column and channel, over the rows since the last flush.
struct Columns {
  Columns(std::vector<uint16_t>& scratch, size_t padded_width) : width(padded_width) {
    constexpr size_t kAlignment = 64;
    scratch.assign(15 * width + kAlignment, 0);
    void* start = scratch.data();
    size_t space = scratch.size() * sizeof(uint16_t);
    base =
        static_cast<uint16_t*>(std::align(kAlignment, 15 * width * sizeof(uint16_t), start, space));
  }
  // Twelve vectors for each step: the channels of its even columns, then those of its odd ones. A
  // sum is two: its value modulo 2^16 and the sum of its addends' high bytes, which give it
  // exactly.
  uint16_t* Steps() const { return base; }
  // Each `width` long.
  uint16_t* Clipped(int channel) const { return base + (6 + channel) * width; }
  uint16_t* Black(int channel) const { return base + (9 + channel) * width; }
  uint16_t* Row(int channel) const { return base + (12 + channel) * width; }

  size_t width;
  uint16_t* base;
};

// Adds `Count` rows from `y`, of which each `Share` have the same chroma. The sums keep the bias
// of their pixels, modulo 2^16, until they are flushed.
template <int Count, int Share, typename Reader>
HWY_NOINLINE void SumRows(const Reader& shared_reader, const Picture& picture, int y,
                          const Columns& columns) {
  static_assert(Count * kBias % 0x10000 + Count * kWhiteUnits < 0x10000);
  // A copy, so that the compiler need not reload it after each store.
  const Reader reader = shared_reader;
  std::array<std::array<const uint8_t*, 3>, Count> rows;
  for (int i = 0; i < Count; ++i) rows[i] = RowsAt(picture, y + i);
  // The frame is in another core's cache, and rows are too short for the CPU to learn of them.
  // Those that come next are fetched as one run of bytes in each plane.
  const int next_y = std::max(0, std::min(y + Count, picture.size.height - Count));
  const auto next = RowsAt(picture, next_y);
  const size_t lanes = hn::Lanes(Unsigned());
  const size_t pairs = (picture.size.width + 1) / 2;
  uint16_t* totals = columns.Steps();
  for (size_t pair = 0; pair < pairs; pair += lanes, totals += 12 * lanes) {
    constexpr size_t kLine = 64;
    const size_t byte = pair * Count * sizeof(typename Reader::SampleType);
    const size_t bytes = lanes * Count * sizeof(typename Reader::SampleType);
    for (size_t i = 0; i < 2 * bytes; i += kLine) hwy::Prefetch(next[0] + 2 * byte + i);
    for (size_t i = 0; i < bytes / Share; i += kLine) {
      hwy::Prefetch(next[1] + byte / Share + i);
      hwy::Prefetch(next[2] + byte / Share + i);
    }
    std::array<Lanes, 6> sums;
    std::array<Lanes, 6> chroma;
    std::array<Lanes, 6> pixels;
    HWY_UNROLL(4)
    for (int i = 0; i < Count; ++i) {
      reader.Convert(rows[i], pair, i % Share == 0, chroma, pixels);
      HWY_UNROLL(6)
      for (int k = 0; k < 6; ++k) sums[k] = i == 0 ? pixels[k] : hn::Add(sums[k], pixels[k]);
    }
    HWY_UNROLL(6)
    for (int k = 0; k < 6; ++k) {
      uint16_t* wrapped = totals + 2 * k * lanes;
      uint16_t* high = wrapped + lanes;
      hn::Store(hn::Add(hn::Load(Unsigned(), wrapped), sums[k]), Unsigned(), wrapped);
      hn::Store(hn::Add(hn::Load(Unsigned(), high), hn::ShiftRight<8>(sums[k])), Unsigned(), high);
    }
  }
}

// Writes the columns [left, right) of row `y` to Columns::Row. `left` is a whole step.
template <typename Reader>
void ConvertRow(const Reader& shared_reader, const Picture& picture, int y, size_t left,
                size_t right, const Columns& columns) {
  const Reader reader = shared_reader;
  const auto rows = RowsAt(picture, y);
  const Lanes bias = Reader::Constant(kBias);
  for (size_t x = left; x < right; x += 2 * hn::Lanes(Unsigned())) {
    std::array<Lanes, 6> chroma;
    std::array<Lanes, 6> pixels;
    reader.Convert(rows, x / 2, true, chroma, pixels);
    HWY_UNROLL(3)
    for (int channel = 0; channel < 3; ++channel) {
      hn::StoreInterleaved2(hn::Sub(pixels[channel], bias), hn::Sub(pixels[3 + channel], bias),
                            Unsigned(), columns.Row(channel) + x - left);
    }
  }
}

// The loops below are plain, and the compiler vectorises them for each target.
// They must stay free of branches, which the sign bit of a difference achieves.
HWY_INLINE uint16_t Reaches(uint16_t value, uint16_t threshold) {
  return static_cast<uint16_t>(threshold - 1 - value) >> 15;
}

HWY_NOINLINE void AddLevels(const uint16_t* HWY_RESTRICT row, int width,
                            uint16_t* HWY_RESTRICT clipped, uint16_t* HWY_RESTRICT black,
                            uint64_t& total, uint64_t& total_squared) {
  // Lanes stay narrow as in Columns: a sum that wraps, and one with the low 7 bits left out.
  constexpr int kRun = 512;
  for (int begin = 0; begin < width; begin += kRun) {
    uint16_t sum = 0;
    uint16_t high_sum = 0;
    uint32_t squares = 0;
    int32_t high_squares = 0;
    for (int x = begin, end = std::min(begin + kRun, width); x < end; ++x) {
      const auto value = static_cast<int16_t>(row[x]);
      const auto high = static_cast<int16_t>(value >> 7);
      clipped[x] += Reaches(row[x], kClippedUnits);
      black[x] += Reaches(kBlackUnits - 1, row[x]);
      sum += value;
      high_sum += high;
      squares += value * value;
      high_squares += value * high;
    }
    const uint64_t most = uint64_t{high_sum} << 7;
    const uint64_t most_squared = static_cast<uint64_t>(high_squares) << 7;
    total += most + static_cast<uint16_t>(sum - most);
    total_squared += most_squared + static_cast<uint32_t>(squares - most_squared);
  }
}

HWY_NOINLINE void AddRed(const uint16_t* HWY_RESTRICT row, int width, uint16_t bright_units,
                         uint16_t* HWY_RESTRICT before, DetailSums& sums) {
  int32_t change = 0;
  uint16_t usable = 0;
  uint16_t bright = 0;
  for (int x = 0; x < width; ++x) {
    const uint16_t low = std::min(row[x], before[x]);
    const uint16_t high = std::max(row[x], before[x]);
    const uint16_t in_range = Reaches(low, kBlackUnits) & Reaches(kClippedUnits - 1, high);
    change += static_cast<int16_t>((row[x] - before[x]) & -in_range);
    usable += in_range;
    bright += Reaches(row[x], bright_units);
    before[x] = row[x];
  }
  sums.adaptive_change += change;
  sums.adaptive_pixels += usable;
  sums.bright_pixels += bright;
}

template <typename Sample>
void AddLaplacian(const Picture& picture, int y, DetailSums& sums) {
  if (y == 0 || y + 1 == picture.size.height) return;
  using Value = std::conditional_t<sizeof(Sample) == 1, int16_t, int32_t>;
  using Total = std::conditional_t<sizeof(Sample) == 1, int32_t, int64_t>;
  constexpr int kRun = 2048;  // The most 8-bit squares that fit in 32 bits.
  const auto* above = reinterpret_cast<const Sample*>(picture.Row(0, y - 1));
  const auto* row = reinterpret_cast<const Sample*>(picture.Row(0, y));
  const auto* below = reinterpret_cast<const Sample*>(picture.Row(0, y + 1));
  for (int begin = 1; begin + 1 < picture.size.width; begin += kRun) {
    const int end = std::min(begin + kRun, picture.size.width - 1);
    Total sum = 0;
    Total squares = 0;
    for (int x = begin; x < end; ++x) {
      const auto value =
          static_cast<Value>(above[x] + below[x] + row[x - 1] + row[x + 1] - 4 * row[x]);
      sum += value;
      squares += Total{value} * value;
    }
    sums.laplacian += sum;
    sums.laplacian_squared += squares;
    sums.laplacian_pixels += end - begin;
  }
}

template <typename Reader>
void AddDetailRow(const Reader& reader, const Picture& picture, int y, const Columns& columns,
                  KernelState& state) {
  const int width = picture.size.width;
  DetailSums& sums = state.detail;
  ConvertRow(reader, picture, y, 0, width, columns);
  for (int channel = 0; channel < 3; ++channel) {
    AddLevels(columns.Row(channel), width, columns.Clipped(channel), columns.Black(channel),
              sums.colour[channel], sums.colour_squared[channel]);
  }
  AddRed(columns.Row(kRed), width, state.bright_units,
         &state.red[static_cast<size_t>(y / state.detail_step) * width], sums);
  AddLaplacian<typename Reader::SampleType>(picture, y, sums);
  sums.pixels += width;
}

uint32_t Total(const uint16_t* values, size_t begin, size_t end) {
  uint32_t total = 0;
  for (size_t i = begin; i < end; ++i) total += values[i];
  return total;
}

// What the column sums hold beside their pixels.
struct Band {
  uint32_t bias = 0;  // In each sum.
  int detail_rows = 0;
};

// Moves the column sums into one row of blocks.
HWY_NOINLINE void Flush(const Columns& columns, const Band& band, KernelState& state,
                        BlockSums* blocks) {
  constexpr size_t kLanes = hn::MaxLanes(Unsigned());
  const std::vector<int>& edges = state.x_edges;
  state.column_sums.resize(columns.width);
  uint32_t* HWY_RESTRICT sums = state.column_sums.data();
  for (size_t channel = 0; channel < 3; ++channel) {
    for (size_t x = 0; x < columns.width; x += 2 * kLanes) {
      const uint16_t* HWY_RESTRICT even = columns.Steps() + 6 * x + 2 * channel * kLanes;
      const auto exact = [](const uint16_t* wrapped) {
        const uint32_t high = uint32_t{wrapped[kLanes]} << 8;
        return high + static_cast<uint16_t>(*wrapped - high);
      };
      for (size_t i = 0; i < kLanes; ++i) {
        sums[x + 2 * i] = exact(even + i) - band.bias;
        sums[x + 2 * i + 1] = exact(even + 6 * kLanes + i) - band.bias;
      }
    }
    const uint16_t* HWY_RESTRICT clipped = columns.Clipped(static_cast<int>(channel));
    const uint16_t* HWY_RESTRICT black = columns.Black(static_cast<int>(channel));
    for (size_t i = 0; i + 1 < edges.size(); ++i) {
      uint64_t colour = 0;
      uint32_t clipped_pixels = 0;
      uint32_t black_pixels = 0;
      for (int x = edges[i]; x < edges[i + 1]; ++x) {
        colour += sums[x];
        clipped_pixels += clipped[x];
        black_pixels += black[x];
      }
      blocks[i].colour[channel] += colour;
      blocks[i].clipped[channel] += clipped_pixels;
      blocks[i].black[channel] += black_pixels;
      if (channel == 0) blocks[i].detail_pixels += band.detail_rows * (edges[i + 1] - edges[i]);
    }
  }
  std::fill(columns.base, columns.Row(0), 0);
}

// Sums the rows [top, bottom), and takes each detail row while it is still in the cache.
template <typename Reader>
Band SumBand(const Reader& reader, const Picture& picture, int top, int bottom,
             const Columns& columns, KernelState& state) {
  Band band;
  for (int y = top; y < bottom;) {
    const int count = y % 2 == 0 && y + 4 <= bottom ? 4 : 1;
    if (count == 1) {
      SumRows<1, 1>(reader, picture, y, columns);
    } else if (picture.chroma_row_shift == 1) {
      SumRows<4, 2>(reader, picture, y, columns);
    } else {
      SumRows<4, 1>(reader, picture, y, columns);
    }
    band.bias += count * kBias % 0x10000;
    for (const int end = y + count; y < end; ++y) {
      if (y % state.detail_step != state.detail_step / 2) continue;
      AddDetailRow(reader, picture, y, columns, state);
      ++band.detail_rows;
    }
  }
  return band;
}

template <typename Sample, typename Work>
void WithLayout(const Picture& picture, const Work& work) {
  switch (picture.layout) {
    case PlaneLayout::kHalfChroma:
      return work(PixelReader<Sample, PlaneLayout::kHalfChroma>(picture));
    case PlaneLayout::kFullChroma:
      return work(PixelReader<Sample, PlaneLayout::kFullChroma>(picture));
    case PlaneLayout::kRgb:
      return work(PixelReader<Sample, PlaneLayout::kRgb>(picture));
  }
}

template <typename Work>
void WithReader(const Picture& picture, const Work& work) {
  if (picture.bits == 8) return WithLayout<uint8_t>(picture, work);
  WithLayout<uint16_t>(picture, work);
}

}  // namespace

void ReduceFrameOnTarget(const Picture& picture, KernelState& state) {
  const size_t across = state.x_edges.size() - 1;
  const Columns columns(state.scratch, PaddedWidth(picture.size.width));
  state.blocks.assign(across * (state.y_edges.size() - 1), {});
  state.detail = {};
  state.red.resize(static_cast<size_t>(
                       (picture.size.height - state.detail_step / 2 - 1) / state.detail_step + 1) *
                   picture.size.width);
  WithReader(picture, [&](const auto& reader) HWY_ATTR {
    for (size_t band = 0; band + 1 < state.y_edges.size(); ++band) {
      const int end = state.y_edges[band + 1];
      for (int top = state.y_edges[band]; top < end; top += kRowsPerFlush) {
        const Band sums =
            SumBand(reader, picture, top, std::min(top + kRowsPerFlush, end), columns, state);
        Flush(columns, sums, state, &state.blocks[band * across]);
      }
    }
  });
}

std::array<double, 3> MeanOfRegionOnTarget(const Picture& picture, int left, int top,
                                           PixelSize size) {
  const int skipped = left % kKernelStepPx;
  std::vector<uint16_t> scratch;
  const Columns columns(scratch, PaddedWidth(skipped + size.width));
  std::array<double, 3> mean{};
  WithReader(picture, [&](const auto& reader) HWY_ATTR {
    for (int y = top; y < top + size.height; ++y) {
      ConvertRow(reader, picture, y, left - skipped, left + size.width, columns);
      for (int channel = 0; channel < 3; ++channel)
        mean[channel] += Total(columns.Row(channel), skipped, skipped + size.width);
    }
  });
  for (double& value : mean)
    value /= static_cast<double>(kUnitsPerLevel) * size.width * size.height;
  return mean;
}

}  // namespace smartphox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smartphox {

HWY_EXPORT(ReduceFrameOnTarget);
HWY_EXPORT(MeanOfRegionOnTarget);

std::vector<int64_t> KernelTargets() { return hwy::SupportedAndGeneratedTargets(); }

void ReduceFrame(const Picture& picture, KernelState& state) {
  HWY_DYNAMIC_DISPATCH(ReduceFrameOnTarget)(picture, state);
}

std::array<double, 3> MeanOfRegion(const Picture& picture, int left, int top, PixelSize size) {
  return HWY_DYNAMIC_DISPATCH(MeanOfRegionOnTarget)(picture, left, top, size);
}

}  // namespace smartphox
#endif
