#pragma once

#include "smartphox/alignment/clock_alignment.h"
#include "smartphox/commands/option_set.h"
#include "smartphox/evaluation/pairs_columns.h"
#include "smartphox/reference/oximeter_log.h"
#include "smartphox/study/recording.h"

// The options of the commands that read recordings or logs.

namespace smartphox {

void AddJobsOption(OptionSet& set, int& jobs);
void AddTableOptions(OptionSet& set, TableOptions& options);
void AddPairsOptions(OptionSet& set, PairsColumnNames& columns);
// With the table options.
void AddRecordingOptions(OptionSet& set, RecordingOptions& options);
// Without them: copy the recording's after parsing.
void AddLogOptions(OptionSet& set, LogOptions& options, ClockOptions& clock);

}  // namespace smartphox
