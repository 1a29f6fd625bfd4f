#include "smartphox/vitals/accelerometer.h"

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

constexpr double kGravity = 9.81;
constexpr double kShakingMS2 = 0.3;  // A hand at rest stays near 0.05.

// "x", "ax", "acc_x", "Acceleration x" and the like give 'x'; other keys give 0.
char AxisOf(std::string_view key) {
  if (key.empty() || !Contains("xyz", key.substr(key.size() - 1))) return 0;
  const std::string_view stem = key.substr(0, key.size() - 1);
  return IsOneOf(stem, {"", "a", "gf"}) || Contains(stem, "acc") ? key.back() : '\0';
}

}  // namespace

Accelerometer::Accelerometer(const Path& path, const TableOptions& options) {
  WithContext(path.string(), [&] {
    Table table = Table::Read(
        path, {[](std::string_view key) { return IsTimeKey(key) || AxisOf(key) != 0; }, true},
        options);
    table.RequireFittingRows(options);
    const std::optional<Times> times = ReadTimes(table, RowPace::kCamera, options);
    if (!times || times->elapsed_s.back() <= 0) Fail("has no column of rising times");
    t_ = times->elapsed_s;
    Series squares(t_.size());
    for (int axis = 0; axis < 3; ++axis) {
      const char name = "xyz"[axis];
      const auto found = table.FindAll([&](std::string_view key) { return AxisOf(key) == name; });
      if (found.size() != 1) Fail("needs one column named {}, and has {}", name, found.size());
      axes_[axis] = table.Numbers(found[0]);
      for (size_t i = 0; i < t_.size(); ++i) squares[i] += Square(axes_[axis][i]);
    }
    if (std::abs(std::sqrt(Median(Present(squares))) - 1) < 0.15) unit_ = kGravity;
  });
}

bool Accelerometer::Moved(double centre_s, double window_s) const {
  const auto [begin, end] = FramesIn(t_, centre_s, window_s);
  double variance = 0;
  for (const Series& axis : axes_)
    variance += Square(PopulationSd(Present(SeriesView(axis).subspan(begin, end - begin))));
  return unit_ * std::sqrt(variance) > kShakingMS2;
}

}  // namespace smartphox
