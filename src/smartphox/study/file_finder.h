#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/io/files/input.h"

namespace smartphox {

// The files under a folder, but for hidden ones, relative to it and in order. Links to folders are
// followed, and each folder is searched once. One that cannot be read is passed over with a
// warning.
std::vector<Path> FilesUnder(const Path& folder);

// A path as a table has to spell it, although parts of it may be in Latin-1 on the disk.
std::string SpelledInUtf8(const Path& path);

// Finds the files that a study names, also by another machine's path or in the wrong letter case.
class FileFinder {
 public:
  explicit FileFinder(Path folder) : folder_(std::move(folder)) {}

  // The file as named if it exists or nothing fits; else the one file under the folder that fits.
  // Throws if several do.
  Path Find(const std::string& name);
  // Says which files were taken in place of those named.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  std::vector<Path> Fitting(const Path& wanted, bool is_absolute);

  Path folder_;
  std::optional<std::multimap<std::string, Path>> by_name_;  // Listed when first needed.
  std::map<Path, std::string> taken_for_;
  std::vector<std::string> notes_;
};

}  // namespace smartphox
