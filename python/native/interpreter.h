#pragma once

#include <pybind11/pybind11.h>

#include <functional>
#include <future>

// Living in an interpreter that may exit during a call. Python then ends each daemon thread when it
// next wants the GIL, by unwinding its stack, which the C++ frames on it would not survive. So
// these functions hold such a thread still until the process is gone.

namespace smartphox::python {

namespace py = pybind11;

// `wait` must not throw.
void WithoutGil(const std::function<void()>& wait);

py::object InvokeWith(py::handle host, const char* method, const py::tuple& arguments);

// The one way to run Python code.
template <typename... Arguments>
py::object Invoke(py::handle host, const char* method, Arguments&&... arguments) {
  return InvokeWith(host, method, py::make_tuple(std::forward<Arguments>(arguments)...));
}

// Runs `work` on a thread that the process waits for at exit, before the library's statics go.
// Call it with the GIL.
std::shared_future<void> StartWork(std::function<void()> work);

// Once it is true, no Python code will run again, and work must end.
bool HasExited();

}  // namespace smartphox::python
