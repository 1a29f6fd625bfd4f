#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "smartphox/commands.h"
#include "smartphox/io/files/output.h"
#include "smartphox/io/files/provenance.h"

namespace smartphox {

// An option's text as a number. Throws for any other.
double NumberWithin(const std::string& text, double lowest, double highest, bool whole = false);

// The options of one job. Each is declared here once, for the commands, the library and Python
// alike, and is recorded for the outputs. A name without dashes is a positional argument.
class OptionSet {
 public:
  OptionSet() = default;
  OptionSet(const OptionSet&) = delete;
  OptionSet& operator=(const OptionSet&) = delete;

  // The heading in --help of the options that follow.
  void Group(const std::string& heading) { group_ = heading; }

  void Flag(const std::string& name, bool& value, const std::string& help);
  // `parse` may throw. `shown` is the default, or empty.
  void Parsed(const std::string& name, const std::string& type, const std::string& shown,
              const std::string& help, const std::function<void(const std::string&)>& parse);
  void Text(const std::string& name, const std::string& type, std::string& value,
            const std::string& help);
  void File(const std::string& name, const std::string& type, Path& value, const std::string& help);
  void Files(const std::string& name, std::vector<Path>& values, const std::string& help);
  void Choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
              const std::string& help);
  // Separated by commas, or given several times. Any text will do if there are no `choices`.
  void List(const std::string& name, std::vector<std::string>& values,
            const std::vector<std::string>& choices, const std::string& help);
  // T is double, int or uint64_t.
  template <typename T>
  void Number(const std::string& name, T& value, double lowest, double highest,
              const std::string& help);
  // Makes the option that was declared last a required one.
  void Required();
  // Lets it be given several times.
  void Repeatable();

  // For a Command. They keep `owner`, which holds this set and the values, alive.
  std::vector<CommandOption> Published(const std::shared_ptr<void>& owner);
  // Before a Command runs.
  void Start(const Invocation& invocation);
  // For a call of the library. Throws UsageError for a mistake.
  void Apply(const Settings& settings);

  // Whether the user gave the option with this long name.
  bool Given(const std::string& key) const;
  // Records the value that is really in force, and warns if the user gave another.
  void Overrule(const std::string& key, const std::string& value, const std::string& by);

  const Provenance& provenance() const { return provenance_; }
  Outputs& outputs() { return outputs_; }

 private:
  void Set(const CommandOption& option, const std::string& text);

  std::vector<CommandOption> options_;
  std::string group_ = "Options";
  std::set<std::string> given_;
  Provenance provenance_{"a call of the library"};
  Outputs outputs_;
};

}  // namespace smartphox
