#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

// Reading local files. Errors give the cause; callers add the file's name with WithContext.
namespace smartphox {

using Path = std::filesystem::path;

// Throws unless `path` is a regular file that is neither empty nor a stand-in such as a Git LFS
// pointer. Returns its size.
uint64_t RequireFile(const Path& path);
// The whole file, which may be at most `limit_bytes` long.
std::string ReadFile(const Path& path, size_t limit_bytes);
// Up to `count` bytes from its start.
std::string ReadStart(const Path& path, size_t count);
// The lower-case extension with its dot.
std::string Extension(const Path& path);

std::string Sha256Of(std::string_view bytes);
std::string Sha256OfFile(const Path& path);
// Size and change times: while it stays the same, so does the content.
std::string FileStamp(const Path& path);

// Throws, saying what it is and what to do, for a known kind of file that holds no table that can
// be read, or a stand-in for one that was not fetched.
void RefuseForeignFormat(std::string_view bytes);
// And for a folder of single frames.
void RefusePictureFolder(const Path& folder);

}  // namespace smartphox
