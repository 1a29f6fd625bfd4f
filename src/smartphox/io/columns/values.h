#pragma once

#include <string>
#include <vector>

#include "smartphox/io/columns/names.h"
#include "smartphox/io/tables/table.h"

// What a column's values say that it holds.

namespace smartphox {

// Enough of a column, or of an EDF signal, to judge it by.
struct ColumnSample {
  std::string unit;  // As it is written, or empty.
  double rate_hz = kMissing;
  Series values;     // From SampledRows, without those that are missing.
  std::string text;  // One of its cells, if most are text.
  bool names_files = false;
  bool says_yes_or_no = false;

  bool IsConstant() const;
  bool IsBinary() const;  // It has both 0 and 1, and nothing else.
  bool Counts() const;    // It only rises, as a time or an index does.
  // Whether it rises and falls with each heartbeat. That needs a rate.
  bool Pulses() const;
  // The same without one: whether it would at the rate of a camera or of a sensor.
  bool PulsesAtSomeRate() const;
  bool SharesPulseWith(const ColumnSample& other) const;
};

// All of a few rows, or some long runs of many.
std::vector<size_t> SampledRows(size_t rows, double rate_hz);

ColumnSample SampleColumn(const Table& table, size_t column, double rate_hz);

// A co-oximeter may read slightly over 100 %.
inline constexpr double kHighestBloodGas = 103;

// What devices write in place of a reading. Only as a pulse is 127 a real one.
bool IsNoReadingMark(double value);
// A saturation times its column's scale. Such a mark stays as it is.
double InPercent(double value, double scale);
// The values that are neither missing nor such a mark.
Series WithoutMarks(SeriesView values);

}  // namespace smartphox
