#include "smartphox/dataset/columns.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dataset/audit.h"

namespace smartphox {
namespace {

std::vector<bool> ColumnsWithValues(const std::vector<Features*>& recordings) {
  std::vector<bool> has_value;
  for (const Features* features : recordings) {
    has_value.resize(std::max(has_value.size(), features->width()));
    for (size_t second = 0; second < features->seconds(); ++second) {
      if (!features->Has(second)) continue;
      const SeriesView row = features->Row(second);
      for (size_t column = 0; column < row.size(); ++column) {
        if (!IsMissing(row[column])) has_value[column] = true;
      }
    }
  }
  return has_value;
}

}  // namespace

Features WithColumns(const Features& features, const std::vector<size_t>& columns) {
  Features kept(features, columns.size());
  kept.note = features.note;
  Series row(columns.size());
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (!features.Has(second)) continue;
    for (size_t k = 0; k < columns.size(); ++k) row[k] = features.Row(second)[columns[k]];
    if (const auto gap = std::ranges::find_if(row, IsMissing); gap != row.end())
      kept.Decline(second, fmt::format("a feature is missing, in the column with index {}",
                                       columns[gap - row.begin()]));
    else
      kept.Set(second, row);
  }
  return kept;
}

std::vector<size_t> DropMissingColumns(const std::vector<Features*>& recordings) {
  std::vector<bool> has_value = ColumnsWithValues(recordings);
  // If no second has a row, no column is to blame.
  if (std::ranges::count(has_value, true) == 0) has_value.flip();
  std::vector<size_t> columns;
  std::vector<std::string> dropped;
  for (size_t column = 0; column < has_value.size(); ++column) {
    if (has_value[column])
      columns.push_back(column);
    else
      dropped.push_back(std::to_string(column));
  }
  for (Features* features : recordings) {
    *features = WithColumns(*features, columns);
    if (dropped.empty()) continue;
    features->note = fmt::format("the feature {} {} dropped for being missing throughout the study",
                                 dropped.size() == 1 ? "column with index" : "columns with indices",
                                 SomeOf(dropped) + (dropped.size() == 1 ? " was" : " were"));
  }
  return columns;
}

}  // namespace smartphox
