#include "smartphox/io/times/date.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "smartphox/core/text.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {
namespace {

constexpr std::array<std::string_view, 12> kEnglishMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};

// Without Croatian, whose months have the names of other months in Polish and Czech.
const std::array<Words, 12>& OtherMonths() {
  static const std::array<Words, 12> kMonths = {
      Words("januar jänner janvier enero gennaio janeiro januari gener ianuarie styczeń stycznia "
            "leden ledna tammikuuta ocak январь января січень січня ιανουαρίου"),
      Words("februar février febrero febbraio fevereiro februari februarie luty lutego únor února "
            "helmikuuta şubat февраль февраля лютий лютого φεβρουαρίου"),
      Words("märz mrz maerz mars marzo março maart mrt marts martie március marzec marca březen "
            "března maaliskuuta mart март марта березень березня μαρτίου"),
      Words("avril abril aprile aprilie április kwiecień kwietnia duben dubna huhtikuuta nisan "
            "апрель апреля квітень квітня απριλίου"),
      Words("mai mayo maggio maio mei maj maja maig május květen května toukokuuta mayıs май мая "
            "травень травня μαΐου"),
      Words("juni juin junio giugno junho juny iunie június czerwiec czerwca červen června čvn "
            "kesäkuuta haziran июнь июня червень червня ιουνίου"),
      Words("juli juillet julio luglio julho juliol iulie július lipiec lipca červenec července "
            "čvc heinäkuuta temmuz июль июля липень липня ιουλίου"),
      Words("août agosto augustus augusti augusztus sierpień sierpnia srpen srpna elokuuta ağustos "
            "август августа серпень серпня αυγούστου"),
      Words("septembre septiembre settembre setembro setembre septembrie szeptember wrzesień "
            "września září syyskuuta eylül сентябрь сентября вересень вересня σεπτεμβρίου"),
      Words("oktober octobre octubre ottobre outubro octombrie październik października říjen "
            "října lokakuuta ekim октябрь октября жовтень жовтня οκτωβρίου"),
      Words("novembre noviembre novembro noiembrie listopad listopada listopadu marraskuuta kasım "
            "ноябрь ноября нояб листопад листопада νοεμβρίου"),
      Words(
          "dezember décembre diciembre dicembre dezembro desember desembre decembrie grudzień "
          "grudnia prosinec prosince joulukuuta aralık декабрь декабря грудень грудня δεκεμβρίου")};
  return kMonths;
}

// Replaces a sign that follows a number, with the spaces around it.
void ReplaceSign(std::string& text, std::initializer_list<std::string_view> signs,
                 std::string_view with) {
  for (const std::string_view sign : signs) {
    text = ReplaceAll(ReplaceAll(text, std::string(sign) + " ", sign), sign, with);
  }
}

std::string WithoutAsianSigns(std::string text) {
  // A weekday, in brackets or not.
  if (const size_t open = text.find('('), close = text.find(')');
      open < close && close < text.size())
    text.replace(open, close + 1 - open, " ");
  for (const std::string_view mark : {"星期", "周", "週"}) {
    if (const size_t at = text.find(mark); at != std::string::npos)
      text.replace(at, mark.size() + 3, " ");
  }
  for (const std::string_view mark : {"曜日", "요일"}) {
    if (const size_t at = text.find(mark); at != std::string::npos && at >= 3)
      text.replace(at - 3, mark.size() + 3, " ");
  }
  constexpr std::array kNumerals = {"一", "二", "三", "四", "五",   "六",
                                    "七", "八", "九", "十", "十一", "十二"};
  for (size_t month = 12; month > 0 && ContainsAny(text, {"月", "월"}); --month) {
    for (const std::string& number :
         {fmt::format("{:02}", month), std::to_string(month), std::string(kNumerals[month - 1])})
      ReplaceSign(text, {number + "月", number + "월"},
                  fmt::format(" {} ", kEnglishMonths[month - 1]));
  }
  ReplaceSign(text, {"年", "년", "日", "일", "秒", "초"}, " ");
  ReplaceSign(text, {"时", "時", "点", "시", "分", "분"}, ":");
  if (text.ends_with(':')) text += "00";
  ReplaceSign(text, {"上午", "午前", "오전", "凌晨", "早上", "清晨", "π.μ."}, " am ");
  ReplaceSign(text, {"下午", "午後", "오후", "晚上", "中午", "傍晚", "μ.μ."}, " pm ");
  return text;
}

