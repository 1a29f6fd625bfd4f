// Whether the channels tell of the blood: each by itself, and with the same pulse.
#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dsp/butterworth.h"
#include "smartphox/dsp/running.h"
#include "smartphox/quality/assessment.h"

namespace smartphox {
namespace {

constexpr double kCoherencePieceS = 5;
// The luma of BT.601 and of BT.709, and the plain mean: a camera meters by something like one.
constexpr std::array<std::array<double, 3>, 3> kLumas = {
    {kLumaWeights, {0.2126, 0.7152, 0.0722}, {1.0 / 3, 1.0 / 3, 1.0 / 3}}};

// A few beats of the whole frame.
struct ColourPiece {
  std::array<double, 3> levels{};
  std::array<std::array<double, 3>, 3> covariance{};  // Of the band-passed channels.

  double Coherence(int a, int b) const {
    return covariance[a][b] / std::sqrt(covariance[a][a] * covariance[b][b]);
  }
  // The SD of the pulse of a weighted sum of the channels, over its level.
  double Pulse(SeriesView weights) const {
    double variance = 0;
    for (size_t c = 0; c < 3; ++c) variance += weights[c] * Dot(covariance[c], weights);
    return std::sqrt(variance) / Dot(levels, weights);
  }
};

std::vector<ColourPiece> PiecesOf(const Trace& trace) {
  const double fps = 1 / trace.FrameStep();
  if (!(fps >= 8 && fps < 1e4)) return {};
  const auto length = std::min(static_cast<size_t>(kCoherencePieceS * fps), trace.frames());
  const Butterworth filter = Butterworth::BandPass(2, {0.7, 3.5}, fps);
  std::vector<ColourPiece> pieces(trace.frames() / length);
  std::array<Series, 3> waves;
  for (size_t c = 0; c < 3; ++c) {
    const Series levels = EveryNth(SeriesView(trace.rgb).subspan(c), 3);
    waves[c] = filter.ZeroPhase(levels);
    for (size_t k = 0; k < pieces.size(); ++k) {
      const auto piece = [&](const Series& all) {
        return SeriesView(all).subspan(k * length, length);
      };
      pieces[k].levels[c] = Mean(piece(levels));
      for (size_t other = 0; other <= c; ++other) {
        pieces[k].covariance[c][other] = pieces[k].covariance[other][c] =
            Dot(piece(waves[c]), piece(waves[other])) / length;
      }
    }
  }
  return pieces;
}

template <typename Measure>
Series EachOf(const std::vector<ColourPiece>& pieces, const Measure& measure) {
  Series values;
  for (const ColourPiece& piece : pieces) values.push_back(measure(piece));
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return values;
}

// How far the logarithm of a level wanders, as an SD. The running median passes over the moments in
// which a finger slips and the camera catches up.
template <typename Level>
double Wander(const std::vector<ColourPiece>& pieces, const Level& level) {
  constexpr ptrdiff_t kReach = 4;
  const Series logs = RunningMedian(
      EachOf(pieces, [&](const ColourPiece& piece) { return std::log(level(piece.levels)); }),
      kReach);
  const SeriesView inner = Slice(logs, kReach, std::ssize(logs) - kReach);
  return (Quantile(inner, 0.9) - Quantile(inner, 0.1)) / 2.56;
}

bool HoldsLumaStill(const std::vector<ColourPiece>& pieces, bool is_video) {
  const double length_s =
      std::min(kCoherencePieceS * (pieces.size() + 1), kThresholds.exposure_sure_s);
  if (length_s < kThresholds.exposure_told_s) return false;
  const double least = kThresholds.least_wander * Square(length_s / kThresholds.exposure_sure_s);
  const double colour = Wander(pieces, [](SeriesView rgb) { return rgb[kRed] / rgb[kGreen]; });
  return std::ranges::any_of(kLumas, [&](SeriesView weights) {
    const double luma = Wander(pieces, [&](SeriesView rgb) { return Dot(rgb, weights); });
    const double pulse =
        Median(EachOf(pieces, [&](const ColourPiece& piece) { return piece.Pulse(weights); }));
    return luma < least * pulse &&
           (is_video || colour > std::max(kThresholds.colour_over_luma * luma,
                                          kThresholds.least_colour_wander * pulse));
  });
}

// One channel's logarithms in pairs of frames a fifth of a second apart, each with some cells.
struct SampledCells {
  SampledCells(const Trace& trace, int channel) {
    const auto lag = static_cast<size_t>(std::clamp(0.2 / trace.FrameStep(), 1.0, 1e3));
    const size_t step = trace.grid.count() / 200 + 1;
    cells = (trace.grid.count() + step - 1) / step;
    for (size_t first = 0; first + lag < trace.frames(); first += trace.frames() / 100 + 1) {
      for (const size_t frame : {first, first + lag}) {
        for (size_t cell = 0; cell < trace.grid.count(); cell += step)
          logs.push_back(std::log(1 + trace.cells[trace.CellIndex(frame, cell, channel)]));
      }
    }
  }

