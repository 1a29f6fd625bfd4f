#include "smartphox/evaluation/pairs_values.h"

#include <algorithm>
#include <array>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/evidence.h"

namespace smartphox {
namespace {

// A slipped decimal point lands at 10 or below. A device that does not cap itself may pass 100.
constexpr double kAboveAnySlip = 10;
constexpr double kHighestReference = 100;
constexpr double kHighestEstimate = 110;

// An oximeter's marks for no reading are missing values, if the others are saturations.
Series Saturations(const Table& table, size_t column, double scale) {
  Series values = table.Numbers(column);
  for (double& value : values)
    value = scale == 1 || IsNoReadingMark(value) ? value : std::round(value * scale * 1e6) / 1e6;
  const double usual = Median(WithoutMarks(values));
  const auto is_mark = [](double value) {
    return value < 0 ? IsAmong(std::array{-1, -9, -99, -999, -9999}, value)
                     : IsNoReadingMark(value);
  };
  if (usual >= 50 && usual <= kHighestEstimate)
    std::replace_if(values.begin(), values.end(), is_mark, kMissing);
  return values;
}

// A device writes 0 or less where it has no rate.
Series Rates(const Table& table, size_t column, const Quantity& quantity) {
  Series values = table.Numbers(column);
  for (size_t row = 0; row < values.size(); ++row) {
    if (values[row] <= 0) values[row] = kMissing;
    if (values[row] > quantity.highest) {
      Fail("line {} has {:g} in {}, which cannot be a {} in {}; correct it, or leave it empty",
           table.Line(row), values[row], table.Describe(column), quantity.noun, quantity.unit);
    }
  }
  return values;
}

}  // namespace

PairsValues ReadPairsValues(const Table& table, const PairsColumns& columns,
                            const Quantity& quantity) {
  if (&quantity != &kSpo2)
    return {Rates(table, columns.reference, quantity), Rates(table, columns.estimate, quantity)};
  // Estimates alone from 0 to 1 may as well be a model's scores.
  const auto scale_of = [&](size_t column) {
    return Weigh(SampleColumn(table, column, kMissing), Role::kSaturation, Wording::kSure).scale;
  };
  const double scale = scale_of(columns.reference);
  PairsValues values{
      Saturations(table, columns.reference, scale),
      Saturations(table, columns.estimate, scale == 1 ? 1 : scale_of(columns.estimate))};
  if (Median(Present(values.references)) > 50 && Max(Present(values.estimates)) <= 1)
    Fail("its estimates run from 0 to 1; they must be in percent");
  std::vector<std::string> lines;
  size_t faulty = 0;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double reference = values.references[row];
    const double estimate = values.estimates[row];
    if (std::abs(reference) > 1e6 || std::abs(estimate) > 1e6)
      Fail("line {} has a value that is no measurement", table.Line(row));
    const bool by_reference = reference <= kAboveAnySlip || reference > kHighestReference;
    if (!by_reference && !(estimate <= kAboveAnySlip || estimate > kHighestEstimate)) continue;
    if (++faulty <= 5) {
      lines.push_back(fmt::format("line {} has the {} {:g}", table.Line(row),
                                  by_reference ? "reference" : "estimate",
                                  by_reference ? reference : estimate));
    }
  }
  if (faulty == 0) return values;
  const std::string found =
      Join(lines, ", ") + ", which cannot be SpO2 in percent" +
      (faulty > lines.size() ? fmt::format(" ({} such lines in all)", faulty) : "");
  if (2 * faulty <= table.rows() && (faulty <= 5 || 10 * faulty <= table.rows()))
    Fail("{}; correct each, or leave it empty", found);
  values.problems.push_back(
      {"not-spo2", found, "if they are of another quantity, name it with --quantity", {}, true});
  return values;
}

}  // namespace smartphox