// "10.00.58" beside a date, and "10h00m58s".
void PutColons(std::string& text) {
  std::vector<std::string> words = Split(text, ' ');
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    // In ISO 8601 a 't' comes before the time.
    const size_t begin = IsDigit((*word)[0]) ? word->find('t') + 1 : 0;
    std::string time = word->substr(begin);
    if (Contains(time, "h") && IsDigit(time[0]) &&
        time.find_first_not_of("0123456789hmins") == std::string::npos) {
      time = ReplaceAll(ReplaceAll(ReplaceAll(time, "h", ":"), "min", ":"), "m", ":");
      time.erase(time.find_last_not_of(":s") + 1);
      if (std::ranges::count(time, ':') == 1) time += ":00";
    } else if (IsDottedTriple(time) && (words.size() > 1 || begin > 0)) {
      time = WithColons(time);
    } else {
      continue;
    }
    *word = word->substr(0, begin) + time;
    break;
  }
  text = Join(words, " ");
}

void MoveHalfDayBehind(std::string& text) {
  size_t begin = text.find(':');
  if (begin == std::string::npos) return;
  while (begin > 0 && IsDigit(text[begin - 1])) --begin;
  const std::string_view before = Trim(std::string_view(text).substr(0, begin));
  if (!before.ends_with("am") && !before.ends_with("pm")) return;
  const std::string_view date = before.substr(0, before.size() - 2);
  if (!date.empty() && IsLetter(date.back())) return;
  const size_t end = std::min(text.find_first_not_of("0123456789:.,", begin), text.size());
  text = fmt::format("{} {} {}{}", date, text.substr(begin, end - begin),
                     before.substr(date.size()), text.substr(end));
}

// Folded, with a time's parts between colons, "am" or "pm" after them, and no East Asian signs.
std::string PlainDateText(std::string_view text) {
  const bool is_ascii = std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; });
  std::string plain = is_ascii ? Lower(text) : WithoutAsianSigns(Folded(text));
  if (Contains(plain, "m.")) {
    ReplaceSign(plain, {"a.m.", "a. m.", "vorm."}, "am ");
    ReplaceSign(plain, {"p.m.", "p. m.", "nachm."}, "pm ");
  }
  plain = std::string(Trim(plain));
  if (!Contains(plain, ":") && ContainsAny(plain, {".", "h"})) PutColons(plain);
  MoveHalfDayBehind(plain);
  return std::string(Trim(plain));
}

// The month from 1 that a folded word spells or abbreviates, or 0.
int MonthOf(std::string_view word) {
  if (word.size() < 3) return 0;
  for (size_t i = 0; i < 12; ++i) {
    if (kEnglishMonths[i].starts_with(word)) return static_cast<int>(i) + 1;
  }
  std::vector<int> abbreviated;
  for (int month = 1; month <= 12; ++month) {
    if (OtherMonths()[month - 1].Has(word)) return month;
    if (OtherMonths()[month - 1].AnyStartsWith(word)) abbreviated.push_back(month);
  }
  return abbreviated.size() == 1 ? abbreviated[0] : 0;
}

// A weekday, or a word such as "at" that says nothing.
bool IsDateFiller(std::string_view word) {
  static const Words kFillers(
      "t at st nd rd th of de del à às a las um uhr om kl klo er ore alle r г в mo di mi do fr sa "
      "so");
  static const Words kWeekdays(
      "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch "
      "donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche "
      "lunes martes miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì "
      "venerdì sabato domenica");
  return kFillers.Has(word) || (word.size() >= 3 && kWeekdays.AnyStartsWith(word));
}

namespace chrono = std::chrono;

bool IsInWord(char c) { return IsLetter(c) || (c & 0x80) != 0; }

struct Digits {
  int value = 0;
  int count = 0;
};

// Takes up to nine digits off the front of `text`.
Digits TakeDigits(std::string_view& text) {
  Digits digits;
  for (; !text.empty() && IsDigit(text.front()) && digits.count < 9; text.remove_prefix(1)) {
    digits = {digits.value * 10 + (text.front() - '0'), digits.count + 1};
  }
  return digits;
}

