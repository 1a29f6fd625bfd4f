#include "smartphox/io/tables/table.h"

#include "property.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/io/tables/number.h"
#include "support.h"

namespace smartphox {
namespace {

Table ParseTable(std::string_view bytes, bool numeric = true) {
  Table table(DecodeText(bytes), {[](std::string_view key) {
                                    return IsOneOf(key, {"time", "spo2", "name"});
                                  },
                                  numeric});
  table.RequireFittingRows({});
  return table;
}

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

// A table of the values in one of the many ways that people save it.
std::string SavedSomehow(const Series& values) {
  const std::string separator(1, ",;\t"[Draw(0, 2)]);
  const std::string end = std::array{"\n", "\r\n", "\r"}[Draw(0, 2)];
  const std::string row_end = (Draw(0, 1) == 1 ? separator : "") + end;
  const std::string quote = Draw(0, 1) == 1 ? "\"" : "";
  const bool decimal_comma = Draw(0, 1) == 1 && (separator != "," || !quote.empty());
  std::string text = Draw(0, 3) == 0 ? "sep=" + separator + end : "";
  if (Draw(0, 1) == 1) text += "Export of the ward" + end + end;
  text += quote + "Time" + quote + separator +
          std::array{"SpO2", " spo2 ", "SPO2 (%)", "Sp O2 [%]"}[Draw(0, 3)] + row_end;
  for (size_t row = 0; row < values.size(); ++row) {
    const std::string number = ReplaceAll(Fixed(values[row], 1), ".", decimal_comma ? "," : ".");
    text += fmt::format("{0}{1}{2}{3}{4}{2}{5}", row, separator, quote, number,
                        Draw(0, 5) == 0 ? "%" : "", row_end);
    if (Draw(0, 9) == 0) text += (Draw(0, 1) == 1 ? separator : "") + end;
  }
  if (Draw(0, 1) == 1) text += "End of data" + end;
  const int encoding = Draw(0, 3);
  return encoding == 0 ? text : encoding == 1 ? "\xEF\xBB\xBF" + text : Utf16(text, encoding == 2);
}

TEST(Table, ReadsTheSameHoweverItWasSaved) {
  ExpectAlways([] {
    Series values(Draw(1, 30));
    for (double& value : values) value = Draw(700, 1000) / 10.0;
    const Table table = ParseTable(SavedSomehow(values));
    RC_ASSERT(table.Numbers(table.Select("spo2")) == values);
  });
}

TEST(Table, ReadsBackAnyTextThatWasWritten) {
  ExpectAlways([] {
    std::string name = "a";
    for (int length = Draw(0, 12); length > 0; --length) name += "b,;\t\" \n'0"[Draw(0, 8)];
    name += "z";
    CsvWriter csv({"name", "spo2"});
    csv.Text(name).Number(97).EndRow();
    const Table table = ParseTable(csv.str(), false);
    RC_ASSERT(table.Cell(0, 0) == name);
    RC_ASSERT(table.Number(0, 1) == 97);
  });
}

TEST(Table, KnowsWindows1252AndSubscripts) {
  EXPECT_EQ(ParseTable("name,spo2\nZo\xEB,97\n", false).Cell(0, 0), "Zo\u00EB");
  EXPECT_EQ(ParseTable("Time,SpO\u2082\n0,97\n").Key(1), "spo2");
}

TEST(Table, NamesTheLineAndTheOptionForARowThatDoesNotFit) {
  const std::string error = ErrorOf([] { ParseTable("time,spo2\n0,97\n1,97,5\n2,96\n"); });
  EXPECT_THAT(error, HasSubstr("line 3"));
  EXPECT_THAT(error, HasSubstr("--skip-bad-rows"));
}

TEST(Table, RefusesWorkbooksAndOverlongLines) {
  EXPECT_THAT(ErrorOf([] { ParseTable("PK\x03\x04 [Content_Types].xml"); }), HasSubstr("CSV"));
  EXPECT_THAT(ErrorOf([] { ParseTable("time,spo2\n0," + std::string(2 << 20, '9')); }),
              HasSubstr("limit"));
}

TEST(Number, ReadsWhatPeopleWriteAndNothingElse) {
  for (const char* text : {"97.5", "97,5", "097.5", "97.5 %", "9.75e1", "+97.5"})
    EXPECT_EQ(ParseNumber(text), 97.5) << text;
  for (const char* text : {"", "--", "nan", "inf", "0x61", "97.5.1", "9 7", "1e999"})
    EXPECT_EQ(ParseNumber(text), std::nullopt) << text;
}

TEST(CsvWriter, DisarmsFormulasAndKeepsNegativeNumbers) {
  CsvWriter csv({"a"});
  csv.Text("=1+1").Text("@x").Text("-2+3").Text("-2.5").Number(-2.5).Number(kMissing).EndRow();
  EXPECT_EQ(csv.str(), "a\n'=1+1,'@x,'-2+3,-2.5,-2.5,\n");
}

}  // namespace
}  // namespace smartphox
