#include "interpreter.h"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <utility>
#include <vector>

namespace smartphox::python {
namespace {

using Workers = std::vector<std::shared_future<void>>;

std::atomic<bool> has_exited = false;
Workers* workers = nullptr;  // Guarded by the GIL. It is never destroyed, since that would wait.

// C functions throw nothing but the unwinding that ends a thread.
template <typename Step>
auto OrStayForever(const Step& step) {
  try {
    return step();
  } catch (...) {
    for (;;) pause();
  }
}

void StopWorkers() {
  has_exited = true;
  // One that takes longer is blocked, as on a pipe, and must not keep the process alive.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  for (const auto& worker : *workers) {
    if (worker.wait_until(deadline) == std::future_status::ready) worker.wait();  // Joins it.
  }
}

}  // namespace

void WithoutGil(const std::function<void()>& wait) {
  PyThreadState* state = PyEval_SaveThread();
  wait();
  OrStayForever([state] { PyEval_RestoreThread(state); });
}

py::object InvokeWith(py::handle host, const char* method, const py::tuple& arguments) {
  const py::object function = host.attr(method);
  PyObject* result =
      OrStayForever([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

std::shared_future<void> StartWork(std::function<void()> work) {
  if (workers == nullptr) {
    workers = new Workers;
    pthread_atfork(nullptr, nullptr, [] { workers = new Workers; });  // A child has none of them.
    if (Py_AtExit(StopWorkers) != 0) std::atexit(StopWorkers);
  }
  std::erase_if(*workers, [](const auto& worker) {
    return worker.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  // What the work owns goes when it ends, and not with its future.
  return workers->emplace_back(std::async(
      std::launch::async, [work = std::move(work)]() mutable { std::exchange(work, {})(); }));
}

bool HasExited() { return has_exited; }

}  // namespace smartphox::python
