#pragma once

#include <algorithm>
#include <vector>

namespace smartphox {

template <typename Items, typename Item>
bool IsAmong(const Items& items, const Item& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

template <typename T>
void Append(std::vector<T>& items, const std::vector<T>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

}  // namespace smartphox
