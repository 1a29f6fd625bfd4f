#include "call.h"

#include <chrono>
#include <utility>

#include "smartphox/custom.h"

namespace smartphox::python {
namespace {

using std::chrono::milliseconds;

// Stands for an exception of user code, which the host keeps under this number.
struct KeptException : std::exception {
  explicit KeptException(size_t kept) : number(kept) {}
  size_t number;
};

}  // namespace

py::str Text(const std::string& text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

Monitor Call::MakeMonitor() {
  const auto teller = [call = shared_from_this()](const char* method) {
    return [call, method](const std::string& text) {
      call->Post([=](py::handle host) { Invoke(host, method, Text(text)); });
    };
  };
  const auto progress = [call = shared_from_this()](const std::string& task, size_t done,
                                                    size_t total) {
    call->Post([=](py::handle host) { Invoke(host, "advance", Text(task), done, total); });
  };
  return {teller("note"), teller("warn"), teller("warn"), progress,
          [call = shared_from_this()] { return call->cancelled_ || HasExited(); }};
}

void Call::Post(std::function<void(py::handle)> task) {
  const std::lock_guard lock(mutex_);
  if (!cancelled_ && !finished_) tasks_.push_back(std::move(task));
  changed_.notify_all();
}

void Call::Ask(const std::function<void(py::handle)>& task) {
  // A task that is dropped breaks its promise, which ends the wait too.
  auto promise = std::make_shared<std::promise<void>>();
  std::future<void> done = promise->get_future();
  Post([&task, promise = std::move(promise)](py::handle host) {
    try {
      task(host);
      promise->set_value();
    } catch (py::error_already_set& error) {
      if (!error.matches(PyExc_Exception)) throw;  // Ctrl-C or an exit.
      const py::object trace = error.trace() ? error.trace() : py::none();
      promise->set_exception(std::make_exception_ptr(
          KeptException(Invoke(host, "keep", error.value(), trace).cast<size_t>())));
    }
  });
  while (done.wait_for(milliseconds(50)) != std::future_status::ready) {
    if (HasExited()) throw Cancelled();
  }
  done.get();
}

void Call::Pump() {
  for (bool finished = false; !finished;) {
    std::function<void(py::handle)> task;
    WithoutGil([&] {
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, milliseconds(50), [&] { return finished_ || !tasks_.empty(); });
      finished = finished_ && tasks_.empty();
      if (!tasks_.empty()) {
        task = std::move(tasks_.front());
        tasks_.pop_front();
      }
    });
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (task) task(host_);
    } catch (...) {
      cancelled_ = true;  // Before the task goes and its asker wakes.
      throw;
    }
  }
}

void Call::Abandon() {
  WithoutGil([&] {
    std::unique_lock lock(mutex_);
    tasks_.clear();
    changed_.wait_for(lock, milliseconds(400), [&] { return finished_; });
  });
}

void Call::Await(std::function<void()> work) {
  const std::shared_future<void> done =
      StartWork([call = shared_from_this(), work = std::move(work)] {
        std::packaged_task<void()> attempt(work);
        attempt();
        {
          const std::lock_guard lock(call->mutex_);
          call->finished_ = true;
        }
        call->changed_.notify_all();
        attempt.get_future().get();
      });
  try {
    Pump();
  } catch (...) {
    Abandon();
    throw;
  }
  try {
    done.get();
  } catch (const CustomMethodError& error) {
    try {
      std::rethrow_if_nested(error);
    } catch (const KeptException& kept) {
      Invoke(host_, "raise_kept", kept.number, Text(error.what()));
    }
    throw;
  }
}

}  // namespace smartphox::python
