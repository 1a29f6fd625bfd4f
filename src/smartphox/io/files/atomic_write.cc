#include "smartphox/io/files/atomic_write.h"

#include <fcntl.h>
#include <semaphore.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>
#include <random>
#include <set>
#include <thread>

#include "smartphox/core/error.h"

namespace smartphox {
namespace {

struct Partials {
  std::mutex mutex;
  std::set<Path> paths;
};

// Never destroyed, because a signal may come while the program exits.
Partials& OpenPartials() {
  static auto* const kPartials = new Partials();
  return *kPartials;
}

bool IsPartialFile(const Path& path) {
  const std::lock_guard lock(OpenPartials().mutex);
  return OpenPartials().paths.contains(path);
}

sem_t signalled;
std::atomic<int> caught_signal = 0;

// A handler may do next to nothing, so it wakes a thread that can do the rest.
void OnSignal(int number) {
  caught_signal = number;
  sem_post(&signalled);
}

// libzip writes to the name with a suffix of its own.
void RemoveWithAnySuffix(const Path& partial) {
  std::error_code ignored;
  for (std::filesystem::directory_iterator entry(partial.parent_path(), ignored), end; entry != end;
       entry.increment(ignored)) {
    if (entry->path().native().starts_with(partial.native()))
      std::filesystem::remove(entry->path(), ignored);
  }
}

void RemovePartialsAndDie() {
  while (sem_wait(&signalled) != 0) {
  }
  const std::lock_guard lock(OpenPartials().mutex);  // Held to the end, so that no write starts.
  for (const Path& partial : OpenPartials().paths) RemoveWithAnySuffix(partial);
  std::signal(caught_signal, SIG_DFL);
  std::raise(caught_signal);
}

namespace fs = std::filesystem;

[[noreturn]] void FailWriting(int code) { Fail("cannot be written: {}", std::strerror(code)); }

// The open file that a name such as /dev/stdout or /dev/fd/3 stands for. Opening that name again,
// or replacing its target, would destroy what a shell's ">>" means to keep.
std::optional<int> DescriptorNamed(Path path) {
  std::error_code code;
  for (int links = 0; links < 40 && !code; ++links) {
    path = fs::absolute(path, code);
    const Path folder = fs::canonical(path.parent_path(), code);
    const std::string name = path.filename().string();
    int descriptor = 0;
    if (folder.filename() == "fd" &&
        folder.string().starts_with(fmt::format("/proc/{}/", getpid())) &&
        std::from_chars(name.data(), name.data() + name.size(), descriptor).ec == std::errc())
      return descriptor;
    if (!code) path = folder / fs::read_symlink(folder / name, code);
  }
  return std::nullopt;
}

void WritePlainly(const Path& path, std::string_view content) {
  const std::optional<int> descriptor = DescriptorNamed(path);
  std::FILE* file = descriptor ? fdopen(dup(*descriptor), "wb") : std::fopen(path.c_str(), "wbe");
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

// Gives up where there are no locks, or after five seconds: a script may hold the folder's lock.
class FolderLock {
 public:
  explicit FolderLock(const Path& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
    for (int tries = 0;
         tries < 500 && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++tries)
      usleep(10'000);
  }
  ~FolderLock() { close(descriptor_); }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

}  // namespace

PartialFile::PartialFile(const Path& folder) {
  std::random_device entropy;
  path_ = folder / fmt::format(".smartphox-{:08x}{:08x}.partial", entropy(), entropy());
  const std::lock_guard lock(OpenPartials().mutex);
  OpenPartials().paths.insert(path_);
}

PartialFile::~PartialFile() {
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
  const std::lock_guard lock(OpenPartials().mutex);
  OpenPartials().paths.erase(path_);
}

void RemovePartialFilesOnSignals() {
  sem_init(&signalled, 0, 0);
  std::thread(RemovePartialsAndDie).detach();
  for (const int number : {SIGINT, SIGHUP, SIGTERM}) {
    // One that was ignored, as under nohup, stays so.
    if (std::signal(number, SIG_IGN) != SIG_IGN) std::signal(number, OnSignal);
  }
}

Path Resolved(const Path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path), ignored);
}

bool IsDeviceOrPipe(const Path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || DescriptorNamed(path);
}

void RequireNotProtected(const Path& path) {
  std::error_code code;
  const Path target = Resolved(path);
  const fs::file_status status = fs::status(target, code);
  if (!fs::is_regular_file(status) || IsDeviceOrPipe(path)) return;
  constexpr auto kAnyWrite =
      fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  if ((status.permissions() & kAnyWrite) == fs::perms::none ||
      (access(target.c_str(), W_OK) != 0 && errno == EACCES))
    Fail("is write-protected, and would be overwritten; choose another output");
}

void FileSet::Add(const Path& path, const std::function<void(const Path&)>& write) {
  WithContext(path.string(), [&] {
    std::error_code code;
    if (fs::is_directory(path, code) || !path.has_filename()) Fail("is a folder; name a file");
    if (IsDeviceOrPipe(path)) Fail("is not a regular file");
    RequireNotProtected(path);
    // A link stays a link: its target is what gets replaced.
    const Path target = fs::weakly_canonical(fs::absolute(path), code);
    if (!code) fs::create_directories(target.parent_path(), code);
    if (code) Fail("its folder cannot be made: {}", code.message());
    auto partial = std::make_unique<PartialFile>(target.parent_path());
    write(partial->path());
    FlushToDisk(partial->path());
    // A file that was private stays so.
    if (const fs::file_status old = fs::status(target, code); fs::exists(old))
      fs::permissions(partial->path(), old.permissions(), code);
    const std::lock_guard lock(mutex_);
    entries_.push_back({path, target, std::move(partial)});
  });
}

void FileSet::Add(const Path& path, std::string_view content) {
  Add(path, [&](const Path& partial) { WritePlainly(partial, content); });
}

void FileSet::Commit(const std::function<void()>& tidy) {
  std::optional<FolderLock> lock;
  if (entries_.size() > 1) lock.emplace(entries_.back().target.parent_path());
  const std::lock_guard uninterrupted(
      OpenPartials().mutex);  // A signal now ends the process later.
  for (const Entry& entry : entries_) {
    WithContext(entry.path.string(), [&] {
      if (std::rename(entry.partial->path().c_str(), entry.target.c_str()) != 0) FailWriting(errno);
    });
  }
  tidy();
}

void WriteAtomically(const Path& path, const std::function<void(const Path&)>& write) {
  if (IsPartialFile(path)) return write(path);
  FileSet set;
  set.Add(path, write);
  set.Commit();
}

void WriteFile(const Path& path, std::string_view content) {
  if (IsDeviceOrPipe(path)) {
    WithContext(path.string(), [&] { WritePlainly(path, content); });
  } else {
    WriteAtomically(path, [&](const Path& partial) { WritePlainly(partial, content); });
  }
}

}  // namespace smartphox
