#include "smartphox/video/completeness.h"

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/video/file_bytes.h"

namespace smartphox {
namespace {

Completeness CheckMp4(FileBytes& file) {
  bool has_index = false;
  for (const Box& box : file.Boxes(0, file.size())) {
    if (box.end <= file.size()) {
      has_index = has_index || box.type == "moov";
    } else if (has_index && IsOneOf(box.type, {"mdat", "moof"})) {
      return Completeness::kCutOff;  // Some phones append bytes of their own that are no box.
    }
  }
  return has_index ? Completeness::kWhole : Completeness::kNoIndex;
}

// Where the last of the indexes that an OpenDML "indx" chunk lists ends, or 0.
uint64_t IndexesEnd(FileBytes& file, const Box& index) {
  const std::string header = file.Read(index.content, 8);
  const uint64_t entries = LittleEndian(header.substr(4));
  const uint64_t last = index.content + 8 + 16 * entries;
  const bool lists_indexes = header.starts_with(std::string_view("\4\0\0\0", 4));
  if (!lists_indexes || entries == 0 || last + 16 > index.end) return 0;
  const std::string entry = file.Read(last, 12);
  return std::min(LittleEndian(entry.substr(0, 8)), file.size()) + LittleEndian(entry.substr(8));
}

// Past 1 GiB an AVI goes on in further RIFF chunks. Only its header tells of one that is gone.
uint64_t AviEnd(FileBytes& file) {
  uint64_t end = 0;
  for (const Box& riff : file.Chunks(0, file.size())) {
    if (riff.content == 12 || file.Read(riff.content - 12, 4) == "RIFF") end = riff.end;
  }
  const std::vector<Box> header = file.Chunks(12, 20);
  if (end == 0 || header.empty() || header[0].type != "hdrl") return end;
  for (const Box& track : file.Chunks(header[0].content, header[0].end)) {
    if (track.type != "strl") continue;
    for (const Box& chunk : file.Chunks(track.content, track.end)) {
      if (chunk.type == "indx") end = std::max(end, IndexesEnd(file, chunk));
    }
  }
  return end;
}

}  // namespace

Completeness CheckCompleteness(const Path& path) {
  FileBytes file(path);
  if (file.IsMp4()) return CheckMp4(file);
  uint64_t end = 0;
  if (ReadStart(path, 4) == "RIFF") end = AviEnd(file);
  if (file.IsMatroska()) end = file.FindElement({.end = file.size()}, kMatroskaSegment).end;
  return end > file.size() ? Completeness::kCutOff : Completeness::kWhole;
}

}  // namespace smartphox
