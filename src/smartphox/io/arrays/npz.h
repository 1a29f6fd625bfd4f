#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/arrays/npy.h"
#include "smartphox/io/files/input.h"

struct zip;

namespace smartphox {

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
