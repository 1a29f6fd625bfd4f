#include "command_line.h"

#include <malloc.h>

#include <CLI/App.hpp>
#include <algorithm>
#include <csignal>
#include <new>

#include "blas_threads.h"
#include "config_reader.h"
#include "console.h"
#include "help_formatter.h"
#include "smartphox/commands.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/output.h"

namespace smartphox {
namespace {

std::string ShellQuoted(const std::string& word) {
  const bool plain = std::all_of(word.begin(), word.end(), [](char c) {
    return IsLetter(c) || IsDigit(c) || Contains("_-+=.,:/@%", {&c, 1});
  });
  return plain && !word.empty() ? word : "'" + ReplaceAll(word, "'", "'\\''") + "'";
}

class CommandLine {
 public:
  explicit CommandLine(Command command)
      : command_(std::move(command)), app_(command_.summary, command_.name) {
    app_.config_formatter(std::make_shared<ConfigReader>(app_, from_config_));
    app_.formatter(std::make_shared<HelpFormatter>());
    app_.footer("Examples:\n  " +
                Join(command_.examples, "\n\n  "));  // help2man joins adjacent lines.
    app_.set_help_flag("-h,--help", "Show this help");
    app_.set_version_flag("--version", command_.name + " " + Version(), "Show the version");
    app_.add_flag("-q,--quiet", quiet_, "Show only warnings and errors on standard error");
    app_.set_config("--config", "",
                    "Read options from a file of name = value lines; the command line wins")
        ->type_name("FILE");
    app_.allow_config_extras(CLI::config_extras_mode::error);
    for (const CommandOption& option : command_.options)
      Add(option)->group(option.group)->required(option.required);
  }

  int Run(const std::vector<std::string>& arguments) {
    if (!Parse(arguments)) return 0;
    Invocation invocation{command_.name, {}, Console(quiet_)};
    for (const std::string& argument : arguments)
      invocation.command_line += " " + ShellQuoted(argument);
    for (const std::string& file : app_.get_config_ptr()->results())
      invocation.inputs.emplace_back(file);
    return command_.run(invocation);
  }

 private:
  CLI::Option* Add(const CommandOption& option) {
    using Kind = CommandOption::Kind;
    if (option.kind == Kind::kSwitch) {
      const auto take = [&option](int64_t count) { option.set(count > 0 ? "true" : "false"); };
      return app_.add_flag_function(option.name, take, option.help);
    }
    const auto take = [this, &option](const CLI::results_t& texts) {
      try {
        for (const std::string& text : texts) option.set(text);
      } catch (const OptionError& error) {
        FailUsage("{}: {}",
                  from_config_.contains(option.key) ? ConfigFile() + ": " + option.key
                                                    : Split(option.name, ',').back(),
                  error.what());
      }
      return true;
    };
    CLI::Option* added = app_.add_option(option.name, take, option.help)->type_name(option.type);
    if (option.kind == Kind::kFiles) added->expected(1, -1)->allow_extra_args();
    return option.kind == Kind::kList ? added->take_all() : added;
  }

  std::string ConfigFile() const { return app_.get_config_ptr()->as<std::string>(); }

  // False after --help or --version.
  bool Parse(const std::vector<std::string>& arguments) {
    try {
      app_.parse(std::vector(arguments.rbegin(), arguments.rend()));
      return true;
    } catch (const CLI::CallForHelp&) {
      PrintResult(app_.help());
    } catch (const CLI::CallForVersion& version) {
      PrintResult(std::string(version.what()) + "\n");
    } catch (const CLI::FileError&) {
      WithContext(ConfigFile(), [&] { ReadStart(ConfigFile(), 1); });  // Throws with the cause.
      Fail("{}: cannot be read", ConfigFile());
    } catch (const CLI::ConversionError& error) {
      FailUsage("a switch takes true or false ({})", error.what());
    } catch (const CLI::ParseError& error) {
      FailUsage("{}; see {} --help", error.what(), command_.name);
    }
    return false;
  }

  Command command_;
  CLI::App app_;
  std::set<std::string> from_config_;  // The keys of the options that --config gave.
  bool quiet_ = false;
};

}  // namespace

int Main(Command (*make_command)(), int argc, char** argv) {
  RestoreCores();
  // Freed memory is kept for the next recording. glibc would reach these limits only by degrees.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // A write past a size limit then fails with a message, and its partial file is removed.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    RemovePartialFilesOnSignals();
    return CommandLine(make_command()).Run({argv + std::min(argc, 1), argv + argc});
  } catch (const std::bad_alloc&) {
    PrintError("out of memory; try fewer --jobs or a larger --cell");
    return 1;
  } catch (const std::exception& error) {
    PrintError(error.what());
    const bool is_usage = dynamic_cast<const UsageError*>(&error) != nullptr ||
                          dynamic_cast<const OptionError*>(&error) != nullptr;
    return is_usage ? 2 : 1;
  }
}

}  // namespace smartphox
