#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <future>
#include <memory>
#include <mutex>
#include <optional>

#include "interpreter.h"
#include "smartphox/basics.h"

namespace smartphox::python {

// Bytes that are not UTF-8, as in a file's name, are replaced.
py::str Text(const std::string& text);

// One call of the library. The work runs on a thread of its own and never touches Python. The
// calling thread waits without the GIL, watches for Ctrl-C, and runs what the work asks of Python,
// so that user code and warnings see the caller's thread.
class Call : public std::enable_shared_from_this<Call> {
 public:
  // `host` is a Host of _calling.py, and must outlive Run.
  explicit Call(py::handle host) : host_(host) {}

  Monitor MakeMonitor();

  // `work` must own all that it uses: after Ctrl-C it may go on until it notices.
  void Await(std::function<void()> work);
  template <typename Work>
  auto Run(Work work) {
    const auto result = std::make_shared<std::optional<decltype(work())>>();
    Await([result, work = std::move(work)] { result->emplace(work()); });
    return std::move(**result);
  }

  // These two are for the work. Ask waits, and throws if the task does.
  void Post(std::function<void(py::handle host)> task);
  void Ask(const std::function<void(py::handle host)>& task);

 private:
  void Pump();
  void Abandon();

  py::handle host_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void(py::handle)>> tasks_;
  bool finished_ = false;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace smartphox::python
