#include "smartphox/alignment/draft/draft.h"

#include <algorithm>

#include "smartphox/alignment/draft/choose_log.h"
#include "smartphox/alignment/draft/file_names.h"
#include "smartphox/alignment/draft/subjects.h"
#include "smartphox/core/error.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/files/output.h"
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

// Nothing is measured in less than one window. A clip without times has no length until its rate
// is known.
std::string WhyExcluded(const FoundRecording& recording, const LogChoice& choice) {
  const double duration_s =
      recording.lacks_rate ? recording.trace.frames() / choice.fps : recording.trace.duration_s();
  if (!recording.fault.empty() || IsMissing(duration_s) ||
      WindowFits(kRateWindowS / 2, kRateWindowS, duration_s))
    return "";
  return fmt::format("too short: it lasts {:.1f} s, and a measurement needs {:g}", duration_s,
                     kRateWindowS);
}

// The new recordings come first, here as in `names`.
std::vector<SubjectClues> CluesOf(const Survey& survey, const FileNames& names,
                                  const std::vector<LogChoice>& choices,
                                  const std::vector<ListedRow>& listed) {
  std::vector<SubjectClues> clues;
  for (size_t i = 0; i < choices.size(); ++i) {
    const FoundRecording& recording = survey.recordings[i];
    const std::optional<size_t> log = choices[i].log;
    SubjectClues& own = clues.emplace_back(SubjectClues{AsUtf8(names.Subject(i, log)), log});
    const auto start = log ? survey.logs[*log].devices[0].start : std::nullopt;
    own.time_s = start && start->has_date
                     ? start->wall_clock_s
                     : recording.trace.capture.creation_utc_s.value_or(kMissing);
    // An aborted clip must not make up a person.
    if (!WhyExcluded(recording, choices[i]).empty()) own = {log ? own.named : ""};
  }
  for (const ListedRow& row : listed) {
    const auto found = std::ranges::find(survey.logs, row.reference, &FoundLog::file);
    std::optional<size_t> log;
    if (found != survey.logs.end()) log = found - survey.logs.begin();
    clues.push_back({AsUtf8(names.Subject(clues.size(), log)), log, kMissing, true, row.subject});
  }
  return clues;
}

DraftRow RowOf(const Survey& survey, size_t index, const LogChoice& choice,
               const DraftSubject& subject, const Path& way, const DraftOptions& options) {
  const FoundRecording& recording = survey.recordings[index];
  const FoundLog none;
  const FoundLog& log = choice.log ? survey.logs[*choice.log] : none;
  std::vector<std::string> notes = choice.notes;
  notes.push_back(subject.note);
  if (log.columns.size() > 1)
    notes.push_back("spo2_column: choose among " + Join(log.columns, ", "));
  // Only the pulse can show that a rate was the right one to try.
  const bool knows_rate = !log.lacks_rate || choice.offset == "auto";
  if (!knows_rate) notes.emplace_back("log_rate: the log has no times, so give its rate");
  const double log_rate = log.lacks_rate ? kTriedLogRateHz : options.log.rate_hz;
  const bool needs_rate = choice.log && !log.devices[0].has_own_times && !IsMissing(log_rate);
  notes.push_back(NoteOnCopy(survey.recordings, index));
  std::erase(notes, "");
  for (std::string& note : notes) note = AsUtf8(note);
  const double fps = recording.lacks_rate ? choice.fps : options.recording.fps;
  const std::string exclude = WhyExcluded(recording, choice);
  return {.subject = subject.name,
          .recording = CellFor(way, recording.name),
          .reference = choice.log ? CellFor(way, log.name) : "",
          .offset = choice.offset,
          .fps = IsMissing(fps) ? "" : fmt::format("{}", fps),
          .spo2_column = log.columns.size() == 1 ? log.columns[0] : "",
          .pulse_column = options.log.pulse_column,
          .log_rate = needs_rate && knows_rate ? fmt::format("{}", log_rate) : "",
          .exclude = exclude,
          .phone = recording.trace.capture.phone_model,
          .note = exclude.empty() ? Join(notes, "; ") : ""};
}

