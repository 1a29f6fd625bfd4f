#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/output.h"

namespace smartphox {

// A set of files in a folder that may hold the user's own too. It lists what it writes, with
// checksums, in the form of sha256sum. The next set replaces or removes only what is listed there
// and is unchanged.
class OwnedFolder {
 public:
  // Whether the file with this name is the toolkit's, in a folder that has no list.
  using Recogniser = std::function<bool(const Path& name)>;

  OwnedFolder(Path folder, Path list_name, const Outputs& outputs, Recogniser recognise = {});

  // Throws if writing `name` would lose a file.
  void Require(const Path& name) const;
  // Threads may add at once. Only a file that is not `essential` gives way to the user's own.
  void Add(const Path& name, std::string_view content, bool essential);
  // An essential file, which `write` fills.
  void Add(const Path& name, const std::function<void(const Path&)>& write);
  // A file elsewhere that must change with them or not at all. It is not listed.
  void AddOutside(const Path& path, std::string_view content) {
    IsDeviceOrPipe(path) ? WriteFile(path, content) : files_.Add(path, content);
  }
  bool Wrote(const Path& name) const { return name == list_name_ || written_.contains(name); }
  // Puts all in place, removes what only the earlier set had, and warns of what gave way. `remark`
  // heads the list.
  void Commit(const std::string& remark);

 private:
  void ReadList();
  bool IsUnchanged(const Path& name) const;
  void RemoveIfUnchanged(const Path& name) const;

  Path folder_;
  Path list_name_;
  const Outputs& outputs_;
  Recogniser recognise_;
  std::map<Path, std::string> earlier_;  // Checksums by name.
  FileSet files_;
  std::mutex mutex_;
  std::map<Path, std::string> written_;
  std::vector<std::string> left_out_;
};

}  // namespace smartphox
