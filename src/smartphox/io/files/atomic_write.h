#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string_view>
#include <vector>

#include "smartphox/io/files/input.h"

namespace smartphox {

// A fresh hidden name in a folder, for a file that is still being written. Whatever has that name
// is removed when this goes out of scope.
class PartialFile {
 public:
  explicit PartialFile(const Path& folder);
  ~PartialFile();
  PartialFile(const PartialFile&) = delete;
  PartialFile& operator=(const PartialFile&) = delete;

  const Path& path() const { return path_; }

 private:
  Path path_;
};

// From now on Ctrl-C, a hang-up and SIGTERM remove every partial file before they end the process.
// It installs signal handlers, so it is for a program's main function and not for a library.
void RemovePartialFilesOnSignals();

// Files that belong together. Each is written under a hidden name, and none replaces the old one
// until all are on disk. So a failure or Ctrl-C leaves the old set or the new one.
class FileSet {
 public:
  // `write` fills the file that it is given. Makes missing folders. Threads may add at once.
  void Add(const Path& path, const std::function<void(const Path&)>& write);
  void Add(const Path& path, std::string_view content);
  // Renames the files in the order added, and then runs `tidy`. Another process that commits to
  // the last file's folder waits until then.
  void Commit(const std::function<void()>& tidy = [] {});

 private:
  struct Entry {
    Path path;
    Path target;  // With links followed.
    std::unique_ptr<PartialFile> partial;
  };
  std::mutex mutex_;
  std::vector<Entry> entries_;
};

// A set of one file: whatever happens, `path` is the old file or the new one. Inside the `write`
// of a FileSet it simply fills that set's file.
void WriteAtomically(const Path& path, const std::function<void(const Path&)>& write);
// The same, except that a device or a pipe is written to directly.
void WriteFile(const Path& path, std::string_view content);

// Throws for a file that is write-protected. Renaming over it would succeed, and so would anything
// that root does.
void RequireNotProtected(const Path& path);

// With every link followed, so that "new-folder/../input" is known before the folder is made.
Path Resolved(const Path& path);

// Also true of a name for an open file, such as /dev/stdout.
bool IsDeviceOrPipe(const Path& path);

}  // namespace smartphox
