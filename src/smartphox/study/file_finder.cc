#include "smartphox/study/file_finder.h"

#include <algorithm>
#include <deque>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/encoding.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

// The parts of a path from its last, without case or accents.
std::vector<std::string> PartsBackwards(const Path& path) {
  std::vector<std::string> parts = Split(Folded(SpelledInUtf8(path.lexically_normal())), '/');
  std::reverse(parts.begin(), parts.end());
  return parts;
}

// Links come last, so that a folder which is also reached without one keeps its own name.
void ListFolder(const Path& root, const Path& folder, size_t& seen, std::deque<Path>& folders,
                std::vector<Path>& files) {
  std::error_code code, ignored;
  std::set<Path> links;
  for (fs::directory_iterator entry(root / folder, code), end; !code && entry != end;
       entry.increment(code)) {
    if (++seen > limits::kFolderFiles)
      Fail("{} holds more than the limit of {} files to search", root.string(),
           limits::kFolderFiles);
    const Path name = folder / entry->path().filename();
    if (name.filename().string().starts_with('.')) continue;  // Such as macOS's "._a.mov".
    if (!entry->is_directory(ignored)) {
      files.push_back(name);
    } else if (entry->is_symlink(ignored)) {
      links.insert(name);
    } else {
      folders.push_front(name);
    }
  }
  folders.insert(folders.end(), links.begin(), links.end());
  if (code && folder.empty()) Fail("{}: cannot be searched: {}", root.string(), code.message());
  if (code) LogWarning((root / folder).string() + ": was not searched: " + code.message());
}

// The path on the disk that SpelledInUtf8 made `name` of.
Path AsOnDisk(Path folder, const Path& name) {
  for (const Path& part : name) {
    std::error_code code;
    Path found = part;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, code), end;
         !code && entry != end && !fs::exists(folder / found, code); entry.increment(code)) {
      if (SpelledInUtf8(entry->path().filename()) == part.string())
        found = entry->path().filename();
    }
    folder /= found;
  }
  return folder;
}

}  // namespace

std::vector<Path> FilesUnder(const Path& folder) {
  const Path root = folder.empty() ? "." : folder;
  std::error_code code;
  const Path top = fs::canonical(root, code);
  std::set<Path> searched;
  std::vector<Path> files;
  size_t seen = 0;
  for (std::deque<Path> folders{Path()}; !folders.empty();) {
    const Path next = folders.front();
    folders.pop_front();
    const Path real = fs::canonical(root / next, code);
    if (!next.empty() && real != top && std::ranges::mismatch(real, top).in1 == real.end())
      LogWarning((root / next).string() + ": was not searched, since it links to a folder above");
    else if (searched.insert(real).second || code)
      ListFolder(root, next, seen, folders, files);
  }
  std::ranges::sort(files);
  return files;
}

std::string SpelledInUtf8(const Path& path) {
  Path spelled;
  for (const Path& part : path) spelled /= AsUtf8(part.string());
  return spelled.string();
}

// A relative path must fit whole. Of another machine's path, as much of its end as possible.
std::vector<Path> FileFinder::Fitting(const Path& wanted, bool is_absolute) {
  if (!by_name_) {
    by_name_.emplace();
    FaultOf([&] {  // In too large a folder, files are only found as they are named.
      for (const Path& file : FilesUnder(folder_))
        by_name_->emplace(Folded(SpelledInUtf8(file.filename())), file);
    });
  }
  const std::vector<std::string> parts = PartsBackwards(wanted);
  std::vector<Path> best;
  ptrdiff_t most_shared = 0;
  for (auto [file, end] = by_name_->equal_range(parts[0]); file != end; ++file) {
    const std::vector<std::string> own = PartsBackwards(file->second);
    const auto [left, own_left] = std::ranges::mismatch(parts, own);
    // "s01/left.mp4" is not "s02/left.mp4", wherever the two lie.
    const bool other_number = left != parts.end() && own_left != own.end() &&
                              std::ranges::any_of(*left, IsDigit) &&
                              std::ranges::any_of(*own_left, IsDigit);
    const ptrdiff_t shared = left - parts.begin();
    if ((is_absolute ? other_number : parts != own) || shared < most_shared) continue;
    if (shared > most_shared) best.clear();
    most_shared = shared;
    best.push_back(file->second);
  }
  return best;
}

Path FileFinder::Find(const std::string& name) {
  std::error_code ignored;
  if (std::filesystem::exists(folder_ / name, ignored)) return folder_ / name;
  std::string plain = ReplaceAll(name, "\\", "/");
  std::erase(plain, '"');  // Windows copies a path with them.
  const bool is_absolute = plain.starts_with('/') || plain.starts_with("~/") ||
                           plain.find(":/") == 1 || plain.starts_with("file:/");
  Path as_named = folder_ / plain;
  if (std::filesystem::exists(as_named, ignored)) {
    taken_for_.emplace(as_named, Folded(plain));
    return as_named;
  }
  if (std::ranges::any_of(plain, [](char c) { return (c & 0x80) != 0; })) {
    if (Path on_disk = AsOnDisk(folder_, plain); fs::exists(on_disk, ignored)) return on_disk;
  }
  const std::vector<Path> fitting = Fitting(plain, is_absolute);
  if (fitting.empty()) return is_absolute ? Path(plain) : as_named;
  if (fitting.size() > 1) {
    Fail("{} does not exist, and both {} and {} could be meant; give its path from the study", name,
         fitting[0].string(), fitting[1].string());
  }
  const auto [first, is_new] = taken_for_.emplace(folder_ / fitting[0], Folded(plain));
  if (is_absolute && first->second != Folded(plain)) {
    Fail("{} does not exist, and {} already stands for {}; give its path from the study", name,
         fitting[0].string(), first->second);
  }
  if (is_new)
    notes_.push_back(fmt::format("{} does not exist, so {} was taken", name, fitting[0].string()));
  return first->first;
}

}  // namespace smartphox
