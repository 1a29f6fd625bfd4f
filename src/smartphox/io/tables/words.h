#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"

namespace smartphox {

// Words of any language, to compare with folded text such as a header's key.
class Words {
 public:
  // They are parted by spaces.
  explicit Words(std::string_view words) : words_(Split(Folded(words), ' ')) {
    std::erase(words_, "");
  }

  bool empty() const { return words_.empty(); }
  bool Has(std::string_view text) const { return IsAmong(words_, text); }
  size_t PlaceOf(std::string_view text) const {
    return std::ranges::find(words_, text) - words_.begin();
  }
  bool AnyIn(std::string_view text) const { return !FirstIn(text).empty(); }
  bool HasAny(const std::vector<std::string>& texts) const {
    return std::ranges::any_of(texts, [&](const std::string& text) { return Has(text); });
  }
  // `text` without those of these words that it starts or ends with.
  std::string_view TakenOff(std::string_view text) const {
    for (size_t before = SIZE_MAX; text.size() < before;) {
      before = text.size();
      for (const std::string& word : words_) {
        if (text.starts_with(word)) text.remove_prefix(word.size());
        if (text.ends_with(word)) text.remove_suffix(word.size());
      }
    }
    return text;
  }
  // The first of these words that `text` contains, or empty.
  std::string_view FirstIn(std::string_view text) const {
    const auto found =
        std::ranges::find_if(words_, [&](const std::string& word) { return Contains(text, word); });
    return found == words_.end() ? std::string_view() : *found;
  }
  bool AnyStartsWith(std::string_view text) const {
    return std::ranges::any_of(words_,
                               [&](const std::string& word) { return word.starts_with(text); });
  }

 private:
  std::vector<std::string> words_;
};

}  // namespace smartphox