  // Of the mean over the cells, within each pair.
  Series Changes(SeriesView values) const {
    Series changes;
    for (size_t i = 0; i < values.size(); i += 2 * cells)
      changes.push_back(Mean(values.subspan(i + cells, cells)) - Mean(values.subspan(i, cells)));
    return changes;
  }

  // A cubic fits any two or three groups of like cells, and so shows nothing of them.
  bool AreGraded() const {
    Series means(cells);
    for (size_t i = 0; i < logs.size(); ++i) means[i % cells] += logs[i] * cells / logs.size();
    return cells >= 9 && std::min(Quantile(means, 0.35) - Quantile(means, 0.15),
                                  Quantile(means, 0.85) - Quantile(means, 0.65)) > 0.005;
  }

  size_t cells;
  Series logs;
};

// Of the least-squares cubic, by Gram and Schmidt.
Series ResidualsOfCubic(const Series& x, Series y) {
  std::vector<Series> basis;
  const auto take_out = [](const Series& unit, Series& values) {
    const double size = Dot(unit, values) / (Dot(unit, unit) + kTiny);
    for (size_t i = 0; i < values.size(); ++i) values[i] -= size * unit[i];
  };
  for (Series term(x.size(), 1); basis.size() < 4;) {
    for (const Series& earlier : basis) take_out(earlier, term);
    take_out(basis.emplace_back(term), y);
    for (size_t i = 0; i < x.size(); ++i) term[i] *= x[i];
  }
  return y;
}

// Whether one curve gives `y` from `x`, both across the picture and through the pulse.
bool IsFunctionOf(const SampledCells& y, const SampledCells& x) {
  if (!x.AreGraded()) return false;
  const Series residuals = ResidualsOfCubic(x.logs, y.logs);
  const Series pulse = x.Changes(x.logs);
  return RootMeanSquare(residuals) <
             std::min(kThresholds.most_residual,
                      kThresholds.most_residual_share * PopulationSd(y.logs)) &&
         std::abs(Dot(x.Changes(residuals), pulse)) <
             kThresholds.most_pulse_left * std::abs(Dot(x.Changes(y.logs), pulse));
}

bool AreDependent(const Trace& trace, const std::vector<ColourPiece>& pieces, int a, int b) {
  const double difference = Median(EachOf(pieces, [&](const ColourPiece& piece) {
    const auto relative = [&](int i, int j) {
      return piece.covariance[i][j] / (piece.levels[i] * piece.levels[j]);
    };
    return std::abs(relative(a, a) + relative(b, b) - 2 * relative(a, b)) / relative(a, a);
  }));
  if (difference < Square(kThresholds.least_pulse_difference)) return true;
  if (trace.cells.empty()) return false;
  const SampledCells one(trace, a);
  const SampledCells other(trace, b);
  return !one.logs.empty() && (IsFunctionOf(other, one) || IsFunctionOf(one, other));
}

}  // namespace

bool Assessment::CanTellExposure() const {
  return trace().frames() * trace().FrameStep() >= kThresholds.exposure_sure_s;
}

void AnnotateChannels(Assessment& assessment) {
  using enum AnnotationKind;
  const Trace& trace = assessment.trace();
  Annotations& annotations = assessment.annotations;
  const Channels ratio = annotations.ratio();
  // A channel that is black or white stands still too, and follows no other.
  if (std::ranges::any_of(annotations.Ruinous(), [](const Annotation* one) {
        return one->kind <= kBlack || one->kind == kNoLevels || one->kind == kOneChannel;
      }))
    return;
  const std::vector<ColourPiece> pieces = PiecesOf(trace);
  const int a = ratio[kRed] ? kRed : kGreen;
  const int b = ratio[kBlue] ? kBlue : kGreen;
  const double coherence =
      Median(EachOf(pieces, [&](const ColourPiece& piece) { return piece.Coherence(a, b); }));
  if (AreDependent(trace, pieces, a, b)) {
    annotations.Add(
        {kDependentChannels,
         fmt::format("{} is only a function of {}, so their ratio says nothing of the blood",
                     kChannelNames[b], kChannelNames[a]),
         ratio});
  } else if (coherence < kThresholds.least_coherence) {
    annotations.Add({kIncoherentChannels,
                     fmt::format("{} does not pulse with {} (their correlation is {:.2f})",
                                 kChannelNames[a], kChannelNames[b], coherence),
                     ratio});
  }
  if (trace.capture.scale == LevelScale::kCamera &&
      HoldsLumaStill(pieces, !trace.capture.codec.empty() && !trace.capture.synthetic)) {
    annotations.Add(
        {kAutoExposure,
         "its brightness stays stiller than a fingertip's does, so auto-exposure was on"});
  }
}

}  // namespace smartphox
