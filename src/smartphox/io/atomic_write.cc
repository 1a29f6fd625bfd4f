#include "smartphox/io/atomic_write.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "smartphox/core/error.h"
#include "smartphox/io/partial_file.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void FailWriting(int code) { Fail("cannot be written: {}", std::strerror(code)); }

void WritePlainly(const Path& path, std::string_view content) {
  std::FILE* file = std::fopen(path.c_str(), "wbe");
  if (file == nullptr) FailWriting(errno);
  const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  const int code = errno;
  if (std::fclose(file) != 0) FailWriting(errno);
  if (!written) FailWriting(code);
}

void FlushToDisk(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) FailWriting(errno);
  const int code = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (code != 0 && code != EINVAL) FailWriting(code);
}

}  // namespace

bool IsDeviceOrPipe(const Path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

void WriteAtomically(const Path& path, const std::function<void(const Path&)>& write) {
  WithContext(path.string(), [&] {
    std::error_code code;
    if (fs::is_directory(path, code) || !path.has_filename()) Fail("is a folder; name a file");
    if (IsDeviceOrPipe(path)) Fail("is not a regular file");
    // A link stays a link: its target is what gets replaced.
    const Path target = fs::weakly_canonical(fs::absolute(path), code);
    if (!code) fs::create_directories(target.parent_path(), code);
    if (code) Fail("its folder cannot be made: {}", code.message());
    const PartialFile partial(target.parent_path());
    write(partial.path());
    FlushToDisk(partial.path());
    // A file that was private stays so.
    if (const fs::file_status old = fs::status(target, code); fs::exists(old))
      fs::permissions(partial.path(), old.permissions(), code);
    if (std::rename(partial.path().c_str(), target.c_str()) != 0) FailWriting(errno);
  });
}

void WriteFile(const Path& path, std::string_view content) {
  if (IsDeviceOrPipe(path)) {
    WithContext(path.string(), [&] { WritePlainly(path, content); });
  } else {
    WriteAtomically(path, [&](const Path& partial) { WritePlainly(partial, content); });
  }
}

}  // namespace smartphox
