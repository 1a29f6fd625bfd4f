#pragma once

#include <functional>
#include <string_view>

#include "smartphox/io/input.h"

namespace smartphox {

// Lets `write` fill a hidden file beside `path`, flushes it to disk and renames it over `path`.
// Whatever happens, `path` is the old file or the new one. Makes missing folders.
void WriteAtomically(const Path& path, const std::function<void(const Path&)>& write);
// The same, except that a device or a pipe is written to directly.
void WriteFile(const Path& path, std::string_view content);

bool IsDeviceOrPipe(const Path& path);

}  // namespace smartphox
