#include "smartphox/alignment/draft/draft.h"

#include <algorithm>
#include <set>

#include "smartphox/alignment/draft/choose_log.h"
#include "smartphox/alignment/draft/file_names.h"
#include "smartphox/core/error.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/study/file_finder.h"

namespace smartphox {
namespace {

constexpr size_t kMostPassedOverShown = 5;  // Of one extension.

template <typename Found>
std::vector<Path> NamesIn(const std::vector<Found>& found) {
  std::vector<Path> names;
  std::ranges::transform(found, std::back_inserter(names), &Found::name);
  return names;
}

// The start of each path in the study.
Path WayTo(const Path& folder, const Path& output) {
  namespace fs = std::filesystem;
  if (output.empty() || IsDeviceOrPipe(output)) return {};
  std::error_code ignored;
  const Path target = fs::weakly_canonical(fs::absolute(folder), ignored);
  const Path way = fs::relative(target, fs::absolute(output).parent_path(), ignored);
  // A study far from its data would not be moved with them.
  return way.empty() || way.string().starts_with("../../..") ? target : way;
}

std::string CellFor(const Path& way, const Path& name) {
  const std::string path = SpelledInUtf8((way / name).lexically_normal());
  // A spreadsheet would take "-a.mp4" for a formula, and the reader "#1.mp4" for a comment.
  return Contains("=+-@# ", path.substr(0, 1)) ? "./" + path : path;
}

// The same frames under two names would be counted twice.
std::string NoteOnCopy(const std::vector<FoundRecording>& recordings, size_t index) {
  const Series& rgb = recordings[index].trace.rgb;
  for (size_t other = 0; other < index && !rgb.empty(); ++other) {
    if (recordings[other].trace.rgb == rgb)
      return "it is a copy of " + recordings[other].name.string() + ", so exclude one";
  }
  return "";
}

struct DraftSubject {
  std::string name;
  std::string note;
};

// Recordings that share a log are of one person, so one whose names do not tell is called as the
// others are, or else after the log.
DraftSubject SubjectOf(size_t index, const Survey& survey, const FileNames& names,
                       const std::vector<LogChoice>& choices) {
  const std::optional<size_t> log = choices[index].log;
  if (const std::string own = names.Subject(index, log); !own.empty()) return {AsUtf8(own)};
  std::set<std::string> others;
  size_t sharing = 0;
  for (size_t i = 0; log && i < choices.size(); ++i) {
    if (choices[i].log != log) continue;
    ++sharing;
    others.insert(names.Subject(i, log));
  }
  others.erase("");
  if (sharing < 2 || others.size() > 1) return {"", "subject: the names do not tell"};
  return {others.empty() ? SpelledInUtf8(Path(survey.logs[*log].name).replace_extension())
                         : AsUtf8(*others.begin()),
          "subject: taken as one person with the other recordings of its log"};
}

struct DraftTable {
  std::string csv;
  size_t unfinished = 0;  // Rows with a cell that is left to the user.
};

DraftTable FormatDraft(const Survey& survey, const FileNames& names,
                       const std::vector<LogChoice>& choices, const Path& way,
                       const DraftOptions& options) {
  std::vector<std::string> hands;
  for (size_t i = 0; i < choices.size(); ++i) hands.push_back(names.Hand(i));
  const bool has_hands =
      std::ranges::any_of(hands, [](const std::string& hand) { return !hand.empty(); });
  CsvWriter csv({});
  for (const char* name : {"subject", "recording", "reference", "offset_s", "fps", "spo2_column",
                           "pulse_column", "start_s", "end_s", "exclude"})
    csv.Text(name);
  if (has_hands) csv.Text("hand");
  csv.Text("phone").Text("note").EndRow();
  DraftTable table;
  for (size_t i = 0; i < choices.size(); ++i) {
    const FoundRecording& recording = survey.recordings[i];
    const LogChoice& choice = choices[i];
    const FoundLog none;
    const FoundLog& log = choice.log ? survey.logs[*choice.log] : none;
    const auto [subject, subject_note] = SubjectOf(i, survey, names, choices);
    std::vector<std::string> notes = choice.notes;
    if (!subject_note.empty()) notes.push_back(subject_note);
    if (log.columns.size() > 1)
      notes.push_back("spo2_column: choose among " + Join(log.columns, ", "));
    if (std::string copy = NoteOnCopy(survey.recordings, i); !copy.empty())
      notes.push_back(std::move(copy));
    csv.Text(subject)
        .Text(CellFor(way, recording.name))
        .Text(choice.log ? CellFor(way, log.name) : "");
    csv.Text(choice.offset).Number(recording.lacks_rate ? choice.fps : options.recording.fps);
    csv.Text(log.columns.size() == 1 ? log.columns[0] : "")
        .Text(options.log.pulse_column)
        .Text("")
        .Text("")
        .Text("");
    if (has_hands) csv.Text(hands[i]);
    for (std::string& note : notes) note = AsUtf8(note);
    csv.Text(recording.trace.capture.phone_model).Text(Join(notes, "; ")).EndRow();
    if (subject.empty() || choice.offset.empty() || log.columns.size() > 1 ||
        !recording.fault.empty() || (recording.lacks_rate && IsMissing(choice.fps)))
      ++table.unfinished;
  }
  table.csv = csv.str();
  return table;
}

std::vector<std::string> WarnOfUnused(const Survey& survey, const std::vector<LogChoice>& choices) {
  std::vector<std::string> warnings;
  for (size_t log = 0; log < survey.logs.size(); ++log) {
    if (std::ranges::none_of(choices, [&](const LogChoice& choice) { return choice.log == log; }))
      warnings.push_back(survey.logs[log].name.string() +
                         ": is a log that no recording was paired with");
  }
  std::map<std::string, std::vector<Path>> by_extension;
  for (const auto& entry : survey.passed_over)
    by_extension[Extension(entry.first)].push_back(entry.first);
  for (const auto& [extension, names] : by_extension) {
    const size_t shown = names.size() <= kMostPassedOverShown ? names.size() : 1;
    for (size_t i = 0; i < shown; ++i) {
      warnings.push_back(fmt::format(
          "passed over {}{}: {}",
          shown < names.size() ? fmt::format("{} {} files, such as ", names.size(), extension) : "",
          names[i].string(), survey.passed_over.at(names[i])));
    }
  }
  return warnings;
}

void RequireNothingLost(const Path& output, const std::string& csv) {
  std::error_code code;
  if (output.empty() || IsDeviceOrPipe(output)) return;
  const uintmax_t size = std::filesystem::file_size(output, code);
  if (!code && size > 0 && (size != csv.size() || ReadStart(output, size) != csv))
    Fail("{}: exists, and a draft would overwrite it; delete it, or choose another output",
         output.string());
}

}  // namespace

StudyDraft DraftStudy(const Path& folder, const Path& output, const DraftOptions& options) {
  if (Extension(output).starts_with(".xls"))
    FailUsage("{}: a draft is CSV; name it study.csv", output.string());
  const Survey survey = SurveyFolder(folder, options);
  if (survey.recordings.empty()) Fail("{}: holds no video, trace or colour means", folder.string());
  const FileNames names(NamesIn(survey.recordings), NamesIn(survey.logs));
  std::vector<LogChoice> choices(survey.recordings.size());
  ParallelFor(choices.size(), ResolveJobs(options.jobs), [&](size_t i) {
    choices[i] = ChooseLog(survey.recordings[i], names.LogOf(i), survey.logs, options.clock);
  });
  const DraftTable table = FormatDraft(survey, names, choices, WayTo(folder, output), options);
  RequireNothingLost(output, table.csv);
  const auto paired = std::ranges::count_if(
      choices, [](const LogChoice& choice) { return choice.log.has_value(); });
  return {
      table.csv,
      fmt::format(
          "paired {} of {}; {}; subjects are guessed from names, so check that each person has one",
          paired, Counted(choices.size(), "recording"),
          table.unfinished == 0 ? "no cell is left to fill"
                                : fmt::format("see the notes on empty cells in {}",
                                              Counted(table.unfinished, "row"))),
      WarnOfUnused(survey, choices)};
}

}  // namespace smartphox
