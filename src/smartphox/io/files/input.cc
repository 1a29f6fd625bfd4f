#include "smartphox/io/files/input.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/evp.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>
#include <vector>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

class InputFile {
 public:
  explicit InputFile(const Path& path) {
    RequireFile(path);
    file_.reset(std::fopen(path.c_str(), "rbe"));
    if (!file_) Fail("cannot be opened: {}", std::strerror(errno));
  }

  size_t Read(char* into, size_t count) {
    const size_t got = std::fread(into, 1, count, file_.get());
    if (std::ferror(file_.get()) != 0) Fail("cannot be read: {}", std::strerror(errno));
    return got;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

struct stat Status(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return status;
  if (errno != ENOENT) Fail("cannot be opened: {}", std::strerror(errno));
  Fail("no such file{}", Contains(path.native(), "://") ? " (only local files are read)" : "");
}

}  // namespace

uint64_t RequireFile(const Path& path) {
  const struct stat status = Status(path);
  if (S_ISDIR(status.st_mode)) RefusePictureFolder(path);
  if (S_ISDIR(status.st_mode)) Fail("is a folder, not a file");
  if (!S_ISREG(status.st_mode)) Fail("is not a regular file; save it to one first");
  if (status.st_size == 0) Fail("the file is empty");
  if (std::array<char, 512> small{}; status.st_size < std::ssize(small)) {
    std::ifstream(path, std::ios::binary).read(small.data(), status.st_size);
    RefuseStandIn(small.data());
  }
  return status.st_size;
}

std::string ReadFile(const Path& path, size_t limit_bytes) {
  const uint64_t size = RequireFile(path);
  if (size > limit_bytes) {
    Fail("is too large: {} MiB, and the limit for this kind of file is {} MiB",
         (size - 1) / limits::kMebibyte + 1, limit_bytes / limits::kMebibyte);
  }
  return ReadStart(path, size);
}

std::string ReadStart(const Path& path, size_t count) {
  InputFile file(path);
  std::string bytes(count, '\0');
  bytes.resize(file.Read(bytes.data(), count));
  return bytes;
}

std::string Extension(const Path& path) { return Lower(path.extension().native()); }

std::string Sha256Of(std::string_view bytes) {
  std::array<unsigned char, 32> sum{};
  if (EVP_Digest(bytes.data(), bytes.size(), sum.data(), nullptr, EVP_sha256(), nullptr) != 1)
    Fail("SHA-256 is not available");
  return fmt::format("{:02x}", fmt::join(sum, ""));
}

std::string Sha256OfFile(const Path& path) {
  InputFile file(path);
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> digest(EVP_MD_CTX_new(),
                                                                  EVP_MD_CTX_free);
  if (!digest || EVP_DigestInit_ex(digest.get(), EVP_sha256(), nullptr) != 1) {
    Fail("SHA-256 is not available");
  }
  std::vector<char> block(limits::kMebibyte / 4);
  while (const size_t got = file.Read(block.data(), block.size())) {
    EVP_DigestUpdate(digest.get(), block.data(), got);
  }
  std::array<unsigned char, 32> sum{};
  EVP_DigestFinal_ex(digest.get(), sum.data(), nullptr);
  return fmt::format("{:02x}", fmt::join(sum, ""));
}

std::string FileStamp(const Path& path) {
  const struct stat status = Status(path);
  return fmt::format("{}:{}.{}:{}.{}", status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

}  // namespace smartphox
