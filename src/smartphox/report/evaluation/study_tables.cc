#include "smartphox/report/evaluation/study_tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

constexpr size_t kMostGroupColumns = 4;
constexpr size_t kMostGroupValues = 8;

std::string Whole(double number) { return Fixed(number, 0, ""); }

std::string WholeRange(const Series& values) {
  return values.empty() ? "" : Whole(Min(values)) + " to " + Whole(Max(values));
}

std::string WithCounts(const std::map<std::string, size_t>& counts) {
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [name, count] : counts) parts.push_back(fmt::format("{} ({})", name, count));
  // "Monk 9" comes before "Monk 10".
  std::ranges::stable_sort(parts, {}, [](const std::string& part) {
    const size_t first = std::ranges::find_if(part, IsDigit) - part.begin();
    return std::pair(part.substr(0, first), part.find_first_not_of("0123456789", first));
  });
  return Join(parts, "; ");
}

}  // namespace

std::string StudyLedger::Person::Group(const std::string& column) const {
  const auto values = groups.find(column);
  return values == groups.end() ? "" : Join(values->second, ", ");
}

StudyLedger::StudyLedger(const Results& results) : results_(results) {
  const Evaluation& evaluation = results.evaluation;
  const QuantityScore& main = results.main();
  const Pairs& pairs = main.pairs();
  const auto instants = pairs.ByRecording();
  const std::vector<const char*> reasons = main.headline().run->DeclineReasons();
  for (size_t r = 0; r < pairs.recordings.size(); ++r) {
    const Pairs::Recording& recording = pairs.recordings[r];
    Entry entry{pairs.subjects[recording.subject], recording.name, recording.groups};
    std::map<std::string, size_t> declined;
    for (const size_t i : instants[r]) {
      entry.references.push_back(pairs.reference[i]);
      ++(reasons[i] == nullptr ? entry.answered : declined[reasons[i]]);
    }
    entry.declined_reasons = WithCounts(declined);
    if (!evaluation.recordings.empty()) {
      const std::vector<Loss> losses =
          LossesOf(evaluation.recordings[r], ReferenceOf(evaluation.recordings[r], main.quantity()),
                   main.run->scope);
      const auto count = [&](Loss loss) { return std::count(losses.begin(), losses.end(), loss); };
      entry.seconds = losses.size();
      for (size_t k = 0; k < entry.lost_s.size(); ++k)
        entry.lost_s[k] = count(static_cast<Loss>(k));
      // A pair is a second, or else the whole recording.
      entry.kept_s =
          instants[r].empty() ? 0 : count(Loss::kNone) * entry.answered / instants[r].size();
      entry.declined_s = count(Loss::kNone) - entry.kept_s;
    }
    entries_.push_back(std::move(entry));
  }
  for (const StudyRow& row : evaluation.excluded)
    entries_.push_back({row.subject, row.recording_name, row.groups, row.exclude});
  std::map<std::string, size_t> places;
  for (const Entry& entry : entries_) AddToPerson(entry, places);
}

void StudyLedger::AddToPerson(const Entry& entry, std::map<std::string, size_t>& places) {
  if (places.emplace(entry.subject, people_.size()).second) people_.push_back({entry.subject});
  Person& person = people_[places[entry.subject]];
  ++(entry.excluded.empty() ? person.recordings : person.excluded);
  Append(person.references, entry.references);
  person.answered += entry.answered;
  for (const auto& [column, value] : entry.groups) {
    if (!IsAmong(columns_, column)) columns_.push_back(column);
    std::vector<std::string>& values = person.groups[column];
    if (!value.empty() && !IsAmong(values, value)) values.push_back(value);
  }
}

std::vector<StudyLedger::Spread> StudyLedger::Spreads() const {
  const Quantity& quantity = results_.main().quantity();
  Spread ages{"age", "Age, years"};
  Spread references{quantity.key, fmt::format("Reference {}, {}", quantity.noun, quantity.unit)};
  for (const Person& person : people_) {
    if (person.references.empty()) continue;
    ++references.subjects;
    Append(references.values, person.references);
    const auto age = results_.evaluation.ages.find(person.subject);
    if (age != results_.evaluation.ages.end()) ages.values.push_back(age->second);
  }
  ages.subjects = ages.values.size();
  return ages.values.empty() ? std::vector{references} : std::vector{ages, references};
}

TextTable StudyLedger::Summary() const {
  TextTable table{Labelled(results_, "Participants in summary"),
                  {"Measure", "Subjects", "Mean", "SD", "Range"},
                  {},
                  "The reference is summarised over all scored pairs."};
  for (const auto& [key, label, subjects, values] : Spreads()) {
    table.rows.push_back({label, std::to_string(subjects), Fixed(Mean(values), 1),
                          Fixed(SampleSd(values), 1), WholeRange(values)});
  }
  return table;
}

std::string StudyLedger::SummaryCsv() const {
  TextTable table{"", {"measure", "subjects", "n", "mean", "sd", "min", "max", "data"}};
  for (const auto& [key, label, subjects, values] : Spreads()) {
    table.rows.push_back({key, std::to_string(subjects), std::to_string(values.size()),
                          Unrounded(Mean(values)), Unrounded(SampleSd(values)),
                          Unrounded(Min(values)), Unrounded(Max(values)), DataLabel(results_)});
  }
  return table.ForCsv();
}

