#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/tables/table.h"

// Which column of a study holds what, under the headers that people give them.

namespace smartphox {

struct StudyColumns {
  using Column = std::optional<size_t>;
  Column subject, recording, reference, reference_spo2, reference_pulse;
  Column offset, start, end, exclude, fps, log_rate;
  Column spo2_column, pulse_column, breathing_column, sheet;

  std::vector<size_t> taken;          // All the above.
  std::vector<std::string> warnings;  // Of other headers that may be meant as one of them.
  std::string subject_doubt;          // If its header may as well number the rows.
};

bool IsStudyKey(std::string_view key);

StudyColumns FindStudyColumns(const Table& table);

}  // namespace smartphox
