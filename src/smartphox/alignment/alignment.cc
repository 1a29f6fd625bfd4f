#include "smartphox/alignment/alignment.h"

#include <fmt/format.h>

#include "smartphox/core/text.h"

namespace smartphox {

std::string Alignment::Describe() const {
  return fmt::format("offset {:.2f} s ({}{}{})", offset_s, method,
                     detail.empty() ? "" : ": " + detail,
                     IsMissing(confidence) ? "" : ", confidence " + Fixed(confidence, 2));
}

}  // namespace smartphox