TextTable StudyLedger::Participants() const {
  // A column that is the same for everyone tells nobody apart.
  std::vector<std::string> columns = columns_;
  std::erase_if(columns, [&](const std::string& column) {
    return people_.size() > 1 && std::ranges::all_of(people_, [&](const Person& person) {
             return person.Group(column) == people_[0].Group(column);
           });
  });
  const bool joined = columns.size() > kMostGroupColumns;
  TextTable table{Labelled(results_, "Participants"), {"Subject"}};
  Append(table.header, joined ? std::vector<std::string>{"Groups"} : columns);
  Append(table.header,
         std::vector<std::string>{"Recordings used", "Excluded", "Pairs",
                                  fmt::format("Reference, {}", results_.main().quantity().unit),
                                  "Mean", "SD"});
  for (const Person& person : people_) {
    std::vector<std::string> groups;
    groups.reserve(columns.size());
    for (const std::string& column : columns)
      groups.push_back((joined ? column + ": " : "") + person.Group(column));
    std::vector<std::string> row{person.subject};
    Append(row, joined ? std::vector{Join(groups, "; ")} : groups);
    const Series& references = person.references;
    Append(row, std::vector<std::string>{
                    std::to_string(person.recordings), std::to_string(person.excluded),
                    std::to_string(references.size()), WholeRange(references),
                    Fixed(Mean(references), 1, ""), Fixed(SampleSd(references), 1, "")});
    table.rows.push_back(std::move(row));
  }
  return table;
}

std::string StudyLedger::ParticipantsCsv() const {
  TextTable table{"",
                  {"subject", "recordings", "excluded_recordings", "pairs", "answered",
                   "reference_min", "reference_mean", "reference_max", "data"}};
  for (std::string column : columns_) {
    while (IsAmong(table.header, column)) column.insert(0, "group_");
    table.header.push_back(column);
  }
  for (const Person& person : people_) {
    const Series& references = person.references;
    table.rows.push_back({person.subject, std::to_string(person.recordings),
                          std::to_string(person.excluded), std::to_string(references.size()),
                          std::to_string(person.answered), Unrounded(Min(references)),
                          Unrounded(Mean(references)), Unrounded(Max(references)),
                          DataLabel(results_)});
    for (const std::string& column : columns_) table.rows.back().push_back(person.Group(column));
  }
  return table.ForCsv();
}

TextTable StudyLedger::Recordings() const {
  const std::string& method = results_.main().headline().name();
  if (results_.evaluation.recordings.empty()) {
    TextTable table{
        Labelled(results_, "Pairs of each recording, and those that " + method + " answered"),
        {"Subject", "Recording", "Pairs", "Answered"}};
    for (const Entry& entry : entries_) {
      table.rows.push_back({entry.subject, entry.recording, std::to_string(entry.references.size()),
                            std::to_string(entry.answered)});
    }
    return table;
  }
  TextTable table{
      Labelled(results_, "Seconds of each recording kept and lost, by reason"),
      {"Subject", "Recording", "Length", "Kept", "Trimmed", "At the ends", "No reference",
       "Below floor", "Declined"},
      {},
      fmt::format("At the ends, the window of {:g} s does not fit. Declined: {} gave no "
                  "estimate.",
                  results_.main().run->scope.window_s, method)};
  for (const Entry& entry : entries_) {
    std::vector<std::string> row{
        entry.subject,
        entry.recording + (entry.excluded.empty() ? "" : " (excluded: " + entry.excluded + ")"),
        Whole(entry.seconds), Whole(entry.kept_s)};
    for (const double lost_s : entry.lost_s) row.push_back(Whole(lost_s));
    row.push_back(Whole(entry.declined_s));
    table.rows.push_back(std::move(row));
  }
  if (!results_.fda) table.RemoveColumn("Below floor");
  return table;
}

std::string StudyLedger::RecordingsCsv() const {
  TextTable table{"",
                  {"subject", "recording", "excluded", "seconds", "kept_s", "lost_trimmed_s",
                   "lost_at_ends_s", "lost_no_reference_s", "lost_below_floor_s", "lost_declined_s",
                   "declined_reasons", "method", "pairs", "answered", "data"}};
  for (const Entry& entry : entries_) {
    std::vector<std::string> row{entry.subject, entry.recording, entry.excluded,
                                 Whole(entry.seconds), Whole(entry.kept_s)};
    for (const double lost_s : entry.lost_s) row.push_back(Whole(lost_s));
    row.insert(row.end(),
               {Whole(entry.declined_s), entry.declined_reasons, results_.main().headline().name(),
                std::to_string(entry.references.size()), std::to_string(entry.answered),
                DataLabel(results_)});
    table.rows.push_back(std::move(row));
  }
  return table.ForCsv();
}

std::vector<std::string> StudyLedger::GroupCounts() const {
  std::vector<std::string> lines;
  for (const std::string& column : columns_) {
    std::map<std::string, size_t> counts;
    for (const Person& person : people_) {
      const std::string value = person.Group(column);
      if (!person.references.empty()) ++counts[value.empty() ? "not given" : value];
    }
    lines.push_back(fmt::format("Subjects by {}: {}.", column,
                                counts.size() > kMostGroupValues
                                    ? Counted(counts.size(), "different value")
                                    : WithCounts(counts)));
  }
  return lines;
}

}  // namespace smartphox
