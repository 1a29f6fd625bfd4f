#include "smartphox/io/arrays/npz.h"

#include <sys/mman.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/atomic_write.h"

namespace smartphox {
namespace {

static_assert(std::endian::native == std::endian::little,
              "arrays are written as they lie in memory");

constexpr std::string_view kMagic = "\x93NUMPY";
constexpr size_t kLongestHeader = 65536;

// What follows "'key':" in the header's Python dictionary.
std::string_view Entry(std::string_view header, std::string_view key) {
  const size_t at = header.find(key);
  const size_t colon = header.find(':', at);
  if (colon == std::string_view::npos) Fail("its .npy header has no '{}'", key);
  return Trim(header.substr(colon + 1));
}

size_t ParseSize(std::string_view text) {
  size_t size = 0;
  const auto [end, code] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (code != std::errc() || end != text.data() + text.size()) Fail("its .npy header is damaged");
  return size;
}

// Of a timedelta64 or datetime64, from "8[ns]".
double TicksPerSecond(std::string_view type) {
  for (const auto& [unit, ticks] :
       {std::pair{"8[s]", 1.0}, {"8[ms]", 1e3}, {"8[us]", 1e6}, {"8[ns]", 1e9}}) {
    if (type == unit) return ticks;
  }
  Fail("holds times in a unit other than s, ms, us or ns; save them as seconds");
}

template <typename T, typename Stored>
T Narrow(Stored value) {
  if constexpr (std::is_same_v<T, Stored>) {
    return value;
  } else {
    const auto wide = static_cast<double>(value);
    if (wide >= std::numeric_limits<T>::lowest() && wide <= std::numeric_limits<T>::max()) {
      return static_cast<T>(wide);
    }
    return std::numeric_limits<T>::quiet_NaN();
  }
}

// As NumPy does. Filling a video's cells would otherwise take a page fault for every other frame.
void AskForHugePages(void* data, size_t bytes) {
  constexpr size_t kHugePage = 2 * limits::kMebibyte;
  if (std::align(kHugePage, kHugePage, data, bytes) != nullptr)
    madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

template <typename Stored, typename T>
void AppendItems(const std::vector<char>& bytes, std::vector<T>& values) {
  const size_t count = bytes.size() / sizeof(Stored);
  values.resize(values.size() + count);
  T* out = values.data() + values.size() - count;
  for (size_t i = 0; i < count; ++i) {
    Stored item;
    std::memcpy(&item, bytes.data() + i * sizeof(Stored), sizeof(Stored));
    out[i] = Narrow<T>(item);
  }
}

template <typename T>
auto Converter(const std::string& type) {
  if (type == "f4") return &AppendItems<float, T>;
  if (type == "f8") return &AppendItems<double, T>;
  if (type == "u1" || type == "b1") return &AppendItems<uint8_t, T>;
  if (type == "u2") return &AppendItems<uint16_t, T>;
  if (type == "u4") return &AppendItems<uint32_t, T>;
  if (type == "u8") return &AppendItems<uint64_t, T>;
  if (type == "i1") return &AppendItems<int8_t, T>;
  if (type == "i2") return &AppendItems<int16_t, T>;
  if (type == "i4") return &AppendItems<int32_t, T>;
  if (IsOneOf(type, {"i8", "m8", "M8"})) return &AppendItems<int64_t, T>;
  Fail("holds values of type {}; save them as float32 or float64", Quoted(type));
}

template <typename T>
std::vector<T> ToRowMajor(const std::vector<T>& values, const Shape& shape) {
  std::vector<T> ordered(values.size());
  for (size_t from = 0; from < values.size(); ++from) {
    size_t rest = from;
    size_t to = 0;
    for (const size_t extent : shape) {
      to = to * extent + rest % extent;
      rest /= extent;
    }
    ordered[to] = values[from];
  }
  return ordered;
}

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

std::string NpyHeader(std::string_view type, const Shape& shape) {
  std::string extents;
  for (const size_t extent : shape) extents += fmt::format("{},", extent);
  std::string text =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}), }}", type, extents);
  text.append(63 - (text.size() + 10) % 64, ' ').append("\n");  // Data starts at a multiple of 64.
  const std::array<char, 4> version_and_size = {1, 0, static_cast<char>(text.size() % 256),
                                                static_cast<char>(text.size() / 256)};
  return std::string(kMagic).append(version_and_size.data(), 4).append(text);
}

