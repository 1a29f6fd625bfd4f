#include "smartphox/commands/boundary.h"

#include <chrono>
#include <mutex>

#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"
#include "smartphox/core/version.h"
#include "smartphox/study.h"

namespace smartphox {
namespace {

class MonitorCaller : public Caller {
 public:
  explicit MonitorCaller(const Monitor& monitor) : monitor_(monitor) {}

  void Tell(Message kind, const std::string& text) override {
    const auto& listener = kind == Message::kNote      ? monitor_.note
                           : kind == Message::kWarning ? monitor_.warning
                                                       : monitor_.failure;
    const std::lock_guard lock(mutex_);
    if (listener) listener(text);
  }

  void Advance(const std::string& task, size_t done, size_t total) override {
    if (!monitor_.progress) return;
    const std::lock_guard lock(mutex_);
    const auto now = std::chrono::steady_clock::now();
    if (done > 0 && done < total && now - last_told_ < std::chrono::milliseconds(100)) return;
    last_told_ = now;
    monitor_.progress(task, done, total);
  }

  bool HasCancelled() override { return monitor_.cancelled && monitor_.cancelled(); }

 private:
  const Monitor& monitor_;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point last_told_;
};

}  // namespace

void RunFor(const Monitor& monitor, const std::function<void()>& work) {
  MonitorCaller caller(monitor);
  const CallerScope scope(&caller);
  try {
    ThrowIfCancelled();
    work();
  } catch (const UsageError& error) {
    throw OptionError(error.what());
  } catch (const Error& error) {
    throw InputError(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw InputError(error.what());
  } catch (const Cancellation&) {
    throw Cancelled();
  } catch (const CallerFault& fault) {
    try {
      std::rethrow_exception(fault.cause);
    } catch (...) {
      std::throw_with_nested(CustomMethodError(fault.where));
    }
  }
}

std::string Version() { return ProgramVersion(); }

}  // namespace smartphox
