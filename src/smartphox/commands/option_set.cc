#include "smartphox/commands/option_set.h"

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/series.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"

namespace smartphox {
namespace {

using Kind = CommandOption::Kind;

// "-o,--output" is recorded as "output".
std::string KeyOf(const std::string& name) {
  const std::string last = Split(name, ',').back();
  return Lower(last.substr(last.find_first_not_of('-')));
}

void RequireChoice(const std::string& text, const std::vector<std::string>& choices) {
  if (!choices.empty() && !IsAmong(choices, text)) {
    Fail("{} is not one of {}", Quoted(text), Join(choices, ", "));
  }
}

}  // namespace

double NumberWithin(const std::string& text, double lowest, double highest, bool whole) {
  const double number = ParseNumber(text).value_or(kMissing);
  if (!(number >= lowest && number <= highest) || (whole && number != std::floor(number)))
    Fail("{} is not a {}number from {} to {}", Quoted(text), whole ? "whole " : "", lowest,
         highest);
  return number;
}

void OptionSet::Parsed(const std::string& name, const std::string& type, const std::string& shown,
                       const std::string& help,
                       const std::function<void(const std::string&)>& parse) {
  if (!shown.empty()) provenance_.options[KeyOf(name)] = shown;
  options_.push_back({name, KeyOf(name), type,
                      shown.empty() ? help : fmt::format("{} (default: {})", help, shown), group_,
                      Kind::kValue, false, parse});
}

void OptionSet::Flag(const std::string& name, bool& value, const std::string& help) {
  Parsed(name, "", "", help, [&value](const std::string& text) {
    RequireChoice(text, {"true", "false"});
    value = text == "true";
  });
  options_.back().kind = Kind::kSwitch;
  provenance_.options[KeyOf(name)] = "false";
}

void OptionSet::Text(const std::string& name, const std::string& type, std::string& value,
                     const std::string& help) {
  Parsed(name, type, value, help, [&value](const std::string& text) { value = text; });
}

void OptionSet::File(const std::string& name, const std::string& type, Path& value,
                     const std::string& help) {
  Parsed(name, type, "", help, [&value](const std::string& text) {
    if (text.empty()) Fail("the path is empty");
    value = text;
  });
}

void OptionSet::Files(const std::string& name, std::vector<Path>& values, const std::string& help) {
  Parsed(name, "", "", help, [&values](const std::string& text) { values.emplace_back(text); });
  options_.back().kind = Kind::kFiles;
}

void OptionSet::Choice(const std::string& name, std::string& value,
                       const std::vector<std::string>& choices, const std::string& help) {
  Parsed(name, "NAME", value, help + ": " + Join(choices, ", "),
         [&value, choices](const std::string& text) {
           RequireChoice(text, choices);
           value = text;
         });
}

void OptionSet::List(const std::string& name, std::vector<std::string>& values,
                     const std::vector<std::string>& choices, const std::string& help) {
  Parsed(name, "NAME,...", "", choices.empty() ? help : help + ": " + Join(choices, ", "),
         [&values, choices](const std::string& text) {
           for (const std::string& item : Split(text, ',')) {
             const std::string word(Trim(item));
             RequireChoice(word, choices);
             if (!IsAmong(values, word)) values.push_back(word);
           }
         });
  options_.back().kind = Kind::kList;
}

template <typename T>
void OptionSet::Number(const std::string& name, T& value, double lowest, double highest,
                       const std::string& help) {
  constexpr bool kWhole = std::is_integral_v<T>;
  Parsed(name, kWhole ? "N" : "X", IsMissing(value) ? "" : fmt::format("{}", value), help,
         [&value, lowest, highest](const std::string& text) {
           value = static_cast<T>(NumberWithin(text, lowest, highest, kWhole));
         });
}
template void OptionSet::Number(const std::string&, double&, double, double, const std::string&);
template void OptionSet::Number(const std::string&, int&, double, double, const std::string&);
template void OptionSet::Number(const std::string&, uint64_t&, double, double, const std::string&);

void OptionSet::Repeatable() { options_.back().kind = Kind::kList; }

void OptionSet::Required() { options_.back().required = true; }

void OptionSet::Set(const CommandOption& option, const std::string& text) {
  option.set(text);
  const bool adds = !given_.insert(option.key).second &&
                    (option.kind == Kind::kList || option.kind == Kind::kFiles);
  std::string& recorded = provenance_.options[option.key];
  recorded = adds ? recorded + "," + text : text;
}

std::vector<CommandOption> OptionSet::Published(const std::shared_ptr<void>& owner) {
  std::vector<CommandOption> published = options_;
  for (size_t i = 0; i < published.size(); ++i) {
    published[i].set = [this, i, owner](const std::string& text) {
      try {
        Set(options_[i], text);
      } catch (const Error& error) {
        throw OptionError(error.what());
      }
    };
  }
  return published;
}

void OptionSet::Start(const Invocation& invocation) {
  for (const CommandOption& option : options_) {
    if (option.required && !Given(option.key)) FailUsage("{} is required", option.name);
  }
  provenance_.command_line = invocation.command_line;
  for (const Path& input : invocation.inputs) outputs_.Protect(input);
}

void OptionSet::Apply(const Settings& settings) {
  for (const auto& [name, text] : settings) {
    std::vector<std::string> known;
    const CommandOption* found = nullptr;
    for (const CommandOption& option : options_) {
      if (!option.name.starts_with('-')) continue;
      known.push_back(option.key);
      if (option.key == name || option.name.starts_with("-" + name + ",")) found = &option;
    }
    if (found == nullptr)
      FailUsage("there is no option {} here; choose from {}", Quoted(name), Join(known, ", "));
    try {
      Set(*found, text);
    } catch (const Error& error) {
      FailUsage("{}: {}", found->key, error.what());
    }
  }
}

bool OptionSet::Given(const std::string& key) const { return given_.contains(key); }

void OptionSet::Overrule(const std::string& key, const std::string& value, const std::string& by) {
  if (Given(key) && provenance_.options[key] != value)
    LogWarning(fmt::format("--{} was not used: {} has {}", key, by, value));
  provenance_.options[key] = value;
}

}  // namespace smartphox