NpyReader::NpyReader(Source source, size_t size) : source_(std::move(source)) {
  std::array<char, 8> start{};
  if (size >= 12) source_(start.data(), start.size());
  if (std::string_view(start.data(), kMagic.size()) != kMagic) Fail("is not a NumPy array");
  if (start[6] < 1 || start[6] > 3) Fail("has an unknown .npy version");
  const size_t length_bytes = start[6] == 1 ? 2 : 4;
  uint32_t length = 0;
  source_(reinterpret_cast<char*>(&length), length_bytes);
  size -= start.size() + length_bytes;
  if (length > kLongestHeader || length > size) Fail("its .npy header is cut off or damaged");
  std::string header(length, ' ');
  source_(header.data(), length);
  ParseHeader(header);
  if (count_ * item_bytes_ > size - length) {
    Fail("is cut off: its header promises {} bytes of data, and {} follow", count_ * item_bytes_,
         size - length);
  }
}

NpyReader NpyReader::FromBytes(std::string_view bytes) {
  const auto source = [bytes](char* into, size_t count) mutable {
    bytes.remove_prefix(bytes.copy(into, count));
  };
  return {source, bytes.size()};
}

void NpyReader::ParseHeader(std::string_view header) {
  std::string_view type = Entry(header, "descr");
  if (type.size() < 4 || (type[0] != '\'' && type[0] != '"') || type[2] == 'O') {
    Fail("holds Python objects or records; save a plain array of numbers");
  }
  big_endian_ = type[1] == '>';
  kind_ = type[2];
  type = type.substr(3, type.find(type[0], 3) - 3);
  item_bytes_ = ParseSize(type.substr(0, type.find('[')));
  if (kind_ == 'm' || kind_ == 'M') ticks_per_s_ = TicksPerSecond(type);
  column_major_ = Entry(header, "fortran_order").starts_with("True");

  const std::string_view extents = Entry(header, "shape");
  if (!extents.starts_with('(') || item_bytes_ == 0) Fail("its .npy header is damaged");
  auto bytes = static_cast<double>(item_bytes_);
  for (const std::string& extent : Split(extents.substr(1, extents.find(')') - 1), ',')) {
    if (Trim(extent).empty()) continue;
    shape_.push_back(ParseSize(Trim(extent)));
    count_ *= shape_.back();
    bytes *= std::max<size_t>(shape_.back(), 1);
  }
  if (bytes > limits::kArrayBytes || shape_.size() > 8) {
    Fail("its array is larger than the limit of {} MiB or 8 dimensions",
         limits::kArrayBytes / limits::kMebibyte);
  }
}

template <typename T>
std::vector<T> NpyReader::Values() {
  const auto append = Converter<T>(fmt::format("{}{}", kind_, item_bytes_));
  if (count_ * sizeof(T) > limits::kArrayBytes) {
    Fail("its array is larger than the limit of {} MiB", limits::kArrayBytes / limits::kMebibyte);
  }
  std::vector<T> values;
  values.reserve(count_);
  AskForHugePages(values.data(), count_ * sizeof(T));
  std::vector<char> block;
  while (values.size() < count_) {
    block.resize(std::min<size_t>(count_ - values.size(), 32768) * item_bytes_);
    source_(block.data(), block.size());
    for (size_t at = 0; big_endian_ && at < block.size(); at += item_bytes_) {
      std::reverse(block.data() + at, block.data() + at + item_bytes_);
    }
    append(block, values);
  }
  for (size_t i = 0; ticks_per_s_ > 0 && i < values.size(); ++i) {
    const bool is_time = values[i] > -0x1p63;  // The lowest number means none.
    values[i] = Narrow<T>(is_time ? values[i] / ticks_per_s_ : std::nan(""));
  }
  if (column_major_) return ToRowMajor(values, shape_);
  return values;
}

template std::vector<double> NpyReader::Values();
template std::vector<float> NpyReader::Values();
template std::vector<uint8_t> NpyReader::Values();

std::string NpyReader::Text() {
  if (kind_ != 'S' || count_ != 1) Fail("is not a byte string");
  if (item_bytes_ > limits::kJsonBytes) {
    Fail("is longer than the limit of {} MiB", limits::kJsonBytes / limits::kMebibyte);
  }
  std::string text(item_bytes_, '\0');
  source_(text.data(), text.size());
  return text;
}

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
