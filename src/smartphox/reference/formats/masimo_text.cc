// Masimo's ASCII 1 serial output and TrendCom's export: a date and time, then KEY=value items.
#include <algorithm>
#include <array>
#include <charconv>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/time_zone.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

struct Flag {
  unsigned bit;
  const char* meaning;
};
constexpr std::array<Flag, 7> kFaults = {{{0x001, "no sensor"},
                                          {0x002, "faulty sensor"},
                                          {0x020, "sensor off the patient"},
                                          {0x080, "unknown sensor"},
                                          {0x008, "searching for a pulse"},
                                          {0x010, "interference"},
                                          {0x040, "ambient light"}}};
// The device still stands by its readings under these.
constexpr std::array<Flag, 2> kCautions = {
    {{0x004, "low perfusion"}, {0x400, "low signal quality"}}};

using Items = std::map<std::string, std::string>;

struct Line {
  size_t number = 0;
  std::optional<DateTime> time;
  Items items;
};

// The device's date and time are the last words. A terminal program may put its own before them.
std::optional<DateTime> ParseStamp(const std::vector<std::string>& words, bool is_first_line,
                                   DateOrder order) {
  for (size_t count = 2; count <= std::min<size_t>(words.size(), 6); ++count) {
    const std::string stamp = Join({words.end() - static_cast<ptrdiff_t>(count), words.end()}, " ");
    // A cut in the date could leave another valid one, so it must have its full width.
    if (!IsDigit(stamp[0]) || (is_first_line && !IsDigit(stamp[1]))) continue;
    const auto time = ParseDateTime(stamp, order);
    if (time && time->day && time->time_of_day_s) return time;
  }
  return std::nullopt;
}

Line ParseLine(size_t number, std::string text, DateOrder order) {
  std::ranges::replace_if(
      text,
      [](char c) {
        return (c >= 0 && c < ' ') || Contains(",;\"[]>", {&c, 1});
      },
      ' ');
  Line line{number};
  std::vector<std::string> stamp;
  for (const std::string& word : Split(text, ' ')) {
    const size_t equals = word.find('=');
    if (equals != std::string::npos) {
      // Two lines run together when a line end is lost; neither can be trusted.
      if (!line.items.emplace(Lower(word.substr(0, equals)), word.substr(equals + 1)).second)
        return {number};
    } else if (line.items.empty() && !word.empty()) {
      stamp.push_back(word);
    }
  }
  line.time = ParseStamp(stamp, number == 1, order);
  return line;
}

template <typename Visit>
void ForEachLine(std::string_view text, const Visit& visit) {
  for (size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    const bool unfinished = line.size() == text.size();
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    RequireLineWithinLimit(number, line.size());
    if (!Trim(line).empty()) visit(number, line, unfinished);
  }
}

// The month comes first unless the device was set otherwise, which shows in dates that cannot be
// read so, or that leap by a month at midnight.
DateOrder FindDateOrder(std::string_view text) {
  const auto merit = [&](DateOrder order) {
    Series times;
    ForEachLine(text, [&](size_t number, std::string_view line, bool /*unfinished*/) {
      const auto time =
          ParseLine(number, std::string(line.substr(0, line.find('='))) + "=", order).time;
      if (time) times.push_back(time->WallClockSeconds());
    });
    return std::pair(times.size(), Max(times) - Min(times) <= limits::kLogSeconds);
  };
  return merit(DateOrder::kDayFirst) > merit(DateOrder::kMonthFirst) ? DateOrder::kDayFirst
                                                                     : DateOrder::kMonthFirst;
}

std::optional<double> Value(const Line& line, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    const auto item = line.items.find(key);
    if (item == line.items.end()) continue;
    const std::string& text = item->second;
    if (text.empty() || Contains(text, "--")) return kMissing;
    if (const auto number = ParseNumber(text)) return number;
    Fail("{} after '{}=' is not a number", Quoted(text), key);
  }
  return std::nullopt;
}

unsigned ExceptionBits(const Line& line) {
  const auto item = line.items.find("exc");
  if (item == line.items.end()) return 0;
  const std::string hex = item->second.substr(0, item->second.find(':'));
  unsigned bits = 0;
  const auto [end, error] = std::from_chars(hex.data(), hex.data() + hex.size(), bits, 16);
  if (error != std::errc() || end != hex.data() + hex.size()) {
    Fail("{} after 'EXC=' is not hexadecimal", Quoted(hex));
  }
  return bits;
}

std::string FirstSet(unsigned bits, std::span<const Flag> flags) {
  const auto flag =
      std::find_if(flags.begin(), flags.end(), [&](const Flag& f) { return (bits & f.bit) != 0; });
  return flag == flags.end() ? "" : flag->meaning;
}

