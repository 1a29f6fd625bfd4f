#include "smartphox/video/speed_boxes.h"

#include <algorithm>

#include "smartphox/video/file_bytes.h"

namespace smartphox {
namespace {

// "SEFH", a version, a count and entries of 12 bytes; then the length of all that, and "SEFT".
void ReadSefDirectory(FileBytes& file, SpeedBoxes& found) {
  constexpr uint64_t kMostBytes = 1 << 16;
  constexpr uint64_t kSlowMotionData = 0x0890;
  constexpr uint64_t kSuperSlowMotionData = 0x0B00;
  constexpr uint64_t kSuperSlowMotionEdit = 0x0B03;
  const std::string tail = file.Read(file.size() - 8, 8);
  const uint64_t length = LittleEndian(tail.substr(0, 4));
  if (!tail.ends_with("SEFT") || length > std::min(kMostBytes, file.size() - 8)) return;
  const std::string directory = file.Read(file.size() - 8 - length, length);
  if (!directory.starts_with("SEFH")) return;
  for (size_t at = 12; at + 12 <= length; at += 12) {
    const uint64_t type = LittleEndian(directory.substr(at + 2, 2));
    if (type == kSlowMotionData) found.slow_motion = true;
    if (type == kSuperSlowMotionData || type == kSuperSlowMotionEdit) found.super_slow = true;
  }
}

void ReadRecordingMode(int mode, SpeedBoxes& found) {
  if (mode == 7 || mode == 9 || mode == 22 || mode == 23) found.super_slow = true;
  if (mode == 12 || mode == 13 || mode == 21) found.slow_motion = true;
  if (mode == 12) found.filmed_fps = 240;
  if (mode == 13) found.filmed_fps = 120;
}

void ReadSmta(FileBytes& file, SpeedBoxes& found) {
  const Box parent = file.Descend({.end = file.size()}, {"moov", "udta", "smta"});
  for (const Box& box : file.Boxes(parent.content + 4, parent.end)) {
    const std::string content = file.Read(box.content, 8);
    const uint64_t length = box.end - box.content;
    // An author, then two pairs of a key and a value. The key of the mode is 0.
    if (box.type == "saut" && length >= 8) {
      for (const size_t at : {4, 6}) {
        if (content[at] == 0) ReadRecordingMode(static_cast<uint8_t>(content[at + 1]), found);
      }
    }
    if (box.type == "srfr" && length >= 4 && found.slow_motion && IsMissing(found.filmed_fps))
      found.filmed_fps = static_cast<double>(BigEndian(content.substr(0, 4))) / 0x10000;
  }
}

}  // namespace

SpeedBoxes ReadSpeedBoxes(const Path& path) {
  FileBytes file(path);
  SpeedBoxes found;
  if (!file.IsMp4()) return found;
  ReadSefDirectory(file, found);
  ReadSmta(file, found);
  return found;
}

}  // namespace smartphox
