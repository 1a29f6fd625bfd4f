#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "smartphox/commands.h"
#include "smartphox/commands/option_set.h"

// Between the public interface and the rest.

namespace smartphox {

// Runs `work` with its messages going to `monitor`, and turns its exceptions into the public ones.
void RunFor(const Monitor& monitor, const std::function<void()>& work);

template <typename Work>
auto Serve(const Monitor& monitor, const Work& work) {
  std::optional<decltype(work())> result;
  RunFor(monitor, [&] { result.emplace(work()); });
  return std::move(*result);
}

// A Job declares its options in its constructor, to its member `set`, and has `int Run()`.
template <typename Job>
Command CommandOf(std::string name, std::string summary, std::vector<std::string> examples) {
  const auto job = std::make_shared<Job>();
  return {std::move(name), std::move(summary), std::move(examples), job->set.Published(job),
          [job](const Invocation& invocation) {
            return Serve(invocation.monitor, [&] {
              job->set.Start(invocation);
              return job->Run();
            });
          }};
}

template <typename Job>
std::vector<CommandOption> SettingsOfJob() {
  const auto job = std::make_shared<Job>();
  return job->set.Published(job);
}

}  // namespace smartphox
