#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/statistics/roc.h"

namespace smartphox {

// The instants that every method is scored on.
struct Pairs {
  struct Recording {
    std::string name;
    size_t subject = 0;
    std::map<std::string, std::string> groups;
  };

  std::vector<std::string> subjects;
  std::vector<Recording> recordings;
  // One element for each instant.
  std::vector<size_t> recording;
  Series t;
  Series reference;
  bool timed = true;  // Else `t` only counts the rows.

  size_t size() const { return reference.size(); }
  size_t Subject(size_t i) const { return recordings[recording[i]].subject; }
  void Add(size_t recording_index, double time_s, double value);
  // The indices of each subject's instants.
  std::vector<std::vector<size_t>> BySubject() const;
  std::vector<std::vector<size_t>> ByRecording() const;
  size_t SubjectsWithInstants() const;
  // Its name, or else its subject's.
  std::string RecordingName(size_t index) const;
  std::vector<std::string> RecordingsOf(const std::vector<size_t>& some_subjects) const;
  // Only the instants that have an estimate.
  Pairs Answered(SeriesView estimates) const;
};

// One method's answers, with an element for each instant of the Pairs.
struct Estimates {
  Estimates(std::string method_name, size_t instants);

  std::string name;
  Series value;
  Series lower;  // The 95 % interval.
  Series upper;
  // The constant guess that was trained on what this method was. If empty, that is taken to be the
  // instants that it answered among each fold's training subjects.
  Series constant;
  std::map<std::string, std::vector<size_t>> declined_at;  // The instants, by reason.
  std::vector<PerLevel> boundaries;  // By recording: tuned on its fold's training subjects.

  // For each instant, why it was declined, or null. They point into `declined_at`.
  std::vector<const char*> DeclineReasons() const;
};

// `values`, missing where `answers` is.
Series WhereAnswered(SeriesView values, SeriesView answers);

}  // namespace smartphox
