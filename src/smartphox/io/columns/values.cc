#include "smartphox/io/columns/values.h"

#include <algorithm>
#include <array>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/number.h"

namespace smartphox {
namespace {

constexpr double kSlowestWaveHz = 8;  // Below this rate, no wave can be told from noise.
constexpr double kJudgedHz = 25;      // Faster columns are averaged down to about this.
constexpr double kJudgedBlockS = 6;

Series MeansAround(SeriesView values, ptrdiff_t reach) {
  Series means;
  for (ptrdiff_t i = 0; i < std::ssize(values); ++i)
    means.push_back(Mean(Slice(values, i - reach, i + reach + 1)));
  return means;
}

// A column without its drift, before and after it is smoothed.
struct PulseBand {
  explicit PulseBand(const ColumnSample& sample)
      : stride(static_cast<ptrdiff_t>(std::clamp(sample.rate_hz / kJudgedHz, 1.0, 1e4))),
        rate_hz(sample.rate_hz / stride) {
    for (ptrdiff_t i = 0; i + stride <= std::ssize(sample.values); i += stride)
      whole.push_back(Mean(Slice(sample.values, i, i + stride)));
    rough = MeansAround(whole, std::lround(std::min(rate_hz, 2 * kJudgedHz) / 2));
    for (size_t i = 0; i < whole.size(); ++i) rough[i] = whole[i] - rough[i];
    smooth = MeansAround(rough, 1);
  }

  ptrdiff_t stride;
  double rate_hz;
  Series whole, rough, smooth;
};

// A pulse is smooth, unlike noise, and never stands still, unlike a reading that is repeated. It
// swings 35 to 270 times a minute. And unlike a drift, it either repeats itself or is most of what
// the column does.
bool BlockPulses(const PulseBand& band, ptrdiff_t begin, ptrdiff_t end) {
  const SeriesView whole = Slice(band.whole, begin, end);
  const SeriesView wave = Slice(band.smooth, begin, end);
  const double seconds = wave.size() / band.rate_hz;
  const double size = RootMeanSquare(wave);
  const Series steps = Differences(whole);
  if (!(size > 0.7 * RootMeanSquare(Slice(band.rough, begin, end))) ||
      std::ssize(steps) - std::ranges::count(steps, 0.0) < 5 * seconds)
    return false;
  double side = 1;
  double swings = 0;
  for (const double value : wave) {
    if (value * side > -0.3 * size) continue;
    side = -side;
    swings += 0.5;
  }
  if (swings < 0.55 * seconds || swings > 4.5 * seconds) return false;
  for (auto lag = static_cast<size_t>(0.25 * band.rate_hz);
       lag < 1.75 * band.rate_hz && 2 * lag < wave.size(); ++lag) {
    if (Pearson(wave.first(wave.size() - lag), wave.subspan(lag)) > 0.65) return true;
  }
  return size > 0.6 * PopulationSd(whole);
}

bool EndsAsFileName(std::string_view cell) {
  const size_t dot = cell.rfind('.');
  const std::string_view ending = cell.substr(dot + 1);
  return dot < cell.size() && ending.size() <= 5 && !Contains(ending, " ") &&
         std::ranges::count_if(ending, IsLetter) >= 2;
}

}  // namespace

bool ColumnSample::IsConstant() const { return !(Min(values) < Max(values)); }

bool ColumnSample::IsBinary() const {
  return !IsConstant() &&
         std::ranges::all_of(values, [](double value) { return value == 0 || value == 1; });
}

bool ColumnSample::Counts() const {
  const Series steps = Differences(values);
  return values.size() > 9 && Min(steps) >= 0 && Median(steps) > 0;
}

bool ColumnSample::Pulses() const {
  if (!(rate_hz >= kSlowestWaveHz) || values.size() < 2.5 * rate_hz || IsBinary()) return false;
  ColumnSample kept = *this;
  if (Quantile(values, 0.1) > 0) std::erase(kept.values, 0.0);  // Lost samples.
  const PulseBand band(kept);
  const auto count =
      std::max<ptrdiff_t>(1, std::lround(band.whole.size() / band.rate_hz / kJudgedBlockS));
  const ptrdiff_t length = std::ssize(band.whole) / count;
  ptrdiff_t pulsing = 0;
  for (ptrdiff_t block = 0; block < count; ++block)
    pulsing += BlockPulses(band, block * length, (block + 1) * length) ? 1 : 0;
  return 3 * pulsing >= count;
}

bool ColumnSample::PulsesAtSomeRate() const {
  return std::ranges::any_of(std::array{25.0, 100.0, 400.0}, [&](double hz) {
    return values.size() > 10 * hz && ColumnSample{.rate_hz = hz, .values = values}.Pulses();
  });
}

bool ColumnSample::SharesPulseWith(const ColumnSample& other) const {
  return rate_hz >= kSlowestWaveHz && values.size() == other.values.size() &&
         std::abs(Pearson(PulseBand(*this).smooth, PulseBand(other).smooth)) > 0.5;
}

std::vector<size_t> SampledRows(size_t rows, double rate_hz) {
  constexpr size_t kRuns = 8;
  const auto run =
      static_cast<size_t>(std::fmin(std::fmax(2 * kJudgedBlockS * rate_hz, 1000), 24000));
  std::vector<size_t> sampled(std::min(rows, kRuns * run));
  const size_t skipped = (rows - sampled.size()) / (kRuns - 1);
  for (size_t i = 0; i < sampled.size(); ++i) sampled[i] = i + i / run * skipped;
  return sampled;
}

ColumnSample SampleColumn(const Table& table, size_t column, double rate_hz) {
  ColumnSample sample{.unit = UnitOfHeader(table.Name(column)), .rate_hz = rate_hz};
  std::vector<size_t> numbers, texts;
  for (const size_t row : SampledRows(table.rows(), rate_hz)) {
    if (const auto number = ParseNumber(table.Cell(row, column))) {
      numbers.push_back(row);
      sample.values.push_back(*number);
    } else if (!table.IsBlank(row, column)) {
      texts.push_back(row);
    }
  }
  table.WithRows(numbers).SettleThousands(column, sample.values);
  if (texts.size() > numbers.size()) sample.text = table.Cell(texts[0], column);
  sample.says_yes_or_no = numbers.empty();
  for (const size_t row : texts) {
    const std::string_view cell = table.Cell(row, column);
    sample.names_files = sample.names_files || EndsAsFileName(cell);
    sample.says_yes_or_no = sample.says_yes_or_no && cell.size() > 1 && ParseTruth(cell);
  }
  return sample;
}

bool IsNoReadingMark(double value) {
  return value <= 0 || IsAmong(std::array{127.0, 255.0, 511.0, 65535.0}, value);
}

double InPercent(double value, double scale) {
  return scale == 1 || IsNoReadingMark(value) ? value : std::round(value * scale * 1e6) / 1e6;
}

Series WithoutMarks(SeriesView values) {
  Series readings = Present(values);
  std::erase_if(readings, IsNoReadingMark);
  return readings;
}

}  // namespace smartphox
