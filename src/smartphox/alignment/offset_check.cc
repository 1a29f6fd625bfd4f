#include "smartphox/alignment/offset_check.h"

#include <algorithm>

#include "smartphox/alignment/pulse_alignment.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

constexpr size_t kLeastComparedS = 10;
constexpr double kOtherPulseBpm = 6;
constexpr double kOneMatchS = 15;  // Offsets this close are one answer.

// The mean difference of the camera's pulse from the log's, at each whole shift of the offset.
class Misfits {
 public:
  Misfits(SeriesView camera, const OximeterLog& log, double offset_s)
      : first_(std::min<ptrdiff_t>(std::lround(-offset_s) - std::ssize(camera),
                                   -OffsetCheck::kMostShiftS)) {
    const LogSampler sampler(log);
    const ptrdiff_t last =
        std::max<ptrdiff_t>(std::lround(log.t.back() - offset_s), OffsetCheck::kMostShiftS);
    Series shown;
    for (ptrdiff_t second = first_; second < last + std::ssize(camera); ++second)
      shown.push_back(sampler.At(log.pulse, second + offset_s));
    const size_t stride = camera.size() / 300 + 1;  // Neighbouring windows overlap anyway.
    means_.resize(last - first_ + 1);
    compared_s_.resize(means_.size());
    for (size_t second = 0; second < camera.size(); second += stride) {
      for (size_t k = 0; !IsMissing(camera[second]) && k < means_.size(); ++k) {
        const double difference = PulseDifference(camera[second], shown[k + second]);
        if (IsMissing(difference)) continue;
        means_[k] += stride * std::min(difference, 10.0);  // One burst of movement must not decide.
        compared_s_[k] += stride;
      }
    }
    for (size_t k = 0; k < means_.size(); ++k)
      means_[k] = compared_s_[k] >= kLeastComparedS ? means_[k] / compared_s_[k] : kMissing;
    fair_overlap_s_ = std::max(20.0, 0.6 * Max(compared_s_));
  }

  double At(double shift_s) const { return Of(means_, shift_s); }
  double ComparedS(double shift_s) const { return Of(compared_s_, shift_s); }
  // A match on a sliver of overlap is likely to be chance.
  bool IsFair(double shift_s) const { return ComparedS(shift_s) >= fair_overlap_s_; }

  // The shift with the least misfit among those that `allowed` takes, or missing.
  template <typename Allowed>
  double Best(const Allowed& allowed) const {
    double best = kMissing;
    for (size_t k = 0; k < means_.size(); ++k) {
      const double shift_s = static_cast<double>(first_) + k;
      if (!IsMissing(means_[k]) && allowed(shift_s) && !(means_[k] >= At(best))) best = shift_s;
    }
    return best;
  }

  double Typical() const { return Median(Present(means_)); }

 private:
  double Of(const Series& values, double shift_s) const {
    const double k = std::round(shift_s) - first_;
    return k >= 0 && k < values.size() ? values[static_cast<size_t>(k)] : kMissing;
  }

  ptrdiff_t first_;
  Series means_;
  Series compared_s_;
  double fair_overlap_s_ = 0;
};

// The shift at which the pulses match, if one stands out. Their ups and downs tell it best; a
// recording too short for that may still tell it by their levels.
double MatchingShift(const Pulse& camera, const OximeterLog& log, double offset_s,
                     const Misfits& misfits) {
  const double own_bpm = misfits.At(misfits.Best(IsWithinLag));
  double shift_s = kMissing;
  FaultOf([&] { shift_s = AlignByPulse(camera, log).offset_s - offset_s; });
  if (!IsMissing(shift_s) && (IsWithinLag(shift_s) || !(misfits.At(shift_s) >= own_bpm)))
    return shift_s;
  shift_s = misfits.Best([&](double shift) { return misfits.IsFair(shift); });
  const double best_bpm = misfits.At(shift_s);
  const double rival_bpm = misfits.At(misfits.Best([&](double shift) {
    return misfits.IsFair(shift) && std::abs(shift - shift_s) > kOneMatchS;
  }));
  const bool stands_out = best_bpm <= kSamePulseBpm && rival_bpm > 1.5 * best_bpm + 0.2 &&
                          IsClearlyWorse(IsWithinLag(shift_s) ? misfits.Typical() : own_bpm,
                                         best_bpm, misfits.ComparedS(shift_s));
  return stands_out ? shift_s : kMissing;
}

