#include "smartphox/quality/annotation.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

constexpr const char* kLockIt = "lock exposure and white balance, and keep the finger still";
constexpr const char* kLayItDown = "lay the phone and the hand on a table";
constexpr const char* kRestIt =
    "rest a warm fingertip lightly on the lens and the torch, and keep still";

// A remedy may name its annotation's channel as {}. Where there is none, the finding holds it.
constexpr auto kKinds = std::to_array<KindRow>({
    {"", "", Cost::kNothing, ""},
    {"note", "a note on the file", Cost::kNothing, ""},
    {"dark", "a dark picture", Cost::kUnusable, "turn the torch on, and raise the exposure or ISO"},
    {"saturated", "saturation", Cost::kUnusable, "lower the exposure or ISO, and lock it",
     "clipping"},
    {"black", "blackness", Cost::kUnusable,
     "turn the torch on, and lock the white balance with more gain on {}", "clipping"},
    {"slow-frames", "a low frame rate", Cost::kUnusable,
     "film at 30 fps, with an exposure time of 1/30 s or less"},
    {"low-bit-rate", "a low bit rate", Cost::kUnusable,
     "film at the highest quality, and copy the original file, not one that a messenger has "
     "compressed"},

    {"no-levels", "values without a level", Cost::kSymptom, "export the sensor's raw values"},
    {"one-channel", "a single channel", Cost::kSymptom,
     "export red and green, or red and infrared, or lock the white balance with more gain on {}"},
    {"false-time", "false frame times", Cost::kSymptom, ""},
    {"too-short", "too short a clip", Cost::kSymptom, "film for 20 s or more"},
    {"pulse-out-of-range", "a pulse out of range", Cost::kSymptom, ""},
    {"pulseless", "too little pulse", Cost::kSymptom, kRestIt},
    {"unsteady", "constant jumps", Cost::kSymptom, kLockIt, nullptr, "a glitch"},
    {"dependent-channels", "dependent channels", Cost::kSymptom,
     "turn HDR and colour filters off, and lock the white balance with more gain on the darker "
     "channel",
     "dependent channels"},
    {"incoherent-channels", "channels that do not pulse together", Cost::kSymptom,
     "warm the hand, press more lightly, and try another finger or another pair of --channels",
     "incoherent channels"},
    {"auto-exposure", "auto-exposure", Cost::kUnusable,
     "set ISO and shutter speed by hand, and lock the white balance", "auto-exposure"},
    {"swapped-channels", "swapped channels", Cost::kNothing,
     "if it is in OpenCV's order of blue, green and red, reverse the channels or give "
     "--signal-columns 3,2,1"},
    {"rough-times", "rough frame times", Cost::kHrv, ""},
    {"repeated-frames", "repeated frames", Cost::kHrv,
     "copy the original file, not one that was converted to a constant frame rate"},

    {"no-finger", "no finger", Cost::kNothing, "cover the lens and the torch with a fingertip",
     "no finger"},
    {"no-pulse", "no pulse", Cost::kNothing, "rest the finger lightly and keep still", "no pulse"},
    {"distorted-beats", "distorted beats", Cost::kNothing,
     "keep the finger still, with even pressure", "distorted beats"},
    {"uncounted-beats", "uncounted beats", Cost::kNothing,
     "faint waves there may be early beats, so that part has no heart rate", "uncounted beats"},
    {"movement", "movement", Cost::kNothing, kLayItDown, "movement"},
    {"strong-pressure", "strong pressure", Cost::kNothing, "press more lightly", "strong pressure"},
    {"weak-pressure", "weak pressure", Cost::kNothing, "press a little more firmly",
     "weak pressure"},
    {"low-perfusion", "low perfusion", Cost::kNothing, "warm the hand and press more lightly",
     "low perfusion"},
    {"jump", "a jump in brightness", Cost::kMark, kLockIt, "exposure jump", "a glitch", true},
    {"slip", "a jump that does not settle", Cost::kMark, kLockIt, "exposure jump", "a glitch",
     true},
    {"disturbance", "a disturbance", Cost::kMark, kLayItDown, "movement", nullptr, true},
    {"dropped-frames", "dropped frames", Cost::kNothing, "", "dropped frames", nullptr, true},

    {"other-settings", "other settings than the model's", Cost::kMark,
     "a calibration does not carry to another phone or other settings"},
    {"other-bit-rate", "another bit rate than the model's", Cost::kMark,
     "compression changes the pulse, so use original files that were filmed at one quality"},
    {"weak-model", "a model that is not to be trusted", Cost::kMark, ""},
    {"foreign-rhythm", "movement in another rhythm than the pulse", Cost::kMark, kLayItDown,
     nullptr, "a foreign rhythm"},
    {"more-saturated", "more saturation than in the model's training", Cost::kMark,
     "lower the exposure or ISO", nullptr, "saturation"},
    {"unfamiliar-light", "colours unlike those of the model's training", Cost::kMark,
     "shield the finger from room light, and film with the phone and the settings of the "
     "calibration",
     nullptr, "unfamiliar light"},
    {"noisy-pulse", "a noisier pulse than in the model's training", Cost::kMark,
     "warm the hand and keep it still", nullptr, "a noisy pulse"},
    {"out-of-range", "a feature outside the range of the model's training", Cost::kMark,
     "do not rely on that SpO2", nullptr, "outside the model's range"},
});
static_assert(kKinds.size() == static_cast<size_t>(AnnotationKind::kOutOfRange) + 1);

