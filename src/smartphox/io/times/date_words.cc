#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "smartphox/core/text.h"
#include "smartphox/io/tables/words.h"
#include "smartphox/io/times/date.h"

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
      Words(
          "juli juillet julio luglio julho juliol iulie július lipiec lipca červenec července čvc "
          "heinäkuuta temmuz июль июля липень липня ιουλίου"),
      Words("août agosto augustus augusti augusztus sierpień sierpnia srpen srpna elokuuta ağustos "
            "август августа серпень серпня αυγούστου"),
      Words("septembre septiembre settembre setembro setembre septembrie szeptember wrzesień "
            "września "
            "září syyskuuta eylül сентябрь сентября вересень вересня σεπτεμβρίου"),
      Words("oktober octobre octubre ottobre outubro octombrie październik października říjen "
            "října lokakuuta ekim октябрь октября жовтень жовтня οκτωβρίου"),
      Words("novembre noviembre novembro noiembrie listopad listopada listopadu marraskuuta kasım "
            "ноябрь ноября нояб листопад листопада νοεμβρίου"),
      Words("dezember décembre diciembre dicembre dezembro desember desembre decembrie grudzień "
            "grudnia "
            "prosinec prosince joulukuuta aralık декабрь декабря грудень грудня δεκεμβρίου")};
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

}  // namespace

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

bool IsDateFiller(std::string_view word) {
  static const Words kFillers(
      "t at st nd rd th of de del à às a las um uhr om kl klo er ore alle r г в "
      "mo di mi do fr sa so");
  static const Words kWeekdays(
      "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch "
      "donnerstag "
      "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes "
      "miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato "
      "domenica");
  return kFillers.Has(word) || (word.size() >= 3 && kWeekdays.AnyStartsWith(word));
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

}  // namespace smartphox
