#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/files/input.h"

struct zip;

// NumPy's .npy format, versions 1 to 3 without pickled objects, and its archives.
namespace smartphox {

using Shape = std::vector<size_t>;

// The bytes that come before an array's data. `type` is NumPy's, such as "<f4".
std::string NpyHeader(std::string_view type, const Shape& shape);

// Reads one array from a stream, converting its type, byte order and layout.
class NpyReader {
 public:
  // Fills its argument completely, or throws.
  using Source = std::function<void(char* into, size_t count)>;

  // `size` is the length of the whole stream.
  NpyReader(Source source, size_t size);
  static NpyReader FromBytes(std::string_view bytes);

  const Shape& shape() const { return shape_; }
  // The values in row-major order, with times as seconds. T is double, float or uint8_t.
  template <typename T>
  std::vector<T> Values();
  // The content of a byte string.
  std::string Text();

 private:
  void ParseHeader(std::string_view header);

  Source source_;
  Shape shape_;
  char kind_ = 0;
  size_t item_bytes_ = 0;
  size_t count_ = 1;
  double ticks_per_s_ = 0;  // For times.
  bool big_endian_ = false;
  bool column_major_ = false;
};

// Writes NumPy's .npz. Arrays are not copied, so they must outlive Write().
class NpzWriter {
 public:
  template <typename T>
  void Add(const std::string& name, const std::vector<T>& values, const Shape& shape,
           const char* type = sizeof(T) == 1   ? "|u1"
                              : sizeof(T) == 4 ? "<f4"
                                               : "<f8") {
    members_.push_back({name,
                        NpyHeader(type, shape),
                        {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)}});
  }
  void AddText(const std::string& name, const std::string& text);

  // Whole or not at all.
  void Write(const Path& path) const;

 private:
  struct Member {
    std::string name;
    std::string header;
    std::string_view data;
  };
  std::vector<Member> members_;
};

class NpzReader {
 public:
  explicit NpzReader(const Path& path);

  bool Has(const std::string& name) const;
  NpyReader Open(const std::string& name) const;

 private:
  uint64_t file_bytes_;
  std::shared_ptr<zip> archive_;
};

}  // namespace smartphox
