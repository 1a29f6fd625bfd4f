#include "smartphox/core/error.h"

#include <algorithm>

namespace smartphox {

void FailIfAny(std::vector<std::string> faults) {
  constexpr size_t kMostShown = 20;
  std::erase(faults, "");
  const size_t count = faults.size();
  if (count == 0) return;
  faults.resize(std::min(count, kMostShown));
  if (count > kMostShown) faults.push_back(fmt::format("{} more", count - kMostShown));
  Fail("{}", fmt::join(faults, "\n  and: "));
}

}  // namespace smartphox
