#pragma once

#include <pybind11/pybind11.h>

#include <memory>
#include <vector>

#include "smartphox/basics.h"

// Arrays cross as flat buffers, which NumPy views without a copy. So the module does not depend on
// NumPy's version.

namespace smartphox::python {

namespace py = pybind11;

struct Numbers {
  // A view that keeps `owner` alive.
  template <typename T>
  static Numbers Within(std::shared_ptr<const void> owner, const std::vector<T>& values,
                        bool read_only = true) {
    return {std::move(owner),
            const_cast<T*>(values.data()),
            sizeof(T),
            py::format_descriptor<T>::format(),
            static_cast<py::ssize_t>(values.size()),
            read_only};
  }

  template <typename T>
  static Numbers Owning(std::vector<T> values) {
    const auto owner = std::make_shared<std::vector<T>>(std::move(values));
    return Within(owner, *owner, false);
  }

  py::buffer_info Describe() const { return {data, item_size, format, size, read_only}; }

  std::shared_ptr<const void> owner;
  void* data;
  py::ssize_t item_size;
  std::string format;
  py::ssize_t size;
  bool read_only;
};

template <typename T>
std::vector<T> ToVector(const py::buffer& flat) {
  const py::buffer_info info = flat.request();
  if (info.format != py::format_descriptor<T>::format() || info.ndim != 1 ||
      (info.size > 1 && info.strides[0] != sizeof(T)))
    throw py::type_error("a flat array of another type is needed");
  const T* begin = static_cast<const T*>(info.ptr);
  return {begin, begin + info.size};
}

inline py::tuple FromMatrix(Matrix matrix) {
  return py::make_tuple(Numbers::Owning(std::move(matrix.values)), matrix.rows, matrix.columns);
}

}  // namespace smartphox::python
