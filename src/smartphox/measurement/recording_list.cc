#include "smartphox/measurement/recording_list.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/recording.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

bool MayHoldColours(const Path& path) {
  return HasVideoExtension(path) ||
         IsOneOf(Extension(path), {".npz", ".npy", ".csv", ".tsv", ".txt", ".json", ".xlsx"});
}

std::string StartOfText(const Path& path) {
  std::string start;
  FaultOf([&] { start = ReadStart(path, 1024); });  // Measuring it will say what is wrong.
  return Lower(ReplaceAll(start, std::string(1, '\0'), ""));
}

bool IsOwnTable(std::string_view start) {
  if (start.starts_with("recording,")) start.remove_prefix(start.find(',') + 1);
  return start.starts_with("duration_s,heart_rate_bpm,") || start.starts_with("t,pulse\n") ||
         start.starts_with("t,heart_rate_bpm,") || start.starts_with("t,interval_ms,");
}

std::vector<ListedRecording> RecordingsUnder(const Path& folder) {
  std::vector<Path> files;
  for (const Path& name : FilesUnder(folder)) {
    if (MayHoldColours(name)) files.push_back(folder / name);
  }
  std::set<Path> traces;
  for (const Path& file : files) traces.insert(file.parent_path() / "traces" / file.stem());
  std::vector<ListedRecording> found;
  for (const Path& file : files) {
    const bool table = IsOneOf(Extension(file), {".csv", ".tsv"});
    const std::string start = table ? StartOfText(file) : "";
    if (IsOwnTable(start) || traces.contains(file.parent_path() / file.stem())) continue;
    found.push_back({file, IsOneOf(Extension(file), {".txt", ".json", ".xlsx"}) ||
                               ContainsAny(start, {"recording,", "recording;", "subject", "spo2",
                                                   "participant", "pulse", "bpm"})});
  }
  if (found.empty()) WithContext(folder.string(), [&] { RefusePictureFolder(folder); });
  if (found.empty()) Fail("{}: holds no video, trace or table of colour means", folder.string());
  return found;
}

}  // namespace

std::vector<ListedRecording> ListRecordings(const std::vector<Path>& inputs) {
  std::vector<ListedRecording> all;
  std::set<Path> seen;
  for (const Path& input : inputs) {
    std::error_code ignored;
    std::vector<ListedRecording> found = {{input}};
    if (fs::is_directory(input, ignored)) found = RecordingsUnder(input);
    for (const ListedRecording& recording : found) {
      if (seen.insert(fs::absolute(recording.path).lexically_normal()).second)
        all.push_back(recording);
    }
  }
  return all;
}

}  // namespace smartphox