bool Take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::optional<int> ParseDay(std::string_view text, DateOrder order) {
  if (Contains(text, ".")) order = DateOrder::kDayFirst;
  std::vector<Digits> numbers;
  int month = 0;
  while (!text.empty()) {
    if (IsDigit(text.front())) {
      numbers.push_back(TakeDigits(text));
    } else if (IsInWord(text.front())) {
      const std::string_view word(text.begin(),
                                  std::find_if_not(text.begin(), text.end(), IsInWord));
      text.remove_prefix(word.size());
      // A month before another is the Tuesday of "mar. 19 nov. 2024".
      if (const int named = MonthOf(word); named > 0 && (month == 0 || month == 3)) {
        month = named;
      } else if (!IsDateFiller(word)) {
        return std::nullopt;
      }
    } else if (Contains(" ,./-_", text.substr(0, 1))) {
      text.remove_prefix(1);
    } else {
      return std::nullopt;
    }
  }
  if (month == 0 && numbers.size() == 1 && numbers[0].count == 8) {
    const int packed = numbers[0].value;
    numbers = {{packed / 10000, 4}, {packed / 100 % 100, 2}, {packed % 100, 2}};
  }
  if (numbers.size() != (month == 0 ? 3U : 2U)) return std::nullopt;

  const bool year_first = numbers.front().count == 4;
  const Digits year = year_first ? numbers.front() : numbers.back();
  numbers.erase(year_first ? numbers.begin() : numbers.end() - 1);
  int day = numbers.back().value;
  if (month == 0) {
    month = numbers.front().value;
    if (!year_first && order == DateOrder::kDayFirst) std::swap(day, month);
  }
  if ((year.count != 2 && year.count != 4) || month > 12 || day > 31) return std::nullopt;
  const int century = year.value < 70 ? 2000 : 1900;
  const chrono::year_month_day date =
      chrono::year(year.value + (year.count == 2 ? century : 0)) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<int>(chrono::sys_days(date).time_since_epoch().count());
}

double TakeFraction(std::string_view& text) {
  if (text.size() < 2 || (text[0] != '.' && text[0] != ',') || !IsDigit(text[1])) return 0;
  text.remove_prefix(1);
  const Digits digits = TakeDigits(text);
  while (!text.empty() && IsDigit(text.front())) text.remove_prefix(1);
  return digits.value / std::pow(10.0, digits.count);
}

// ISO 8601's "PT0H14M0.5S" or "P0DT2S", in seconds.
std::optional<double> ParseIsoDuration(std::string_view text) {
  if (!Take(text, "P") || !Contains(text, "T")) return std::nullopt;
  double seconds = 0;
  for (const auto& [unit, unit_s] : {std::pair{"D", 86400}, {"H", 3600}, {"M", 60}, {"S", 1}}) {
    if (unit_s == 3600 && !Take(text, "T")) return std::nullopt;
    std::string_view rest = text;
    const Digits whole = TakeDigits(rest);
    const double fraction = TakeFraction(rest);
    if (whole.count == 0 || whole.count > 6 || !Take(rest, unit)) continue;
    seconds += (whole.value + fraction) * unit_s;
    text = rest;
  }
  return text.empty() && seconds < 1e9 ? std::optional(seconds) : std::nullopt;
}

// Takes "h:mm[:ss][.fff][ am|pm]" off the front of `text`.
std::optional<double> TakeTime(std::string_view& text, bool has_date_before) {
  std::vector<int> parts;
  do {
    const Digits digits = TakeDigits(text);
    if (digits.count == 0 || digits.count > (parts.empty() ? 3 : 2)) return std::nullopt;
    parts.push_back(digits.value);
  } while (parts.size() < 3 && Take(text, ":"));
  const double fraction = TakeFraction(text);
  text = Trim(text);
  const bool am = Take(text, "am");
  const bool pm = !am && Take(text, "pm");
  const bool is_clock = am || pm || has_date_before || !text.empty();
  if (parts.size() < 2 || parts[1] > 59) return std::nullopt;
  if (parts.size() == 2) parts.insert(is_clock ? parts.end() : parts.begin(), 0);
  if (parts[2] > 60 || (is_clock && parts[0] > 24)) return std::nullopt;
  if (am || pm) {
    if (parts[0] > 12) return std::nullopt;
    parts[0] = parts[0] % 12 + (pm ? 12 : 0);
  }
  return parts[0] * 3600.0 + parts[1] * 60.0 + parts[2] + fraction;
}

}  // namespace