// The filter rings for so long around a jump that could not be mended.
constexpr double kRingingS = 6;

std::string WithRemedy(const std::string& text, const Annotation& annotation) {
  const std::string remedy = RowOf(annotation.kind).remedy;
  const int channel = annotation.channels[kRed]     ? kRed
                      : annotation.channels[kGreen] ? kGreen
                                                    : kBlue;
  return remedy.empty() ? text : text + "; " + ReplaceAll(remedy, "{}", kChannelNames[channel]);
}

// The seconds [first, second) whose windows it touches.
std::pair<size_t, size_t> SecondsOf(const Annotation& annotation, size_t seconds, double reach_s) {
  if (annotation.IsThroughout()) return {0, seconds};
  if (!RowOf(annotation.kind).is_event) reach_s = 0;
  return {static_cast<size_t>(std::max(0.0, std::ceil(annotation.start_s - reach_s))),
          std::min(seconds, static_cast<size_t>(annotation.end_s + reach_s) + 1)};
}

double ReachOfMark(AnnotationKind kind, double window_s) {
  return window_s / 2 + (kind == AnnotationKind::kSlip ? kRingingS : 0);
}

}  // namespace

const KindRow& RowOf(AnnotationKind kind) { return kKinds.at(static_cast<size_t>(kind)); }

const char* MarkName(Mark mark) {
  return RowOf(mark).mark != nullptr ? RowOf(mark).mark : RowOf(mark).label;
}

std::string Annotation::Warning() const { return WithRemedy(finding, *this); }

std::string Annotation::Message() const {
  return IsThroughout() ? Warning() : WithRemedy(RowOf(kind).label, *this);
}

void Annotations::Add(Annotation annotation) {
  const auto place = std::ranges::upper_bound(all_, annotation.kind, {}, &Annotation::kind);
  all_.insert(place, std::move(annotation));
}

void Annotations::AddRuns(AnnotationKind kind, const std::vector<bool>& holds, size_t total,
                          double least_share, Channels channels) {
  const double share = static_cast<double>(std::ranges::count(holds, true)) / total;
  std::string finding;
  for (size_t first = 0, end = 1; first < holds.size(); first = end++) {
    if (!holds[first]) continue;
    while (end < holds.size() && holds[end]) ++end;
    if (finding.empty() && share >= least_share) {
      finding = fmt::format("{} in {:.0f} % of the recording, first at {} s", RowOf(kind).label,
                            std::max(1.0, 100 * share), first);
    }
    Add({kind, finding, channels, first - 0.5, end - 0.5});
  }
}

const Annotation* Annotations::Find(AnnotationKind kind) const {
  const auto found = std::ranges::find(all_, kind, &Annotation::kind);
  return found == all_.end() ? nullptr : &*found;
}

const Annotation* Annotations::FindThroughout(Cost cost) const {
  const auto found = std::ranges::find_if(all_, [&](const Annotation& one) {
    return one.IsThroughout() && RowOf(one.kind).cost == cost;
  });
  return found == all_.end() ? nullptr : &*found;
}

