#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/report/evaluation/tables.h"

// Each statistic is listed once, in metrics.cc. The writers of JSON, CSV and tables for people go
// through those lists, and name no statistic.

namespace smartphox {

// The tables that have a column for some of the statistics. report.json has them all.
enum Outlet : unsigned {
  kMainCsv = 1,
  kMethodCsv = 2,
  kGroupCsv = 4,
  kMainTable = 8,
  kPartTable = 16,
  kGroupTable = 32,
  kAnyOutlet = 63,
};

struct Metric {
  enum class Style { kNumber, kCount, kShare, kFlag, kSeconds, kProbability, kRange };
  struct Ends {
    Interval interval;
    const char* key = nullptr;  // If it is not "intervals/" and the statistic's own.
  };
  struct Column {
    const char* heading = nullptr;  // Without one, it is only in CSV files.
    Style style = Style::kNumber;
    unsigned in = kAnyOutlet;
    unsigned interval_in = kAnyOutlet;
  };

  std::string key;  // Its path in report.json, and with "_" for "/" its column in a CSV file.
  double value = kMissing;
  const char* label = nullptr;  // In the list of a method's statistics.
  std::optional<Ends> ends;
  Column column{.in = 0};
};
using Metrics = std::vector<Metric>;

// The main ones. A part of too few subjects has no intervals.
Metrics MetricsOf(const Agreement& agreement);
Metrics MetricsOf(const Part& part);
// Those and more, and then more again.
Metrics MetricsOf(const Errors& errors);
Metrics MetricsOf(const MethodScore& method);

// These are the rival's RMSE and MAE on the pairs that both answered, and whether it was beaten.
Metrics MetricsOf(const PairedComparison& comparison);
Metrics MetricsOf(const ControlComparison& comparison, const Control& control);
Metrics MetricsOf(const MeanTest& mae_difference);
Metrics MetricsOf(const Share& share);
Metrics MetricsOf(const Screening& level, const Calls& calls);

// Add cells to the table's last row: for people, and unrounded for a CSV file.
void AddShown(const Metrics& metrics, Outlet outlet, TextTable& table);
void AddUnrounded(const Metrics& metrics, Outlet outlet, TextTable& table,
                  const std::string& prefix = "");
// A row for each that has a label.
TextTable ListOf(const Metrics& metrics, const std::string& caption);

}  // namespace smartphox
