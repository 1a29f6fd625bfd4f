#include "smartphox/statistics/pairs.h"

#include <algorithm>

#include "smartphox/core/containers.h"

namespace smartphox {

void Pairs::Add(size_t recording_index, double time_s, double value) {
  recording.push_back(recording_index);
  t.push_back(time_s);
  reference.push_back(value);
}

std::vector<std::vector<size_t>> Pairs::BySubject() const {
  std::vector<std::vector<size_t>> indices(subjects.size());
  for (size_t i = 0; i < size(); ++i) indices[Subject(i)].push_back(i);
  return indices;
}

std::vector<std::vector<size_t>> Pairs::ByRecording() const {
  std::vector<std::vector<size_t>> indices(recordings.size());
  for (size_t i = 0; i < size(); ++i) indices[recording[i]].push_back(i);
  return indices;
}

size_t Pairs::SubjectsWithInstants() const {
  const auto indices = BySubject();
  return std::count_if(indices.begin(), indices.end(),
                       [](const auto& own) { return !own.empty(); });
}

std::string Pairs::RecordingName(size_t index) const {
  const Recording& one = recordings[index];
  return one.name.empty() ? subjects[one.subject] : one.name;
}

std::vector<std::string> Pairs::RecordingsOf(const std::vector<size_t>& some_subjects) const {
  std::vector<std::string> names;
  for (size_t r = 0; r < recordings.size(); ++r) {
    if (IsAmong(some_subjects, recordings[r].subject) && !IsAmong(names, RecordingName(r)))
      names.push_back(RecordingName(r));
  }
  return names;
}

Pairs Pairs::Answered(SeriesView estimates) const {
  Pairs answered{.subjects = subjects, .recordings = recordings, .timed = timed};
  for (size_t i = 0; i < size(); ++i) {
    if (!IsMissing(estimates[i])) answered.Add(recording[i], t[i], reference[i]);
  }
  return answered;
}

Estimates::Estimates(std::string method_name, size_t instants)
    : name(std::move(method_name)), value(instants, kMissing), lower(value), upper(value) {}

std::vector<const char*> Estimates::DeclineReasons() const {
  std::vector<const char*> reasons(value.size());
  for (const auto& [reason, instants] : declined_at) {
    for (const size_t i : instants) reasons.at(i) = reason.c_str();
  }
  return reasons;
}

Series WhereAnswered(SeriesView values, SeriesView answers) {
  Series kept(values.begin(), values.end());
  for (size_t i = 0; i < kept.size(); ++i) {
    if (IsMissing(answers[i])) kept[i] = kMissing;
  }
  return kept;
}

}  // namespace smartphox
