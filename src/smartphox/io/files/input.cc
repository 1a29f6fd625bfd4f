#include "smartphox/io/files/input.h"

#include <openssl/evp.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <functional>
#include <memory>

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

std::string Sha256OfBlocks(const std::function<std::string_view()>& next) {
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> digest(EVP_MD_CTX_new(),
                                                                  EVP_MD_CTX_free);
  if (!digest || EVP_DigestInit_ex(digest.get(), EVP_sha256(), nullptr) != 1)
    Fail("SHA-256 is not available");
  for (std::string_view block = next(); !block.empty(); block = next())
    EVP_DigestUpdate(digest.get(), block.data(), block.size());
  std::array<unsigned char, 32> sum{};
  EVP_DigestFinal_ex(digest.get(), sum.data(), nullptr);
  return fmt::format("{:02x}", fmt::join(sum, ""));
}

void RefuseStandIn(std::string_view bytes) {
  if (bytes.starts_with("version https://git-lfs") && Contains(bytes, "oid sha256:"))
    Fail("is a Git LFS pointer, and not the file itself; fetch that with 'git lfs pull'");
  if (bytes.starts_with("/annex/objects/") || Contains(bytes, "../.git/annex/objects/"))
    Fail("is a git-annex pointer, and not the file itself; fetch that with 'git annex get'");
}

struct Signature {
  std::string_view start;
  std::string_view within;  // The first 4 KiB, or anywhere in an archive.
  const char* what;
  const char* remedy;
};

constexpr const char* kSaveAs = "open it in a spreadsheet and save it as .xlsx or CSV";
constexpr const char* kUnpack = "unpack it, and give the file inside";
constexpr const char* kExport = "export its table as CSV";
constexpr const char* kDownload =
    "if it is a download, fetch the raw file; if it shows a table, open it in a spreadsheet and "
    "save it as .xlsx or CSV";

constexpr const char* kMakeVideo =
    "if they are a recording's frames, join them without loss at the rate they were taken, as with "
    "ffmpeg -framerate 30 -pattern_type glob -i '*.png' -c:v ffv1 clip.mkv (develop raw DNG frames "
    "to TIFF or PNG first), or give a table of each frame's mean colours";

constexpr std::array<Signature, 25> kSignatures = {{
    {"\xD0\xCF\x11\xE0", "", "an old .xls workbook, or one with a password",
     "open it in a spreadsheet and save it as .xlsx without a password, or as CSV"},
    {"PK\x03\x04", "opendocument.spreadsheet", "an OpenDocument spreadsheet (.ods)", kSaveAs},
    {"PK\x03\x04", "xl/workbook.bin", "a binary workbook (.xlsb)", kSaveAs},
    {"PK\x03\x04", "Index/Document.iwa", "an Apple Numbers file", "export it as .xlsx or CSV"},
    {"PK\x03\x04", "word/document.xml", "a Word document", "copy its table into a spreadsheet"},
    {"PK\x03\x04", ".npy", "a NumPy archive (.npz)", "save the one array with numpy.save"},
    {"PK\x03\x04", "", "a zip archive", "unpack it, and give the workbook or CSV file inside"},
    {"\x1F\x8B", "", "compressed with gzip", kUnpack},
    {"BZh", "1AY&SY", "compressed with bzip2", kUnpack},
    {"\xFD"
     "7zXZ",
     "", "compressed with xz", kUnpack},
    {"7z\xBC\xAF", "", "a 7-Zip archive", kUnpack},
    {"Rar!\x1A", "", "a RAR archive", kUnpack},
    {"%PDF-", "", "a PDF document", "export the readings themselves as CSV"},
    {"{\\rtf", "", "a rich-text document", "save it as plain text"},
    {"MATLAB ", "MAT-file", "a MATLAB file", "save its table with writematrix or writetable"},
    {"\x89HDF", "", "an HDF5 file", kExport},
    {"PAR1\x15", "", "a Parquet file", kExport},
    {"SQLite format 3", "", "an SQLite database", kExport},
    {"\x80\x04\x95", "", "a Python pickle", kExport},
    {"\x80\x05\x95", "", "a Python pickle", kExport},
    {"\x89PNG", "", "a picture", "give the recording or the export itself"},
    {"\xFF\xD8\xFF", "", "a picture", "give the recording or the export itself"},
    {"<", "urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML workbook", kSaveAs},
    {"<", "<html", "a web page", kDownload},
    {"<?xml", "", "an XML document", kExport},
}};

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
  return Sha256OfBlocks([&] { return std::exchange(bytes, {}); });
}

std::string Sha256OfFile(const Path& path) {
  InputFile file(path);
  std::vector<char> block(limits::kMebibyte / 4);
  return Sha256OfBlocks(
      [&] { return std::string_view(block.data(), file.Read(block.data(), block.size())); });
}

std::string FileStamp(const Path& path) {
  const struct stat status = Status(path);
  return fmt::format("{}:{}.{}:{}.{}", status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

void RefusePictureFolder(const Path& folder) {
  size_t pictures = 0;
  std::error_code code;
  std::filesystem::recursive_directory_iterator entry(folder, code), end;
  for (size_t seen = 0; !code && entry != end && seen < 1000; entry.increment(code), ++seen) {
    pictures += IsOneOf(Extension(entry->path()), {".png", ".dng", ".jpg", ".jpeg", ".tif", ".tiff",
                                                   ".bmp", ".heic", ".ppm", ".raw"})
                    ? 1
                    : 0;
  }
  if (pictures > 1) Fail("is a folder of pictures; {}", kMakeVideo);
}

void RefuseForeignFormat(std::string_view bytes) {
  RefuseStandIn(bytes.substr(0, 1024));
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const std::string_view start = Trim(bytes.substr(0, 4096));
  for (const Signature& signature : kSignatures) {
    if (start.starts_with(signature.start) &&
        Contains(start.starts_with("PK") ? bytes : start, signature.within))
      Fail("is {}; {}", signature.what, signature.remedy);
  }
}

}  // namespace smartphox
