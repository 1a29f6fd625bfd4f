#include "smartphox/io/files/owned_folder.h"

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kListStart = "# Written by SmartPhOx";
constexpr size_t kChecksumDigits = 64;

}  // namespace

OwnedFolder::OwnedFolder(Path folder, Path list_name, const Outputs& outputs, Recogniser recognise)
    : folder_(std::move(folder)),
      list_name_(std::move(list_name)),
      outputs_(outputs),
      recognise_(std::move(recognise)) {
  if (std::error_code ignored; fs::exists(folder_, ignored) && !fs::is_directory(folder_, ignored))
    Fail("{}: is a file, and a folder is needed", folder_.string());
  ReadList();
}

void OwnedFolder::ReadList() {
  const Path list = folder_ / list_name_;
  outputs_.Check(list);
  const std::string start = StartOfReplaced(list);
  if (start.empty()) return;
  if (!start.starts_with(kListStart)) RefuseUsersFile(list);
  recognise_ = nullptr;
  const std::string text =
      WithContext(list.string(), [&] { return ReadFile(list, limits::kTableBytes); });
  for (const std::string& line : Split(text, '\n')) {
    if (line.size() <= kChecksumDigits + 2 || line.starts_with('#')) continue;
    const Path name = Trim(line.substr(kChecksumDigits + 2));
    if (name.is_relative() && !IsAmong(name, Path("..")))
      earlier_[name] = line.substr(0, kChecksumDigits);
  }
}

bool OwnedFolder::IsUnchanged(const Path& name) const {
  const auto listed = earlier_.find(name);
  std::string checksum;
  if (listed != earlier_.end()) FaultOf([&] { checksum = Sha256OfFile(folder_ / name); });
  return !checksum.empty() && checksum == listed->second;
}

void OwnedFolder::Require(const Path& name) const {
  const Path path = folder_ / name;
  outputs_.Check(path);
  if (!StartOfReplaced(path).empty() && !IsUnchanged(name) && !(recognise_ && recognise_(name)))
    RefuseUsersFile(path);
}

void OwnedFolder::Add(const Path& name, std::string_view content, bool essential) {
  const std::string fault = FaultOf([&] { Require(name); });
  if (!fault.empty() && essential) throw Error(fault);
  if (fault.empty()) files_.Add(folder_ / name, content);
  std::string checksum = Sha256Of(content);
  const std::lock_guard lock(mutex_);
  if (fault.empty())
    written_[name] = std::move(checksum);
  else
    left_out_.push_back((folder_ / name).string());
}

void OwnedFolder::Add(const Path& name, const std::function<void(const Path&)>& write) {
  Require(name);
  std::string checksum;
  files_.Add(folder_ / name, [&](const Path& partial) {
    write(partial);
    checksum = Sha256OfFile(partial);
  });
  const std::lock_guard lock(mutex_);
  written_[name] = std::move(checksum);
}

void OwnedFolder::RemoveIfUnchanged(const Path& name) const {
  if (!IsUnchanged(name) || !FaultOf([&] { outputs_.Check(folder_ / name); }).empty()) return;
  std::error_code ignored;
  fs::remove(folder_ / name, ignored);
  // A folder goes only if it is empty now.
  const Path parent = folder_ / name.parent_path();
  if (name.has_parent_path() && !fs::is_symlink(parent, ignored)) fs::remove(parent, ignored);
}

void OwnedFolder::Commit(const std::string& remark) {
  std::string list = fmt::format(
      "{}, which replaces or removes only these files, and only while they are unchanged.\n# {}\n",
      kListStart, remark);
  for (const auto& [name, checksum] : written_)
    list += fmt::format("{}  {}\n", checksum, name.string());
  files_.Add(folder_ / list_name_, list);
  files_.Commit([&] {
    // What an earlier run left would pass for this one's.
    for (const auto& [name, checksum] : earlier_) {
      if (!written_.contains(name)) RemoveIfUnchanged(name);
    }
  });
  std::ranges::sort(left_out_);
  if (left_out_.empty()) return;
  LogWarning(fmt::format(
      "{}: is your own file{}, so it was not replaced; move it, or choose another folder, to get "
      "the new one",
      left_out_[0],
      left_out_.size() > 1 ? fmt::format(" (as are {} more)", left_out_.size() - 1) : ""));
}

}  // namespace smartphox
