#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/simulation/fingertip.h"

namespace smartphox {

const std::vector<std::string>& ScenarioNames() {
  static const std::vector<std::string> kNames = {"patches", "spread", "zones", "common"};
  return kNames;
}

Scenario ParseScenario(const std::string& name) {
  const std::vector<std::string>& names = ScenarioNames();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    FailUsage("there is no scenario {}; choose from {}", Quoted(name), Join(names, ", "));
  return static_cast<Scenario>(found - names.begin());
}

}  // namespace smartphox
