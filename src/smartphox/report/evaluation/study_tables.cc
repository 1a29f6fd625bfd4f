#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/report/evaluation/tables.h"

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

  std::string Group(const std::string& column) const {
    const auto values = groups.find(column);
    return values == groups.end() ? "" : Join(values->second, ", ");
  }
};

std::vector<Entry> EntriesOf(const Results& results) {
  std::vector<Entry> entries;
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
    entries.push_back(std::move(entry));
  }
  for (const StudyRow& row : evaluation.excluded)
    entries.push_back({row.subject, row.recording_name, row.groups, row.exclude});
  return entries;
}

// `columns` gets the study's own.
std::vector<Person> PeopleOf(const std::vector<Entry>& entries, std::vector<std::string>& columns) {
  std::vector<Person> people;
  std::map<std::string, size_t> places;
  for (const Entry& entry : entries) {
    if (entry.subject.empty()) continue;  // An aborted clip, which a draft excludes.
    if (places.emplace(entry.subject, people.size()).second) people.push_back({entry.subject});
    Person& person = people[places[entry.subject]];
    ++(entry.excluded.empty() ? person.recordings : person.excluded);
    Append(person.references, entry.references);
    person.answered += entry.answered;
    for (const auto& [column, value] : entry.groups) {
      if (!IsAmong(columns, column)) columns.push_back(column);
      std::vector<std::string>& values = person.groups[column];
      if (!value.empty() && !IsAmong(values, value)) values.push_back(value);
    }
  }
  return people;
}

void AddSummary(const Results& results, const std::vector<Person>& people, StudyTables& tables) {
  const auto add = [&](const std::string& key, const std::string& label, size_t subjects,
                       const Series& values) {
    tables.summary.rows.push_back({label, std::to_string(subjects), Fixed(Mean(values), 1),
                                   Fixed(SampleSd(values), 1), WholeRange(values)});
    tables.summary_csv.rows.push_back({key, std::to_string(subjects), std::to_string(values.size()),
                                       Unrounded(Mean(values)), Unrounded(SampleSd(values)),
                                       Unrounded(Min(values)), Unrounded(Max(values)),
                                       DataLabel(results)});
  };
  tables.summary = {Labelled(results, "Participants in summary"),
                    {"Measure", "Subjects", "Mean", "SD", "Range"},
                    {},
                    "The reference is summarised over all scored pairs."};
  tables.summary_csv.header = {"measure", "subjects", "n", "mean", "sd", "min", "max", "data"};
  Series ages;
  for (const Person& person : people) {
    const auto age = results.evaluation.ages.find(person.subject);
    if (age != results.evaluation.ages.end() && !person.references.empty())
      ages.push_back(age->second);
  }
  if (!ages.empty()) add("age", "Age, years", ages.size(), ages);
  const QuantityScore& main = results.main();
  add(main.quantity().key,
      fmt::format("Reference {}, {}", main.quantity().noun, main.quantity().unit),
      main.pairs().SubjectsWithInstants(), main.pairs().reference);
}

void AddPerson(const Results& results, const Person& person,
               const std::vector<std::string>& columns, TextTable& table) {
  const Series& references = person.references;
  table.Row().Cell("Subject", person.subject);
  std::vector<std::string> joined;
  for (const std::string& column : columns) {
    if (columns.size() > kMostGroupColumns)
      joined.push_back(column + ": " + person.Group(column));
    else
      table.Cell(column, person.Group(column));
  }
  if (!joined.empty()) table.Cell("Groups", Join(joined, "; "));
  table.Cell("Recordings used", std::to_string(person.recordings))
      .Cell("Excluded", std::to_string(person.excluded))
      .Cell("Pairs", std::to_string(references.size()))
      .Cell(fmt::format("Reference, {}", results.main().quantity().unit), WholeRange(references))
      .Cell("Mean", Fixed(Mean(references), 1, ""))
      .Cell("SD", Fixed(SampleSd(references), 1, ""));
}