std::string Summary(const Survey& survey, const std::vector<LogChoice>& choices,
                    const std::vector<DraftRow>& rows) {
  size_t paired = 0, excluded = 0, unfinished = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    const DraftRow& row = rows[i];
    const FoundRecording& recording = survey.recordings[i];
    const std::optional<size_t> log = choices[i].log;
    if (!row.exclude.empty()) {
      ++excluded;
      continue;
    }
    paired += log ? 1 : 0;
    if (row.subject.empty() || row.offset.empty() || !recording.fault.empty() ||
        (log && survey.logs[*log].columns.size() > 1) ||
        (log && survey.logs[*log].lacks_rate && row.log_rate.empty()) ||
        (recording.lacks_rate && row.fps.empty()))
      ++unfinished;
  }
  return fmt::format(
      "paired {} of {}{}; {}; subjects are guessed, so check that each person has one name", paired,
      Counted(rows.size() - excluded, "recording"),
      excluded == 0 ? "" : fmt::format(", and excluded {} as too short", excluded),
      unfinished == 0 ? "no cell is left to fill"
                      : "see the notes on empty cells in " + Counted(unfinished, "row"));
}

std::vector<std::string> WarnOfUnused(const Survey& survey, const std::vector<LogChoice>& choices,
                                      const std::vector<ListedRow>& listed) {
  std::vector<std::string> warnings;
  for (size_t log = 0; log < survey.logs.size(); ++log) {
    if (std::ranges::none_of(choices, [&](const LogChoice& choice) { return choice.log == log; }) &&
        std::ranges::count(listed, survey.logs[log].file, &ListedRow::reference) == 0)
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
    Fail(
        "{}: exists, and a draft would overwrite it; add to it with --update, or choose another "
        "output",
        output.string());
}

}  // namespace

StudyDraft DraftSheet(const Path& folder, const Path& output, const DraftOptions& options) {
  if (Extension(output).starts_with(".xls"))
    FailUsage("{}: a draft is CSV; name it study.csv, and save a workbook as that",
              output.string());
  if (options.update && (output.empty() || IsDeviceOrPipe(output)))
    FailUsage("--update needs the sheet's file as --output");
  std::optional<UsersSheet> sheet;
  std::vector<ListedRow> listed;
  if (options.update && !StartOfReplaced(output).empty())
    listed = WithContext(output.string(), [&] { return sheet.emplace(output).Rows(); });
  const Survey survey = SurveyFolder(folder, listed, options);
  if (survey.recordings.empty() && !sheet)
    Fail("{}: holds no video, trace or colour means", folder.string());
  std::vector<Path> recordings = NamesIn(survey.recordings);
  for (const ListedRow& row : listed)
    recordings.push_back(row.recording.lexically_relative(RealPath(folder)));
  const FileNames names(recordings, NamesIn(survey.logs));
  std::vector<LogChoice> choices(survey.recordings.size());
  ParallelFor(choices.size(), ResolveJobs(options.jobs), [&](size_t i) {
    choices[i] = ChooseLog(survey.recordings[i], names.LogOf(i), survey.logs, options.clock);
  });
  const std::vector<DraftSubject> subjects = NameSubjects(CluesOf(survey, names, choices, listed));
  StudyDraft draft{.warnings = WarnOfUnused(survey, choices, listed)};
  std::vector<DraftRow> rows;
  for (size_t i = 0; i < choices.size(); ++i) {
    DraftRow& row = rows.emplace_back(
        RowOf(survey, i, choices[i], subjects[i], WayTo(folder, output), options));
    row.hand = names.Hand(i);
    if (sheet && !sheet->HasNotes() && !row.note.empty())
      draft.warnings.push_back(row.recording + ": " + row.note);
  }
  draft.summary = Summary(survey, choices, rows);
  if (!sheet) {
    draft.csv = NewSheet(rows);
    RequireNothingLost(output, draft.csv);
    if (!output.empty()) WriteFile(output, draft.csv);
    return draft;
  }
  draft.csv = WithContext(output.string(), [&] { return sheet->With(rows); });
  draft.summary = rows.empty() ? "no recording is new, so the sheet is unchanged"
                               : fmt::format("added {}, and kept the old sheet as {}\n{}",
                                             Counted(rows.size(), "row"),
                                             sheet->Replace(draft.csv).string(), draft.summary);
  return draft;
}

}  // namespace smartphox
