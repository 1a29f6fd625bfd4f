#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"

namespace smartphox {
namespace {

using Recordings = std::vector<PairedRecording>;

constexpr const char* kOnePhone =
    "a calibration belongs to one phone and its settings, so evaluate each on its own, with "
    "--within or --where";

// A problem if `setting`, which may give nothing for a recording, is not the same for all. It names
// the recordings that differ from most.
template <typename Setting>
void AddMix(const Recordings& recordings, const Setting& setting, const std::string& what,
            const std::string& remedy, Problems& problems) {
  std::map<std::string, std::vector<std::string>> users;
  for (const PairedRecording& recording : recordings) {
    if (const std::optional<std::string> value = setting(recording))
      users[value->empty() ? "none" : *value].push_back(recording.row.recording_name);
  }
  if (users.size() < 2) return;
  const auto most = std::max_element(users.begin(), users.end(), [](const auto& a, const auto& b) {
    return a.second.size() < b.second.size();
  });
  std::vector<std::string> examples;
  std::vector<std::string> others;
  for (const auto& [value, names] : users) {
    examples.push_back(fmt::format("{} with {}", names[0], value));
    if (value != most->first) others.insert(others.end(), names.begin(), names.end());
  }
  problems.push_back(
      {"mixed-capture", fmt::format("{} ({})", what, Join(examples, "; ")), remedy, others});
}

// Fingers differ by degrees. Another phone or setting shows as a gap between two clusters.
struct Gap {
  double factor = 1;
  std::vector<size_t> smaller_side;
};

Gap FindGap(const Series& logarithms, size_t subjects) {
  std::vector<size_t> order(logarithms.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](size_t a, size_t b) { return logarithms[a] < logarithms[b]; });
  Series sorted;
  for (const size_t i : order) sorted.push_back(logarithms[i]);
  const Series steps = Differences(sorted);
  const ptrdiff_t split = std::max_element(steps.begin(), steps.end()) - steps.begin() + 1;
  const auto width = [](SeriesView side) { return Quantile(side, 0.9) - Quantile(side, 0.1); };
  const double widest =
      std::max(width(Slice(sorted, 0, split)), width(Slice(sorted, split, std::ssize(sorted))));
  const double factor = std::exp(Max(steps));
  // A few people do not show how much fingers differ.
  if (factor < 2 && (subjects < 4 || factor < 1.35 || Max(steps) < 2 * widest)) return {};
  return {factor, 2 * split <= std::ssize(order) ? std::vector(order.begin(), order.begin() + split)
                                                 : std::vector(order.begin() + split, order.end())};
}

void AddLevels(const Recordings& recordings, Problems& problems) {
  std::set<size_t> subjects;
  for (const PairedRecording& recording : recordings) subjects.insert(recording.subject);
  Gap widest;
  std::string what;
  for (size_t a = 0; a < 3; ++a) {
    for (size_t b = a; b < 3; ++b) {  // Each level, and each ratio of two.
      Series logarithms;
      for (const PairedRecording& recording : recordings) {
        // Near black, a factor means nothing.
        const auto level = [&](size_t channel) { return std::log(recording.levels[channel] + 3); };
        logarithms.push_back(level(a) - (a == b ? 0 : level(b)));
      }
      if (const Gap gap = FindGap(logarithms, subjects.size()); gap.factor > widest.factor) {
        widest = gap;
        what = a == b ? kChannelNames[a]
                      : fmt::format("{} over {}", kChannelNames[a], kChannelNames[b]);
      }
    }
  }
  if (what.empty()) return;
  std::sort(widest.smaller_side.begin(), widest.smaller_side.end());
  std::vector<std::string> names;
  for (const size_t i : widest.smaller_side) names.push_back(recordings[i].row.recording_name);
  problems.push_back({"mixed-capture",
                      fmt::format("the level of {} sets {} apart from the other recordings by a "
                                  "factor of {:.1f}, as another phone or setting would",
                                  what, SomeOf(names), widest.factor),
                      kOnePhone, names});
}

void AddBitRates(const Recordings& recordings, Problems& problems) {
  Series bits;
  for (const PairedRecording& recording : recordings)
    bits.push_back(recording.conditions.bits_a_pixel);
  const double usual = Quantile(Present(bits), 0.9);
  std::vector<std::string> names;
  for (size_t r = 0; r < bits.size(); ++r) {
    if (kThresholds.other_bit_rate * bits[r] < usual)
      names.push_back(recordings[r].row.recording_name);
  }
  if (names.empty()) return;
  problems.push_back(
      {"mixed-capture",
       fmt::format("the bit rate of {} is far below that of the other recordings, at "
                   "as little as {:.2g} bits a pixel against {:.2g}",
                   SomeOf(names), Min(Present(bits)), usual),
       RowOf(AnnotationKind::kOtherBitRate).remedy, names});
}

}  // namespace

Problems AuditCapture(const Recordings& recordings) {
  Problems problems;
  for (const std::string name : {"phone", "frame size", "colour conversion", "transfer"}) {
    const auto setting = [&](const PairedRecording& recording) {
      const auto found = recording.settings.find(name);
      return found == recording.settings.end() ? std::nullopt
                                               : std::optional(*found->second.begin());
    };
    AddMix(recordings, setting, "the recordings differ in their " + name, kOnePhone, problems);
  }
  if (problems.empty() && recordings.size() > 1) AddLevels(recordings, problems);
  AddBitRates(recordings, problems);
  AddMix(
      recordings, [](const PairedRecording& recording) { return recording.extract_options; },
      "the traces were made with different options",
      "run smartphox-extract on the study to make them alike", problems);
  return problems;
}

}  // namespace smartphox
