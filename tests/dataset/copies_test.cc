#include <random>

#include "smartphox/dataset/audit.h"
#include "support.h"

namespace smartphox {
namespace {

PairedRecording WithLog(size_t subject, const Series& spo2, const std::string& file) {
  PairedRecording recording{.row = {.reference = file}, .subject = subject, .duration_s = 60};
  recording.source_sha256 = std::to_string(subject);
  recording.reference.spo2 = spo2;
  recording.reference.alignment.offset_s = 0;
  recording.reference.readings_sha256 = fmt::format("{}", fmt::join(spo2, ","));
  return recording;
}

TEST(CopiedLogs, FlatHealthyLogsAreAlikeByChance) {
  std::mt19937 random(1);
  for (int study = 0; study < 100; ++study) {
    std::vector<PairedRecording> recordings;
    while (recordings.size() < 30) {
      Series spo2{98};
      // Some oximeters give a new reading only every few seconds.
      for (const size_t held_s = 1 + study % 10; spo2.size() < 60;) {
        const bool changes = spo2.size() % held_s == 0 && random() % 30 < held_s;
        spo2.push_back(
            std::clamp(spo2.back() + (changes ? 1 - 2.0 * (random() % 2) : 0), 96.0, 99.0));
      }
      recordings.push_back(WithLog(recordings.size(), spo2, std::to_string(recordings.size())));
    }
    EXPECT_EQ(AuditCopies(recordings).size(), 0) << study;
  }
}

TEST(CopiedLogs, OneFileOrALivelyLogIsACopy) {
  const Series flat(60, 98);
  EXPECT_EQ(AuditCopies({WithLog(0, flat, "a.csv"), WithLog(1, flat, "./a.csv")}).size(), 1);
  const Series lively =
      Sampled(60, 1, [](double t) { return std::round(93 + 4 * std::sin(t / 9)); });
  EXPECT_EQ(AuditCopies({WithLog(0, lively, "a.csv"), WithLog(1, lively, "b.csv")}).size(), 1);
}

}  // namespace
}  // namespace smartphox