size_t ExceptionDigits(const Line& line) {
  const auto item = line.items.find("exc");
  return item == line.items.end() ? 0 : std::min(item->second.find(':'), item->second.size());
}

// A capture starts and stops in mid-line. A line cut at its end has lost EXC or some of its digits.
std::string WhyNotWhole(const Line& line, size_t exception_digits) {
  if (!line.items.contains("spo2")) return "it has no SPO2= item, or two";
  if (!line.time) return "no date and time such as 03/09/24 08:30:05 come before its items";
  return ExceptionDigits(line) < exception_digits ? "it is cut off before the end of EXC=" : "";
}

class MasimoReader {
 public:
  explicit MasimoReader(const LogOptions& options) : options_(options) {}

  void Take(const Line& line, bool unfinished) {
    std::string fault = WhyNotWhole(line, unfinished ? digits_ : std::min<size_t>(digits_, 1));
    LogRecord record;
    unsigned bits = 0;
    if (fault.empty()) {
      fault = FaultOf([&] {
        bits = ExceptionBits(line);
        record = {.spo2 = Value(line, {"spo2"}),
                  .pulse = Value(line, {"bpm", "pr"}),
                  .breathing = Value(line, {"rr", "rra", "rrp"}),
                  .perfusion = Value(line, {"pi"}),
                  .fault = FirstSet(bits, kFaults)};
      });
    }
    if (!fault.empty()) {
      const std::string message =
          fmt::format("line {} is not a whole Masimo record: {}", line.number, fault);
      if (log_.size() > 0 && broken_inside_.empty()) broken_inside_ = message;
      if (line.items.contains("spo2") || last_broken_.empty()) last_broken_ = message;
      ++broken_;
      return;
    }
    if (!broken_inside_.empty() && !options_.table.skip_bad_rows)
      Fail("{}; correct it, or leave such lines out with --skip-bad-rows", broken_inside_);
    digits_ = ExceptionDigits(line);
    if (!log_.start) {
      log_.start = {.wall_clock_s = line.time->WallClockSeconds(), .has_date = true};
      log_.format = line.items.contains("pr") ? "Masimo TrendCom" : "Masimo ASCII 1";
      log_.device = "a Masimo";
      log_.columns = line.items.contains("pr") ? "SpO2, PR, PI and EXC" : "SPO2, BPM, PI and EXC";
    }
    record.time_s = line.time->WallClockSeconds() - log_.start->wall_clock_s;
    if (const std::string caution = FirstSet(bits, kCautions);
        record.fault.empty() && !caution.empty()) {
      if (options_.strict_flags)
        record.fault = caution;
      else
        ++cautions_;
    }
    AddRecord(record, log_);
  }

  OximeterLog Finish() {
    if (!log_.start) {
      Fail("has no records, since {}; {}", last_broken_,
           options_.table.date_order.empty()
               ? "set the device's serial output to ASCII 1, or let the terminal program put the "
                 "date and time before each line"
               : "check --date-order");
    }
    if (const auto jump = UndoClockChanges(log_.t, *log_.start, options_.time_zone))
      log_.warnings.push_back(fmt::format("record {}: {}", jump->row + 1, jump->message));
    if (broken_ > 0) {
      log_.dropped["line (no whole record)"] = broken_;
      log_.warnings.push_back("left out " + Counted(broken_, "line") +
                              " that held no whole record");
    }
    if (cautions_ > 0) {
      log_.warnings.push_back(
          "kept " + Counted(cautions_, "record") +
          " marked low perfusion or low signal quality; --strict-flags drops them");
    }
    if (!std::is_sorted(log_.t.begin(), log_.t.end()))
      log_.warnings.emplace_back("its time goes back, so it is not one recording");
    return std::move(log_);
  }

 private:
  const LogOptions& options_;
  OximeterLog log_;
  size_t digits_ = 0;
  std::string broken_inside_;  // The first broken line after a whole one.
  std::string last_broken_;
  size_t broken_ = 0;
  size_t cautions_ = 0;
};

}  // namespace

std::optional<OximeterLog> ReadMasimoText(std::string_view text, const LogOptions& options) {
  const std::string start = Lower(text.substr(0, 8192));
  if (!Contains(start, "spo2=") || !ContainsAny(start, {"bpm=", "pr="})) return std::nullopt;
  const std::string& given = options.table.date_order;
  const DateOrder order = given.empty()    ? FindDateOrder(text)
                          : given == "dmy" ? DateOrder::kDayFirst
                                           : DateOrder::kMonthFirst;
  MasimoReader reader(options);
  ForEachLine(text, [&](size_t number, std::string_view line, bool unfinished) {
    reader.Take(ParseLine(number, std::string(line), order), unfinished);
  });
  return reader.Finish();
}

}  // namespace smartphox