std::vector<const Annotation*> Annotations::Ruinous() const {
  std::vector<const Annotation*> found;
  for (const Annotation& annotation : all_) {
    const Cost cost = RowOf(annotation.kind).cost;
    if (annotation.IsThroughout() && Counts(annotation) &&
        (cost == Cost::kUnusable || (cost == Cost::kSymptom && found.empty())))
      found.push_back(&annotation);
  }
  return found;
}

std::vector<std::string> Annotations::UnusableBecause() const {
  std::vector<std::string> reasons;
  for (const Annotation* annotation : Ruinous()) reasons.push_back(annotation->Warning());
  return reasons;
}

std::string Annotations::Verdict() const {
  return IsUsable() ? "usable for SpO2"
                    : "not usable for SpO2: " + Join(UnusableBecause(), ". Also, ");
}

std::vector<const Annotation*> Annotations::Warned() const {
  using enum AnnotationKind;
  const std::vector<const Annotation*> ruinous = Ruinous();
  // A dark, slow or starved video jumps whatever its exposure does, and a very slow pulse seems to.
  const bool must_jump =
      Find(kDark) || Find(kSlowFrames) || Find(kLowBitRate) || Find(kPulseOutOfRange);
  std::vector<const Annotation*> warned;
  for (const Annotation& one : all_) {
    const bool is_explained = (RowOf(one.kind).cost == Cost::kSymptom && !IsAmong(ruinous, &one) &&
                               one.kind != kFalseTime) ||
                              (must_jump && (one.kind == kJump || one.kind == kSlip));
    if (!is_explained && !one.finding.empty() &&
        std::ranges::count(warned, one.finding, &Annotation::finding) == 0)
      warned.push_back(&one);
  }
  return warned;
}

std::vector<std::string> Annotations::Warnings() const {
  std::vector<std::string> warnings;
  for (const Annotation* annotation : Warned()) warnings.push_back(annotation->Warning());
  return warnings;
}

std::vector<std::string> Annotations::Doubts(const std::vector<Mark>& marks) const {
  std::vector<std::string> doubts;
  for (const Annotation* one : Warned()) {
    if (IsAmong(marks, one->kind) || (one->IsThroughout() && RowOf(one->kind).cost == Cost::kMark))
      doubts.push_back(one->Warning());
  }
  return doubts;
}

std::vector<bool> Annotations::Touched(AnnotationKind kind, size_t seconds, double window_s) const {
  std::vector<bool> touched(seconds);
  for (const Annotation& annotation : all_) {
    if (annotation.kind != kind) continue;
    const auto [first, end] = SecondsOf(annotation, seconds, ReachOfMark(kind, window_s));
    for (size_t second = first; second < end; ++second) touched[second] = true;
  }
  return touched;
}

std::vector<std::vector<std::string>> Annotations::Flags(size_t seconds) const {
  std::vector<std::vector<std::string>> flags(seconds);
  for (const Annotation& annotation : all_) {
    const char* flag = RowOf(annotation.kind).flag;
    if (flag == nullptr || !Counts(annotation)) continue;
    const auto [first, end] =
        SecondsOf(annotation, seconds, ReachOfMark(annotation.kind, kRateWindowS));
    for (size_t second = first; second < end; ++second) {
      if (!IsAmong(flags[second], flag)) flags[second].emplace_back(flag);
    }
  }
  return flags;
}

std::vector<Mark> Annotations::Marks(size_t seconds, double window_s, bool reads_levels) const {
  const std::vector<const Annotation*> ruinous = Ruinous();
  std::vector<Mark> marks(seconds);
  for (const Annotation& one : all_) {
    if ((RowOf(one.kind).cost != Cost::kMark && !IsAmong(ruinous, &one)) ||
        (one.kind == Mark::kAutoExposure && !reads_levels))
      continue;
    const auto [first, end] = SecondsOf(one, seconds, ReachOfMark(one.kind, window_s));
    for (size_t second = first; second < end; ++second) {
      if (marks[second] == Mark::kNone) marks[second] = one.kind;
    }
  }
  return marks;
}

}  // namespace smartphox