void AddPersonCsv(const Results& results, const Person& person,
                  const std::vector<std::string>& columns, TextTable& table) {
  const Series& references = person.references;
  table.Row()
      .Cell("subject", person.subject)
      .Cell("recordings", std::to_string(person.recordings))
      .Cell("excluded_recordings", std::to_string(person.excluded))
      .Cell("pairs", std::to_string(references.size()))
      .Cell("answered", std::to_string(person.answered))
      .Cell("reference_min", Unrounded(Min(references)))
      .Cell("reference_mean", Unrounded(Mean(references)))
      .Cell("reference_max", Unrounded(Max(references)))
      .Cell("data", DataLabel(results));
  for (const std::string& column : columns) {
    std::string heading = column;
    while (IsAmong(table.header, heading)) heading.insert(0, "group_");
    table.Cell(heading, person.Group(column));
  }
}

void AddRecording(const Results& results, const Entry& entry, TextTable& table, TextTable& csv) {
  const std::string pairs = std::to_string(entry.references.size());
  const bool has_seconds = !results.evaluation.recordings.empty();
  table.Row()
      .Cell("Subject", entry.subject)
      .Cell("Recording", entry.recording +
                             (entry.excluded.empty() ? "" : " (excluded: " + entry.excluded + ")"));
  if (!has_seconds) table.Cell("Pairs", pairs).Cell("Answered", std::to_string(entry.answered));
  csv.Row()
      .Cell("subject", entry.subject)
      .Cell("recording", entry.recording)
      .Cell("excluded", entry.excluded);
  const auto add = [&](const char* heading, const char* column, double seconds) {
    if (has_seconds && heading != nullptr) table.Cell(heading, Whole(seconds));
    csv.Cell(column, Whole(seconds));
  };
  add("Length", "seconds", entry.seconds);
  add("Kept", "kept_s", entry.kept_s);
  add("Trimmed", "lost_trimmed_s", entry.lost_s[0]);
  add("At the ends", "lost_at_ends_s", entry.lost_s[1]);
  add("No reference", "lost_no_reference_s", entry.lost_s[2]);
  add(results.fda ? "Below floor" : nullptr, "lost_below_floor_s", entry.lost_s[3]);
  add("Declined", "lost_declined_s", entry.declined_s);
  csv.Cell("declined_reasons", entry.declined_reasons)
      .Cell("method", results.main().headline().name())
      .Cell("pairs", pairs)
      .Cell("answered", std::to_string(entry.answered))
      .Cell("data", DataLabel(results));
}

std::string GroupCounts(const std::vector<Person>& people, const std::string& column) {
  std::map<std::string, size_t> counts;
  for (const Person& person : people) {
    const std::string value = person.Group(column);
    if (!person.references.empty()) ++counts[value.empty() ? "not given" : value];
  }
  return fmt::format("Subjects by {}: {}.", column,
                     counts.size() > kMostGroupValues ? Counted(counts.size(), "different value")
                                                      : WithCounts(counts));
}

}  // namespace

StudyTables::StudyTables(const Results& results) {
  const std::vector<Entry> entries = EntriesOf(results);
  std::vector<std::string> columns;
  const std::vector<Person> people = PeopleOf(entries, columns);
  AddSummary(results, people, *this);
  for (const Person& person : people) AddPersonCsv(results, person, columns, participants_csv);
  for (const std::string& column : columns) group_counts.push_back(GroupCounts(people, column));
  // A column that is the same for everyone tells nobody apart.
  std::erase_if(columns, [&](const std::string& column) {
    const auto is_alike = [&](const Person& one) {
      return one.Group(column) == people[0].Group(column);
    };
    return people.size() > 1 && std::ranges::all_of(people, is_alike);
  });
  participants.caption = Labelled(results, "Participants");
  for (const Person& person : people) AddPerson(results, person, columns, participants);
  for (const Entry& entry : entries) AddRecording(results, entry, recordings, recordings_csv);
  const std::string& method = results.main().headline().name();
  const bool has_seconds = !results.evaluation.recordings.empty();
  recordings.caption = Labelled(
      results, has_seconds ? "Seconds of each recording kept and lost, by reason"
                           : "Pairs of each recording, and those that " + method + " answered");
  if (has_seconds)
    recordings.note = fmt::format(
        "At the ends, the window of {:g} s does not fit. Declined: {} gave no estimate.",
        results.main().run->scope.window_s, method);
}

}  // namespace smartphox
