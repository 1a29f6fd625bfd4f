#include "smartphox/video/file_bytes.h"

#include <algorithm>
#include <bit>

#include "smartphox/core/text.h"

namespace smartphox {

uint64_t BigEndian(std::string_view bytes) {
  uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

uint64_t LittleEndian(std::string_view bytes) {
  return BigEndian(std::string(bytes.rbegin(), bytes.rend()));
}

std::string FileBytes::Read(uint64_t at, size_t count) {
  std::string bytes(count, '\0');
  file_.clear();
  file_.seekg(static_cast<std::streamoff>(std::min(at, size_)))
      .read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

bool FileBytes::IsMp4() {
  return size_ >= 12 && IsOneOf(Read(4, 4), {"ftyp", "wide", "mdat", "moov"});
}

std::vector<Box> FileBytes::Boxes(uint64_t begin, uint64_t end) {
  std::vector<Box> boxes;
  for (uint64_t at = begin; at + 8 <= std::min(end, size_) && boxes.size() < kMostBoxes;) {
    const std::string header = Read(at, 16);
    uint64_t length = BigEndian(header.substr(0, 4));
    const uint64_t header_bytes = length == 1 ? 16 : 8;
    if (length == 1) length = std::min(BigEndian(header.substr(8)), size_ + header_bytes);
    if (length < header_bytes) break;
    boxes.push_back({header.substr(4, 4), at + header_bytes, at + length});
    at += length;
  }
  return boxes;
}

Box FileBytes::Descend(Box parent, std::initializer_list<const char*> types) {
  for (const char* type : types) {
    const std::vector<Box> boxes = Boxes(parent.content, parent.end);
    const auto box = std::ranges::find(boxes, type, &Box::type);
    if (box == boxes.end()) return {};
    parent = *box;
  }
  return parent;
}

std::vector<Box> FileBytes::Chunks(uint64_t begin, uint64_t end) {
  std::vector<Box> chunks;
  for (uint64_t at = begin; at + 8 <= std::min(end, size_) && chunks.size() < kMostBoxes;) {
    const std::string header = Read(at, 12);
    const uint64_t length = LittleEndian(header.substr(4, 4));
    if (length == UINT32_MAX) break;
    const bool is_list = header.starts_with("RIFF") || header.starts_with("LIST");
    chunks.push_back({header.substr(is_list ? 8 : 0, 4), at + (is_list ? 12 : 8), at + 8 + length});
    at += 8 + length + length % 2;
  }
  return chunks;
}

std::vector<Box> FileBytes::Elements(const Box& parent, std::string_view until) {
  // The first byte of an ID or a length tells by its leading zeros how many follow.
  const auto width = [](char first) -> size_t {
    return std::countl_zero(static_cast<uint8_t>(first)) + 1;
  };
  std::vector<Box> elements;
  for (uint64_t at = parent.content;
       at < std::min(parent.end, size_) && elements.size() < kMostBoxes;) {
    const std::string header = Read(at, 12);
    const size_t id_bytes = width(header[0]);
    const size_t length_bytes = width(header[id_bytes]);
    if (id_bytes > 4 || length_bytes > 8) break;
    const uint64_t unknown = (uint64_t{1} << (7 * length_bytes)) - 1;
    const uint64_t length = BigEndian(header.substr(id_bytes, length_bytes)) & unknown;
    const uint64_t content = std::min(at + id_bytes + length_bytes, size_);
    at = length == unknown ? size_ : content + length;
    elements.push_back({header.substr(0, id_bytes), content, at});
    if (elements.back().type == until) break;
  }
  return elements;
}

Box FileBytes::FindElement(const Box& parent, std::string_view type) {
  const std::vector<Box> elements = Elements(parent, type);
  return !elements.empty() && elements.back().type == type ? elements.back() : Box();
}

}  // namespace smartphox
