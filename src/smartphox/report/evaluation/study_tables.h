#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "smartphox/report/evaluation/tables.h"

namespace smartphox {

// Who took part, and what became of each recording under the headline method. Excluded rows are in
// every table. It points into its arguments.
class StudyLedger {
 public:
  explicit StudyLedger(const Results& results);

  // The mean, SD and range of the scored subjects' ages and of their references.
  TextTable Summary() const;
  std::string SummaryCsv() const;
  TextTable Participants() const;
  std::string ParticipantsCsv() const;
  TextTable Recordings() const;
  std::string RecordingsCsv() const;
  // For each of the study's own columns, how many subjects have each value.
  std::vector<std::string> GroupCounts() const;

 private:
  struct Entry {
    std::string subject;
    std::string recording;
    std::map<std::string, std::string> groups;
    std::string excluded;  // Why, or empty.
    Series references;     // Of its pairs.
    size_t answered = 0;
    // Missing for an excluded row, which is never opened, and for a table of pairs.
    double seconds = kMissing;
    double kept_s = kMissing;
    std::array<double, kLossWords.size()> lost_s{kMissing, kMissing, kMissing, kMissing};
    double declined_s = kMissing;
    std::string declined_reasons;
  };
  struct Person {
    std::string subject;
    size_t recordings = 0;
    size_t excluded = 0;
    Series references;
    size_t answered = 0;
    std::map<std::string, std::vector<std::string>> groups;  // The values of all their recordings.

    std::string Group(const std::string& column) const;
  };

  struct Spread {
    std::string key;
    std::string label;
    size_t subjects = 0;
    Series values;
  };

  std::vector<Spread> Spreads() const;
  void AddToPerson(const Entry& entry, std::map<std::string, size_t>& places);

  const Results& results_;
  std::vector<Entry> entries_;
  std::vector<Person> people_;
  std::vector<std::string> columns_;
};

}  // namespace smartphox
