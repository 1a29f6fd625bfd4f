#pragma once

#include "smartphox/dataset/dataset.h"

namespace smartphox {

// A dataset of 30 s recordings, one for each subject. The reference of subject s is 80 + s, plus a
// tenth for each second. Their full-frame ratio lies on the line SpO2 = 110 - 10 R.
inline Dataset MadeDataset(size_t subjects) {
  const Method* ratio = ParseMethod("full-frame").method;
  const Method* mean = ParseMethod("mean").method;
  Dataset dataset{.variants = {{{}, {}, {mean, ratio}}}};
  for (size_t s = 0; s < subjects; ++s) {
    const std::string name(1, static_cast<char>('a' + s));
    PairedRecording recording{
        .row = {.subject = name, .recording_name = name}, .subject = s, .duration_s = 30};
    Features features(31, 1);
    for (size_t second = 0; second <= 30; ++second) {
      recording.reference.spo2.push_back(80.0 + s + 0.1 * second);
      features.Set(second, (110 - recording.reference.spo2.back()) / 10);
    }
    recording.variants = {{{ratio, {features}}, {mean, {Features(31, 0)}}}};
    dataset.study.subjects.push_back(name);
    dataset.study.rows.push_back(recording.row);
    dataset.recordings.push_back(recording);
  }
  return dataset;
}

}  // namespace smartphox
