#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "smartphox/io/files/input.h"

namespace smartphox {

// A text file that the user named. An empty path is no output.
struct NamedOutput {
  Path path;
  // How an earlier output of its kind starts, if no other command may replace such a file.
  std::string_view own_start = {};
};

// Writes a command's outputs, and refuses any that would lose a file of the user's.
class Outputs {
 public:
  void Protect(const Path& input);
  // Under whatever name.
  void CheckIsNoInput(const Path& output) const;
  // Also refuses a write-protected file.
  void Check(const Path& output) const;
  // Also refuses two outputs that are one file, and one that would replace data which the toolkit
  // did not write.
  void CheckAll(const std::vector<NamedOutput>& outputs) const;
  void Write(const Path& output, std::string_view content) const;

 private:
  std::map<std::pair<uint64_t, uint64_t>, Path> inputs_;  // By device and inode.
};

// The first bytes of the file that `output` would replace. Empty if there is none.
std::string StartOfReplaced(const Path& output);

// Says that `output` is not the toolkit's to replace.
[[noreturn]] void RefuseUsersFile(const Path& output);

// Writes to standard output, and throws if that fails.
void PrintResult(std::string_view text);

}  // namespace smartphox
