#include "smartphox/io/files/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <optional>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/encoding.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

std::optional<std::pair<uint64_t, uint64_t>> Identity(const Path& path) {
  struct stat status {};
  if (stat(Resolved(path).c_str(), &status) != 0) return {};
  return std::pair<uint64_t, uint64_t>(status.st_dev, status.st_ino);
}

// By the headers that no device or person writes. Any command may replace these.
bool IsOwnResult(std::string_view start) {
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{
          "t,heart_rate_bpm,breathing_rate_bpm,spo2,quality,", "t,interval_ms,used\n",
          "duration_s,heart_rate_bpm,rhythm,", "t,spo2,pulse,breathing,log_t,camera_pulse\n",
          "t,spo2,pulse,breathing,perfusion_index,waveform\n"},
      [&](std::string_view header) { return start.starts_with(header); });
}

// Logs, recordings and studies come in too many forms to list, and a damaged one fits none of them.
// But each has numbers or columns.
bool MayHoldData(std::string_view text) {
  return std::ranges::count_if(text, [](char c) {
           return IsDigit(c) || Contains(",;\t", {&c, 1});
         }) >= 4;
}

void RequireReplaceable(const NamedOutput& output) {
  const std::string bytes = StartOfReplaced(output.path);
  std::string_view start = bytes;
  // A table of several recordings has their names first.
  if (start.starts_with("recording,")) start.remove_prefix(start.find(',') + 1);
  if (start.empty() || IsOwnResult(start) ||
      (!output.own_start.empty() && start.starts_with(output.own_start)))
    return;
  if (!LooksLikeText(bytes))
    Fail("{}: is no text file, and would be overwritten; choose another output",
         output.path.string());
  if (MayHoldData(bytes)) RefuseUsersFile(output.path);
}

}  // namespace

std::string StartOfReplaced(const Path& output) {
  std::string start;
  const Path file = Resolved(output);
  if (std::error_code ignored; !IsDeviceOrPipe(output) && fs::is_regular_file(file, ignored))
    WithContext(output.string(), [&] { start = ReadStart(file, 4096); });
  return start;
}

void RefuseUsersFile(const Path& output) {
  Fail(
      "{}: is not a file that SmartPhOx wrote for this output, or has been changed since, and "
      "would be overwritten; move it, or choose another output",
      output.string());
}

void Outputs::Protect(const Path& input) {
  if (input.empty()) return;
  if (const auto identity = Identity(input)) inputs_.emplace(*identity, input);
}

void Outputs::CheckIsNoInput(const Path& output) const {
  if (output.empty()) return;
  const auto identity = Identity(output);
  if (identity && inputs_.contains(*identity)) {
    Fail("{}: writing it would overwrite the input {}; choose another output", output.string(),
         inputs_.at(*identity).string());
  }
}

void Outputs::Check(const Path& output) const {
  if (output.empty()) return;
  CheckIsNoInput(output);
  WithContext(output.string(), [&] { RequireNotProtected(output); });
}

void Outputs::CheckAll(const std::vector<NamedOutput>& outputs) const {
  std::set<Path> seen;
  for (const NamedOutput& output : outputs) {
    Check(output.path);
    if (output.path.empty() || IsDeviceOrPipe(output.path)) continue;
    RequireReplaceable(output);
    if (!seen.insert(Resolved(output.path)).second)
      FailUsage("{}: is named for two outputs", output.path.string());
  }
}

void Outputs::Write(const Path& output, std::string_view content) const {
  Check(output);
  WriteFile(output, content);
}

void PrintResult(std::string_view text) {
  // A program that reads the output needs a file's name as it is.
  const bool is_terminal = isatty(STDOUT_FILENO) != 0;
  const std::string printable = is_terminal ? Printable(text) : "";
  if (is_terminal) text = printable;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    Fail("standard output cannot be written: {}", std::strerror(errno));
  }
}

}  // namespace smartphox
