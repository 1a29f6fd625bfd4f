#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/files/input.h"

// The few parts of a container that libav does not report.

namespace smartphox {

uint64_t BigEndian(std::string_view bytes);
uint64_t LittleEndian(std::string_view bytes);

// A box of an MP4, a chunk of an AVI or an element of Matroska. It may claim to end after its
// parent does.
struct Box {
  std::string type;
  uint64_t content = 0;
  uint64_t end = 0;
};

inline constexpr const char* kMatroskaSegment = "\x18\x53\x80\x67";

class FileBytes {
 public:
  explicit FileBytes(const Path& path) : size_(RequireFile(path)), file_(path, std::ios::binary) {}

  uint64_t size() const { return size_; }
  // Zeros stand for what lies past the end.
  std::string Read(uint64_t at, size_t count);
  bool IsMp4();
  bool IsMatroska() { return Read(0, 4) == "\x1A\x45\xDF\xA3"; }
  // Those that start in [begin, end), up to the first without a length, and at most kMostBoxes.
  std::vector<Box> Boxes(uint64_t begin, uint64_t end);
  // The first box of each of these types within the one before. Empty if one is absent.
  Box Descend(Box parent, std::initializer_list<const char*> types);
  // As Boxes, for an AVI. A RIFF or LIST chunk goes by the type of its content.
  std::vector<Box> Chunks(uint64_t begin, uint64_t end);
  // For Matroska, whose types are the bytes of an ID. With `until`, it stops after the first of
  // that type. An element that gives no length ends with the file.
  std::vector<Box> Elements(const Box& parent, std::string_view until = {});
  // Empty if there is none.
  Box FindElement(const Box& parent, std::string_view type);

  static constexpr size_t kMostBoxes = 1'000'000;

 private:
  uint64_t size_;
  std::ifstream file_;
};

}  // namespace smartphox
