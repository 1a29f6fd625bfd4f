#pragma once

#include <cstddef>

// Input past one of these is refused before it can exhaust memory or time.
// docs/file-formats.md lists them for users.
namespace smartphox::limits {

inline constexpr size_t kMebibyte = size_t{1} << 20;

inline constexpr int kFrameSidePx = 8192;
inline constexpr double kRecordingSeconds = 12 * 3600;
inline constexpr size_t kRecordingFrames = 12'000'000;
inline constexpr double kLowestFps = 1;
inline constexpr double kHighestFps = 2000;
inline constexpr double kLogSeconds = 7 * 24 * 3600;
inline constexpr double kFastestLogHz = 600;  // Of a table.
inline constexpr size_t kCellsPerFrame = 16384;
inline constexpr size_t kTableBytes = 256 * kMebibyte;
inline constexpr size_t kTableLineBytes = kMebibyte;
inline constexpr size_t kTableColumns = 4096;
inline constexpr size_t kTableCells = 64'000'000;
inline constexpr size_t kWorkbookXmlBytes = 128 * kMebibyte;  // All that is unpacked of one.
inline constexpr size_t kWorkbookSheets = 256;
inline constexpr size_t kEdfSignals = 1024;
inline constexpr size_t kLogRecords = 2'000'000;      // Of an EDF file or a list of beat intervals.
inline constexpr size_t kConvertedCells = 8'000'000;  // Of a workbook, JSON records or an array.
inline constexpr size_t kWorkbookMerges = 100'000;
inline constexpr size_t kLogParameters = 64;  // In a log with a row for each parameter.
inline constexpr size_t kPairsMethods = 100;
inline constexpr size_t kFolderFiles = 200'000;  // Where a study's files are searched for.
inline constexpr size_t kArrayBytes = 4096 * kMebibyte;
inline constexpr size_t kConfigBytes = kMebibyte;
inline constexpr size_t kJsonBytes = 32 * kMebibyte;
inline constexpr int kJsonDepth = 32;
inline constexpr size_t kJsonMembers = 20'000;

}  // namespace smartphox::limits
