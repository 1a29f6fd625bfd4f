#include "smartphox/study/study_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/numeric_times.h"

namespace smartphox {
namespace {

struct Setting {
  const char* name;
  StudyColumns::Column StudyColumns::*column;
  // Header keys, parted by spaces. The first that a table has is the setting.
  const char* keys;
  // Headers that may mean it, but are too vague to act on.
  const char* hints = "";
};

constexpr std::array<Setting, 14> kSettings = {{
    {"subject", &StudyColumns::subject,
     "subject subjectid subjectno subjectnumber subj participant participantid participantno "
     "participantnumber participantcode patient patientid volunteer volunteerid person proband pid "
     "patientno patientnumber subjectcode personid subjid usubjid ptid id"},
    {"recording", &StudyColumns::recording,
     "recording recordingfile recordingpath video videofile videofilename videopath videoname clip "
     "clipfile movie trace file filename"},
    {"reference", &StudyColumns::reference,
     "reference referencefile referencelog referencepath log logfile logfilename logpath "
     "oximeterlog oximeterfile oximetercsv spo2log spo2file groundtruth oximeter ref"},
    {"reference_spo2", &StudyColumns::reference_spo2,
     "referencespo2 refspo2 spo2reference spo2ref oximeterspo2 spo2"},
    {"reference_pulse", &StudyColumns::reference_pulse,
     "referencepulse refpulse pulsereference referencehr refhr referenceheartrate oximeterpulse "
     "pulse pulserate heartrate hr"},
    {"offset_s", &StudyColumns::offset,
     "offsets offset offsetsec offsetsecs offsetseconds offsetms offsetmin",
     "offset delay lag shift sync latency timediff skew"},
    {"start_s", &StudyColumns::start, "starts startsec startseconds startms startmin start",
     "start begin from trim skip"},
    {"end_s", &StudyColumns::end, "ends endsec endseconds endms endmin end", "end stop until"},
    {"exclude", &StudyColumns::exclude, "exclude excluded exclusion excludereason exclusionreason",
     "exclude include included use usable omit drop ignore discard reject rejected valid keep"},
    {"fps", &StudyColumns::fps, "fps framerate framespersecond", "fps hz samplerate samplingrate"},
    {"spo2_column", &StudyColumns::spo2_column, "spo2column spo2col"},
    {"pulse_column", &StudyColumns::pulse_column, "pulsecolumn pulsecol", "hrcolumn"},
    {"breathing_column", &StudyColumns::breathing_column, "breathingcolumn breathingcol"},
    {"sheet", &StudyColumns::sheet, "sheet logsheet referencesheet"},
}};

// Letters added, dropped, changed or swapped with the next.
size_t TypingDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> before(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    before = last;
    last = row;
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row.back();
}

bool MayMean(const Setting& setting, const std::string& name, const std::string& key) {
  const std::string known = HeaderKey(setting.name);
  const bool swapped = std::ranges::is_permutation(key.substr(0, 64), known);
  if (swapped || (known.size() > 3 && key.size() < 64 &&
                  TypingDistance(key, known) <= (known.size() > 6 ? 2 : 1)))
    return true;
  std::string words = Lower(name);
  std::ranges::replace_if(
      words, [](char c) { return !IsLetter(c); }, ' ');
  return std::ranges::any_of(Split(setting.hints, ' '), [&](const std::string& hint) {
    return !hint.empty() &&
           (IsAmong(Split(words, ' '), hint) || (hint.size() > 4 && Contains(key, hint)));
  });
}

// Some headers are a setting only where nothing else could be meant.
bool IsMeant(const Table& table, size_t column, const StudyColumns& found) {
  const std::string& key = table.Key(column);
  if (IsOneOf(key, {"start", "end"})) return StatedUnit(table.Name(column)).has_value();
  if (IsOneOf(key, {"spo2", "pulse", "pulserate", "heartrate", "hr"})) return !found.reference;
  if (key != "oximeter") return true;
  for (size_t row = 0; row < table.rows(); ++row) {  // It may name the device, and not its file.
    if (Contains(table.Cell(row, column), ".")) return true;
  }
  return false;
}

}  // namespace

bool IsStudyKey(std::string_view key) {
  static const std::vector<std::string> kKeys = [] {
    std::vector<std::string> keys;
    for (const Setting& setting : kSettings) Append(keys, Split(setting.keys, ' '));
    return keys;
  }();
  return IsAmong(kKeys, key);
}

bool IsSubjectKey(std::string_view key) {
  static const std::vector<std::string> kKeys = Split(kSettings[0].keys, ' ');
  return IsAmong(kKeys, key);
}

StudyColumns FindStudyColumns(const Table& table) {
  StudyColumns found;
  for (const Setting& setting : kSettings) {
    for (const std::string& key : Split(setting.keys, ' ')) {
      const auto column = table.Find({key});
      if (!column || !IsMeant(table, *column, found)) continue;
      found.*setting.column = column;
      found.keys.push_back(key);
      break;
    }
  }
  for (size_t column = 0; column < table.columns(); ++column) {
    const std::string& key = table.Key(column);
    const auto* meant = std::ranges::find_if(kSettings, [&](const Setting& setting) {
      return MayMean(setting, table.Name(column), key);
    });
    if (IsAmong(found.keys, key) || meant == kSettings.end()) continue;
    const StudyColumns::Column& taken = found.*meant->column;
    if (taken && meant->column != &StudyColumns::offset) continue;
    found.warnings.push_back(
        fmt::format("{} is taken as a group, and changes nothing; if it is meant as {}, {}",
                    table.Describe(column), meant->name,
                    taken ? "move its values to " + table.Describe(*taken) : "name it so"));
  }
  if (found.subject && table.Key(*found.subject) == "id") {
    found.warnings.push_back(table.Describe(*found.subject) +
                             " is taken as the subject; all rows of one person must share it");
  }
  return found;
}

}  // namespace smartphox
