#include "smartphox/io/arrays/npz.h"

#include <zip.h>

#include <array>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/io/files/atomic_write.h"

namespace smartphox {
namespace {

// 1 January 1980, so that a file does not tell when it was made.
constexpr zip_uint16_t kFirstZipDate = (1 << 5) | 1;

std::string DescribeZipError(int code) {
  zip_error_t error;
  zip_error_init_with_code(&error, code);
  std::string text = zip_error_strerror(&error);
  zip_error_fini(&error);
  return text;
}

zip_buffer_fragment_t Fragment(std::string_view bytes) {
  return {reinterpret_cast<zip_uint8_t*>(const_cast<char*>(bytes.data())), bytes.size()};
}

}  // namespace

void NpzWriter::AddText(const std::string& name, const std::string& text) {
  members_.push_back({name, NpyHeader(fmt::format("|S{}", text.size()), {}) + text, {}});
}

void NpzWriter::Write(const Path& path) const {
  WriteAtomically(path, [&](const Path& partial) {
    int code = 0;
    std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
        zip_open(partial.c_str(), ZIP_CREATE | ZIP_EXCL, &code), zip_discard);
    if (!archive) Fail("cannot be written: {}", DescribeZipError(code));
    const auto require = [&](bool done) {
      if (!done) Fail("cannot be written: {}", zip_strerror(archive.get()));
    };
    for (const Member& member : members_) {
      const std::array parts = {Fragment(member.header), Fragment(member.data)};
      zip_source_t* source =
          zip_source_buffer_fragment(archive.get(), parts.data(), member.data.empty() ? 1 : 2, 0);
      require(source != nullptr);
      const zip_int64_t index =
          zip_file_add(archive.get(), (member.name + ".npy").c_str(), source, 0);
      if (index < 0) zip_source_free(source);
      // Stored as they are: noisy floats hardly shrink, and deflating takes longer than decoding.
      require(index >= 0 && zip_set_file_compression(archive.get(), index, ZIP_CM_STORE, 0) == 0);
      require(zip_file_set_dostime(archive.get(), index, 0, kFirstZipDate, 0) == 0);
    }
    require(zip_close(archive.get()) == 0);
    static_cast<void>(archive.release());  // zip_close has freed it.
  });
}

NpzReader::NpzReader(const Path& path) : file_bytes_(RequireFile(path)) {
  int code = 0;
  zip_t* archive = zip_open(path.c_str(), ZIP_RDONLY, &code);
  if (archive == nullptr) Fail("is not a whole .npz file: {}", DescribeZipError(code));
  archive_.reset(archive, zip_discard);
}

bool NpzReader::Has(const std::string& name) const {
  return zip_name_locate(archive_.get(), (name + ".npy").c_str(), 0) >= 0;
}

NpyReader NpzReader::Open(const std::string& name) const {
  zip_stat_t status;
  if (zip_stat(archive_.get(), (name + ".npy").c_str(), 0, &status) != 0) Fail("is missing");
  if (status.size > limits::kArrayBytes) {
    Fail("unpacks to {} MiB, and the limit is {} MiB", status.size / limits::kMebibyte,
         limits::kArrayBytes / limits::kMebibyte);
  }
  // Memory is set aside for the declared size, and deflate shrinks nothing more than 1032 times.
  if (status.size / 1032 > file_bytes_)
    Fail("is damaged: it declares more data than the file can hold");
  zip_file_t* opened = zip_fopen_index(archive_.get(), status.index, 0);
  if (opened == nullptr) Fail("cannot be unpacked: {}", zip_strerror(archive_.get()));
  const std::shared_ptr<zip_file_t> file(
      opened, [archive = archive_](zip_file_t* member) { zip_fclose(member); });
  const auto source = [file, left = status.size](char* into, size_t count) mutable {
    bool whole = zip_fread(file.get(), into, count) == static_cast<zip_int64_t>(count);
    left -= count;
    char beyond = 0;  // libzip compares the checksum only when it is read past the end.
    if (whole && left == 0) whole = zip_fread(file.get(), &beyond, 1) == 0;
    if (!whole) Fail("is damaged or cut off ({})", zip_file_strerror(file.get()));
  };
  return {source, status.size};
}

}  // namespace smartphox