double UsualDifference(SeriesView camera, const OximeterLog& log, double offset_s) {
  const LogSampler sampler(log);
  Series differences;
  for (size_t second = 0; second < camera.size(); ++second)
    differences.push_back(std::abs(camera[second] - sampler.At(log.pulse, second + offset_s)));
  return Median(Present(differences));
}

// The pulses' offsets include the oximeter's lag. A given one that fits the start tells how long.
OffsetCheck Changing(std::vector<OffsetChange> changes, const Alignment& alignment) {
  const double lag_s = changes.front().before_s - alignment.offset_s;
  if (alignment.method != "auto" && IsWithinLag(lag_s)) {
    for (OffsetChange& change : changes) {
      change.before_s -= lag_s;
      change.after_s -= lag_s;
    }
  }
  return {.outcome = OffsetCheck::Outcome::kContradicted,
          .finding = DescribeChanges(changes),
          .changes = changes};
}

}  // namespace

std::string OffsetCheck::Describe() const {
  if (!changes.empty()) return finding;
  return finding +
         "; check that this is the recording's log, and that the offset is log time minus "
         "recording time";
}

const char* OffsetCheck::Name() const {
  return std::array{"unchecked", "confirmed", "contradicted"}[static_cast<size_t>(outcome)];
}

bool IsClearlyWorse(double misfit_bpm, double best_bpm, double compared_s) {
  return misfit_bpm > best_bpm * (1.5 + 60 / compared_s) + 0.4;
}

OffsetCheck CheckOffset(const Pulse& camera, SeriesView rates_bpm, const OximeterLog& log,
                        const Alignment& alignment) {
  using Outcome = OffsetCheck::Outcome;
  const double offset_s = alignment.offset_s;
  if (log.single_reading) return {};
  if (const auto changes = FindOffsetChanges(rates_bpm, log, offset_s); !changes.empty())
    return Changing(changes, alignment);
  if (alignment.method == "auto") return {Outcome::kConfirmed, offset_s};
  if (Present(rates_bpm).size() < kLeastComparedS) return {};
  const Misfits misfits(rates_bpm, log, offset_s);
  const double shift_s = MatchingShift(camera, log, offset_s, misfits);
  OffsetCheck check{.pulse_offset_s = offset_s + shift_s,
                    .compared_s = static_cast<size_t>(misfits.ComparedS(0))};
  for (int shift = -OffsetCheck::kMostShiftS; shift <= OffsetCheck::kMostShiftS; ++shift)
    check.misfit_bpm.push_back(misfits.At(shift));
  const double own_bpm = misfits.At(misfits.Best(IsWithinLag));
  const double elsewhere_s = misfits.Best([&](double shift) { return misfits.IsFair(shift); });
  if (IsWithinLag(shift_s)) {
    check.outcome = Outcome::kConfirmed;
  } else if (!IsMissing(shift_s)) {
    check.finding = fmt::format(
        "its pulse matches the camera's at an offset of {:.0f} s, and the offset used is {:.0f} s",
        check.pulse_offset_s, offset_s);
  } else if (own_bpm > kOtherPulseBpm ||
             (own_bpm > kSamePulseBpm &&
              IsClearlyWorse(own_bpm, misfits.At(elsewhere_s), misfits.ComparedS(elsewhere_s)))) {
    check.finding =
        fmt::format("its pulse and the camera's differ by {} bpm at an offset of {:.0f} s",
                    Fixed(UsualDifference(rates_bpm, log, offset_s), 0), offset_s);
  }
  if (!check.finding.empty()) check.outcome = Outcome::kContradicted;
  return check;
}

}  // namespace smartphox