std::optional<DateTime> ParseDateTime(std::string_view text, DateOrder order) {
  if (text.size() > 80 || std::ranges::all_of(text, IsLetter)) return std::nullopt;
  if (const auto span_s = ParseIsoDuration(text)) return DateTime{.time_of_day_s = span_s};
  const std::string lower = PlainDateText(text);
  DateTime parsed;
  std::string date = lower;
  if (size_t begin = lower.find(':'); begin != std::string::npos) {
    while (begin > 0 && IsDigit(lower[begin - 1])) --begin;
    std::string_view rest = std::string_view(lower).substr(begin);
    parsed.time_of_day_s = TakeTime(rest, begin > 0);
    if (!parsed.time_of_day_s) return std::nullopt;
    rest = Trim(rest);
    const std::string_view zone = rest.substr(0, rest.find(' '));
    parsed.utc_offset_s = ParseUtcOffset(zone);
    if (parsed.utc_offset_s) rest.remove_prefix(zone.size());
    date = lower.substr(0, begin) + " " + std::string(rest);
    if (Trim(date).empty() || Trim(date) == "uhr") return parsed;
    std::string_view span = Trim(date);
    if (const Digits days = TakeDigits(span);
        days.count > 0 && IsOneOf(span, {" day", " days", " day,", " days,"})) {
      *parsed.time_of_day_s += days.value * kSecondsPerDay;
      return parsed;
    }
  }
  parsed.day = ParseDay(Trim(date), order);
  if (parsed.day) return parsed;
  return IsDottedTriple(lower) && !parsed.time_of_day_s ? ParseDateTime(WithColons(lower), order)
                                                        : std::nullopt;
}

std::optional<DateTime> ParseAnyDateTime(std::string_view text) {
  const auto day_first = ParseDateTime(text, DateOrder::kDayFirst);
  return day_first ? day_first : ParseDateTime(text, DateOrder::kMonthFirst);
}

bool IsDottedTriple(std::string_view text) {
  std::string shape(text.substr(0, 24));
  std::ranges::replace_if(shape, IsDigit, '0');
  if (shape.starts_with("0.")) shape.insert(0, "0");
  return shape == "00.00.00" || shape.starts_with("00.00.00.0") || shape.starts_with("00.00.00,0");
}

std::string WithColons(std::string dotted) {
  for (int dot = 0; dot < 2; ++dot) dotted[dotted.find('.')] = ':';
  return dotted;
}

std::string FormatTimeOfDay(double wall_clock_s) {
  const auto seconds =
      static_cast<int>(wall_clock_s - std::floor(wall_clock_s / kSecondsPerDay) * kSecondsPerDay);
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

std::string FormatDateTime(double wall_clock_s) {
  const chrono::days days(static_cast<int>(std::floor(wall_clock_s / kSecondsPerDay)));
  const chrono::year_month_day date{chrono::sys_days(days)};
  return fmt::format("{:04}-{:02}-{:02} {}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     FormatTimeOfDay(wall_clock_s));
}

std::optional<int> ParseUtcOffset(std::string_view text) {
  const std::string lower = Lower(Trim(text));
  std::string_view rest = lower;
  const bool named = Take(rest, "z") || Take(rest, "utc") || Take(rest, "gmt");
  if (named && rest.empty()) return 0;
  const bool west = Take(rest, "-");
  if (!west && !Take(rest, "+")) return std::nullopt;
  Digits hours = TakeDigits(rest);
  Digits minutes{0, 2};
  if (hours.count == 4) {
    minutes.value = hours.value % 100;
    hours = {hours.value / 100, 2};
  } else if (Take(rest, ":")) {
    minutes = TakeDigits(rest);
  }
  if (!rest.empty() || hours.count == 0 || hours.value > 14 || minutes.count != 2 ||
      minutes.value > 59) {
    return std::nullopt;
  }
  return (west ? -60 : 60) * (hours.value * 60 + minutes.value);
}

std::string FormatUtcOffset(int offset_s) {
  const int minutes = std::abs(offset_s) / 60;
  return fmt::format("{}{:02}:{:02}", offset_s < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace smartphox
