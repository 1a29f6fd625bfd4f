#include "smartphox/study/groups.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

constexpr size_t kMostUnbanded = 8;
constexpr int kMostBands = 5;

bool IsNoteKey(std::string_view key) {
  return IsOneOf(key, {"note", "notes", "comment", "comments", "remark", "remarks"});
}

// "Monk", "Fitzpatrick" or empty.
std::string_view ScaleIn(const Table& table, size_t column) {
  const std::string name = Folded(table.Name(column));
  const std::string& key = table.Key(column);
  if (Contains(name, "monk") || IsOneOf(key, {"mst", "mstscore", "mstscale"})) return "Monk";
  if (Contains(name, "fitz") || IsOneOf(key, {"fst", "phototype", "skinphototype"}))
    return "Fitzpatrick";
  return "";
}

std::string WithScale(const std::string& tone, std::string_view scale) {
  const std::string plain = Lower(tone);
  if (scale == "Monk" && plain.size() == 1 && plain[0] >= 'a' && plain[0] <= 'j')
    return fmt::format("Monk {}", plain[0] - 'a' + 1);  // The scale's other notation.
  const auto number = ParseNumber(plain.starts_with("type") ? plain.substr(4) : plain);
  const bool lacks_scale = !plain.empty() && !ContainsAny(plain, {"monk", "mst", "fitz"}) &&
                           std::ranges::any_of(plain, IsDigit);
  if (!number) return lacks_scale ? fmt::format("{} {}", scale, tone) : tone;
  if (*number < 1 || *number > (scale == "Monk" ? 10 : 6))
    Fail("{} is not on the {} scale", Quoted(tone), scale);
  return fmt::format("{} {:g}", scale, *number);
}

// The width of the bands for a column's numbers, or 0 if they name things and measure nothing.
double BandWidth(const std::string& key, const Series& numbers) {
  if (IsAgeKey(key)) return Max(numbers) > 12 ? 10 : 2;
  const bool is_quantity = ContainsAny(key, {"weight", "height", "bmi", "globin", "temperature"});
  const bool is_name =
      key.ends_with("id") || key.ends_with("no") ||
      ContainsAny(key, {"number", "session", "site", "trial", "visit", "fold", "phone", "model",
                        "code", "date", "centre", "center", "hospital", "clinic", "ward", "room",
                        "operator", "device"});
  const size_t distinct = std::set(numbers.begin(), numbers.end()).size();
  if (is_name || distinct <= (is_quantity ? 2 : kMostUnbanded)) return 0;
  const double least = (Max(numbers) - Min(numbers)) / (kMostBands - 1);
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

void PutInBands(const std::string& key, std::vector<std::string>& labels) {
  Series numbers;
  for (const std::string& label : labels) {
    const auto number = ParseNumber(label);
    if (number ? std::abs(*number) > 1e6 : !IsMissingMark(label)) return;
    numbers.push_back(number.value_or(kMissing));
  }
  const Series known = Present(numbers);
  const double width = known.empty() ? 0 : BandWidth(key, known);
  if (width == 0) return;
  const bool whole = width > 1 && std::ranges::all_of(
                                      known, [](double n) { return n >= 0 && n == std::floor(n); });
  for (size_t row = 0; row < labels.size(); ++row) {
    const double low = std::floor(numbers[row] / width + 1e-9) * width;
    labels[row] = IsMissing(low) ? ""
                  : whole        ? fmt::format("{:g}-{:g}", low, low + width - 1)
                                 : fmt::format("{:g} to under {:g}", low, low + width);
  }
}

}  // namespace

bool IsSkinToneKey(std::string_view key) {
  return IsOneOf(key, {"skintone", "skintype", "skincolour", "skincolor", "skin", "complexion",
                       "pigmentation", "skinpigmentation"});
}

bool IsAgeKey(std::string_view key) {
  return IsOneOf(key, {"age", "ageyears", "ageyrs", "agey", "ageinyears", "alter", "edad", "eta"});
}

bool IsPhoneKey(std::string_view key) {
  return IsOneOf(key, {"phone", "phonemodel", "smartphone", "handset", "device", "devicemodel"});
}

bool IsOximeterKey(std::string_view key) {
  return IsOneOf(
      key, {"oximeter", "oximetermodel", "pulseoximeter", "referencedevice", "referenceoximeter"});
}

double AgeIn(const Table& table, size_t row) {
  const std::vector<size_t> columns = table.FindAll(IsAgeKey);
  const double age =
      columns.empty() ? kMissing : ParseNumber(table.Cell(row, columns[0])).value_or(kMissing);
  return age >= 0 && age <= 125 ? age : kMissing;
}

std::map<std::string, size_t> GroupColumns(const Table& table,
                                           const std::function<bool(size_t column)>& known) {
  // Of two scales, the FDA's draft asks for Monk's.
  std::optional<size_t> tones;
  for (const std::string_view scale : {"Fitzpatrick", "Monk"}) {
    for (size_t column = table.columns(); column-- > 0;) {
      if (ScaleIn(table, column) == scale) tones = column;
    }
  }
  if (!table.FindAll([](std::string_view key) { return key == "skintone"; }).empty()) tones.reset();
  std::map<std::string, size_t> columns;
  for (size_t column = 0; column < table.columns(); ++column) {
    const std::string& key = table.Key(column);
    if (known(column) || key.empty() || IsNoteKey(key) ||
        CountMissing(table, column) == table.rows())
      continue;
    const bool is_tone = column == tones || (key == "skintone" && ScaleIn(table, column).empty());
    const std::string name = is_tone ? "skin_tone" : table.Name(column);
    if (!columns.emplace(name, column).second) Fail("has the column {} twice", Quoted(name));
  }
  return columns;
}

std::vector<std::string> GroupLabels(const Table& table, size_t column) {
  const std::string& key = table.Key(column);
  const std::string_view scale = key == "skintone" ? "" : ScaleIn(table, column);
  std::map<std::string, std::string> spellings;
  std::vector<std::string> labels;
  for (size_t row = 0; row < table.rows(); ++row) {
    std::string label(table.Cell(row, column));
    if (!scale.empty()) {
      label = WithContext(fmt::format("line {}", table.Line(row)),
                          [&] { return WithScale(label, scale); });
    }
    std::string plain = Folded(label);
    if (IsOneOf(key, {"sex", "gender", "hand", "side"}) &&
        IsOneOf(plain, {"female", "male", "left", "right"}))
      plain.resize(1);
    labels.push_back(spellings.emplace(plain, label).first->second);
  }
  if (!IsSkinToneKey(key)) PutInBands(key, labels);
  return labels;
}

}  // namespace smartphox
